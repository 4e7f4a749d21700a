package kiwi

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"tickscope/sources/internal/live"
)

// A message is a tag of three letters and a body. The body of SND is flags,
// sequence, S-meter and a GPS stamp, and then the samples.
const (
	tagBytes         = 3
	sequenceOffset   = 1
	soundHeaderBytes = 17
	frameBytes       = 4
	compressedFlag   = 0x10

	minRateHz, maxRateHz = 4000, 100e3
)

// receive reads one message and acts on it.
func (l *link) receive(ctx context.Context) error {
	_, message, err := l.socket.Read(ctx)
	if err != nil {
		return plain(err)
	}
	if len(message) < tagBytes {
		return nil
	}
	switch body := message[tagBytes:]; string(message[:tagBytes]) {
	case "MSG":
		n, err := parseNotice(string(body))
		if err != nil {
			return err
		}
		return l.takeNotice(n)
	case "SND":
		if l.rateHz != 0 {
			l.takeSound(body)
		}
	}
	return nil
}

func (l *link) takeNotice(n notice) error {
	if l.rateHz == 0 && n.rateHz != 0 {
		l.rateHz = n.rateHz
	}
	if n.audioRateHz != 0 {
		return l.send(fmt.Sprintf("AR OK in=%.0f out=44100", n.audioRateHz))
	}
	return nil
}

func (l *link) takeSound(body []byte) {
	sequence, samples, ok := parseSound(body)
	if !ok {
		return // the next sequence number tells of the loss
	}
	if l.flowing && sequence != l.sequence+1 {
		l.sink.Lost("the KiwiSDR dropped samples")
	}
	l.sequence, l.flowing = sequence, true
	l.sink.Write(samples)
}

// parseSound refuses what is not IQ, as the first frames may be while the mode changes.
func parseSound(body []byte) (sequence uint32, samples []byte, ok bool) {
	if len(body) <= soundHeaderBytes || (len(body)-soundHeaderBytes)%frameBytes != 0 || body[0]&compressedFlag != 0 {
		return 0, nil, false
	}
	return binary.LittleEndian.Uint32(body[sequenceOffset:]), body[soundHeaderBytes:], true
}

// notice is what matters in a MSG. Zero means that it was not there.
type notice struct {
	rateHz      float64 // the true one, by the receiver's GPS
	audioRateHz float64 // the nominal one
}

// parseNotice reads the name=value pairs of a MSG. A refusal is an error, and
// final unless it may pass by itself.
func parseNotice(body string) (n notice, err error) {
	for pair := range strings.FieldsSeq(body) {
		switch name, value, _ := strings.Cut(pair, "="); name {
		case "sample_rate":
			n.rateHz, err = parseRate(value)
		case "audio_rate":
			n.audioRateHz, err = parseRate(value)
		case "too_busy":
			err = errors.New("the KiwiSDR is busy, with all its channels taken; try later, or another one")
		case "down":
			err = errors.New("the KiwiSDR is down for now; try later, or another one")
		case "badp":
			err = explainBadPassword(value)
		case "redirect":
			target, _ := url.PathUnescape(value) // a broken one is shown as empty
			err = live.Refusal(fmt.Sprintf("the KiwiSDR is full and redirects to %.100q; name that one if you wish", target))
		case "inactivity_timeout", "ip_limit":
			err = live.Refusal("the KiwiSDR's owner limits the time of a visit, and it is used up; try another one")
		case "kiwi_kick", "exclusive_use":
			err = live.Refusal("the KiwiSDR's owner has ended this visit; try another one")
		}
		if err != nil {
			return notice{}, err
		}
	}
	return n, nil
}

func parseRate(text string) (float64, error) {
	hz, err := strconv.ParseFloat(text, 64)
	if err != nil || !(hz >= minRateHz && hz <= maxRateHz) {
		return 0, live.Refusal(fmt.Sprintf("the server claims a sample rate of %.20q, which no KiwiSDR has; check the address", text))
	}
	return hz, nil
}

func explainBadPassword(code string) error {
	switch code {
	case "0":
		return nil
	case "5": // our own last connection may still be counted
		return errors.New("the KiwiSDR refuses a second connection from this address; close the other one")
	}
	return live.Refusal("the KiwiSDR refuses us without the right password; if its owner gave you one, put it in TICKSCOPE_KIWI_PASSWORD")
}
