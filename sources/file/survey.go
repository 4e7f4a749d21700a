package file

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

const (
	surveyValues   = 1 << 19   // 5 s of 48 kHz stereo, half a minute of 8 kHz
	surveyMaxBytes = 256 << 20 // how far to look past digital silence
	surveyStep     = 1024      // frames
	silentRatio    = 0.01      // of the loudest channel's power
)

// choice is how to read a track's channels.
type choice struct {
	iq      bool
	channel int    // of audio, from 0
	note    string // set if this was a guess
}

// choose decides between IQ and audio, and picks the channel with the sound.
func choose(t *track, data io.Reader, options Options) (choice, error) {
	if t.channels == 1 || t.layout == IQ || options.Channel != 0 {
		_, err := io.ReadFull(data, make([]byte, t.frameBytes()))
		if isEnd(err) {
			err = errNoSamples
		}
		return choice{iq: t.layout == IQ, channel: max(options.Channel-1, 0)}, err
	}
	channels, err := survey(t, data)
	if err != nil {
		return choice{}, err
	}
	if t.channels == 2 && t.layout == Detect {
		iq, sure := isIQ(channels[0], channels[1], t.rateHz, t.likely)
		switch {
		case iq && sure:
			return choice{iq: true}, nil
		case iq:
			return choice{iq: true, note: "the two channels could be IQ or stereo and are read as IQ; --audio or --iq settles it"}, nil
		}
	}
	return loudest(channels), nil
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// survey returns the first sound of each channel, leaving out digital silence.
func survey(t *track, data io.Reader) ([][]float32, error) {
	channels := make([][]float32, t.channels)
	stored := make([]byte, surveyStep*t.frameBytes())
	var values []float32
	for total := 0; total < surveyMaxBytes && len(channels[0])*t.channels < surveyValues; {
		n, err := io.ReadFull(data, stored)
		n -= n % t.frameBytes()
		total += n
		values = t.encoding.Decode(values[:0], stored[:n])
		if n > 0 && !slices.Equal(values[t.channels:], values[:len(values)-t.channels]) {
			for i, v := range values {
				channels[i%t.channels] = append(channels[i%t.channels], v)
			}
		}
		switch {
		case err == nil:
		case total > 0: // damage further on is reported when it is reached
			return channels, nil
		case isEnd(err):
			return nil, errNoSamples
		default:
			return nil, err
		}
	}
	return channels, nil
}

// loudest picks the audio channel, and says so if another holds a different sound.
func loudest(channels [][]float32) choice {
	const sameSound = 0.5 // correlation
	powers := make([]float64, len(channels))
	for i, channel := range channels {
		powers[i] = covariance(channel, channel)
	}
	best := slices.Index(powers, slices.Max(powers))
	picked := choice{channel: best}
	for i, channel := range channels {
		if powers[i] > silentRatio*powers[best] && math.Abs(covariance(channel, channels[best])) < sameSound*math.Sqrt(powers[i]*powers[best]) {
			picked.note = fmt.Sprintf("the channels differ and channel %d, the loudest, is read as audio; --channel N picks another, --iq reads a pair as IQ", best+1)
		}
	}
	return picked
}

func mean(x []float32) (sum float64) {
	for _, v := range x {
		sum += float64(v)
	}
	return sum / float64(max(len(x), 1))
}

func covariance(x, y []float32) (sum float64) {
	meanX, meanY := mean(x), mean(y)
	for i := range x {
		sum += (float64(x[i]) - meanX) * (float64(y[i]) - meanY)
	}
	return sum / float64(max(len(x), 1))
}
