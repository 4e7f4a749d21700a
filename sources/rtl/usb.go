package rtl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tickscope/sources/internal/live"
	"tickscope/sources/receiver"
	"tickscope/sources/rtl/internal/librtlsdr"
)

const (
	bufferS     = 0.02 // short, because a buffer's arrival is the only timestamp there is
	usbPacket   = 512
	usbBuffers  = 32
	usbSettledS = 0.15 // the control transfers of a retune, the tuner's lock and a buffer or two
)

// OpenUSB opens the dongle that has the given serial number or index, or the first.
func OpenUSB(ctx context.Context, name, which string, options Options) (receiver.Source, error) {
	p, err := newPlan(options)
	if err != nil {
		return nil, err
	}
	library, err := librtlsdr.Load()
	if err != nil {
		return nil, fmt.Errorf("%s: %w; %s", name, err, libraryFix(err))
	}
	return live.Open(ctx, name, &usbDevice{plan: p, library: library, which: strings.TrimPrefix(which, "//")}, p.first, live.Nearby)
}

// HasDongle reports whether librtlsdr is installed and sees a dongle.
func HasDongle() bool {
	library, err := librtlsdr.Load()
	return err == nil && len(library.List()) > 0
}

type usbDevice struct {
	plan
	library *librtlsdr.Library
	which   string
	serial  string // of the dongle first opened, as its index may change with a replug
}

type usbLink struct {
	dongle
	device   *librtlsdr.Device
	unlocked bool // the tuner did not reach the frequency
}

func (d *usbDevice) Connect(_ context.Context, tuning receiver.Tuning, sink *live.Sink) (live.Link, error) {
	entry, err := d.find()
	if err != nil {
		return nil, err
	}
	device, err := d.library.Open(entry.Index)
	if err != nil {
		problem, fix := explainOpen(err)
		return nil, fmt.Errorf("%s; %s", problem, fix)
	}
	d.serial = entry.Serial
	l := &usbLink{device: device}
	l.dongle = dongle{plan: d.plan, model: identify(entry, tunerType(device.TunerType())), send: l.call, staleS: usbSettledS, sink: sink}
	if err := l.start(tuning); err != nil {
		_ = l.Close() // the first error is the cause
		return nil, err
	}
	about := l.describe()
	switch {
	case l.upconverts && l.UpconverterHz == 0 && !d.library.KnowsV4():
		about.Note = "this librtlsdr is too old for the Blog V4, which will hear nothing; " + upgradeFix()
	case l.unlocked && l.hf() == Tuner:
		about.Note = "the tuner cannot reach this frequency; check --hf and --upconverter"
	}
	sink.Describe(about)
	return l, nil
}

// find picks the dongle. A serial number wins over an index, since most look like "00000001".
func (d *usbDevice) find() (librtlsdr.Entry, error) {
	entries := d.library.List()
	if len(entries) == 0 {
		return librtlsdr.Entry{}, errors.New("no dongle is plugged in; attach one, or name a server as rtltcp://HOST")
	}
	at := slices.IndexFunc(entries, func(e librtlsdr.Entry) bool { return d.which != "" && e.Serial == d.which })
	if index, err := strconv.Atoi(d.which); at < 0 && (d.which == "" || err == nil && strconv.Itoa(index) == d.which) {
		at = index
	}
	found := at >= 0 && at < len(entries)
	if d.serial != "" && (!found || entries[at].Serial != d.serial) {
		if at = slices.IndexFunc(entries, func(e librtlsdr.Entry) bool { return e.Serial == d.serial }); at < 0 {
			return librtlsdr.Entry{}, fmt.Errorf("the dongle with serial number %q is not plugged in", d.serial)
		}
	} else if !found {
		var names []string
		for _, e := range entries {
			names = append(names, fmt.Sprintf("rtlsdr:%d (serial %q)", e.Index, e.Serial))
		}
		return librtlsdr.Entry{}, fmt.Errorf("there is no such dongle; choose from %s", strings.Join(names, ", "))
	}
	return entries[at], nil
}

func identify(entry librtlsdr.Entry, tuner tunerType) model {
	return model{name: cmp.Or(entry.Product, "RTL-SDR") + ", " + tuner.String(), tuner: tuner, upconverts: isV4(entry)}
}

// isV4 is true of the V4 and the V4L. The driver goes by the same strings.
func isV4(entry librtlsdr.Entry) bool {
	return entry.Maker == "RTLSDRBlog" && strings.HasPrefix(entry.Product, "Blog V4")
}

var setters = map[command]librtlsdr.Setter{
	setFrequency:      librtlsdr.CenterFreq,
	setRate:           librtlsdr.SampleRate,
	setManualGain:     librtlsdr.TunerGainMode,
	setGain:           librtlsdr.TunerGain,
	setDigitalAGC:     librtlsdr.AGCMode,
	setDirectSampling: librtlsdr.DirectSampling,
	setBiasTee:        librtlsdr.BiasTee,
}

func (l *usbLink) call(c command, value uint32) error {
	said, err := l.device.Set(setters[c], value)
	switch {
	case c == setFrequency:
		l.unlocked = strings.Contains(said, "PLL not locked") // and yet the call succeeds
	case (c == setManualGain || c == setGain) && l.hf() != Tuner:
		return nil // a tuner that is bypassed is asleep, and need not answer
	}
	return err
}

func (l *usbLink) Stream(ctx context.Context) error {
	bufferBytes := int(2*bufferS*l.RateHz) / usbPacket * usbPacket
	if err := l.device.Read(ctx, usbBuffers, bufferBytes, l.sink.Write); err != nil {
		return err
	}
	return errors.New("the dongle was unplugged")
}

func (l *usbLink) Close() error {
	defer l.device.Close()
	return l.powerDown()
}
