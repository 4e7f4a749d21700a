// Package librtlsdr calls the C library of that name. It is loaded at run time,
// so the program builds without cgo and runs where the library is absent.
package librtlsdr

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"
)

// Reasons that Load and Open fail.
var (
	ErrAbsent = errors.New("librtlsdr is not installed")
	ErrStatic = errors.New("this build cannot load librtlsdr")
	ErrAccess = errors.New("access denied")
	ErrBusy   = errors.New("in use")
)

// Setter is one of the library's functions that set a number.
type Setter string

// The setters.
const (
	CenterFreq     Setter = "rtlsdr_set_center_freq"
	SampleRate     Setter = "rtlsdr_set_sample_rate"
	TunerGainMode  Setter = "rtlsdr_set_tuner_gain_mode"
	TunerGain      Setter = "rtlsdr_set_tuner_gain"
	AGCMode        Setter = "rtlsdr_set_agc_mode"
	DirectSampling Setter = "rtlsdr_set_direct_sampling"
	BiasTee        Setter = "rtlsdr_set_bias_tee"
)

// Library is the loaded library.
type Library struct {
	Path string

	deviceCount func() uint32
	usbStrings  func(index uint32, maker, product, serial *byte) int32
	open        func(device *uintptr, index uint32) int32
	close       func(device uintptr) int32
	tunerType   func(device uintptr) uint32
	resetBuffer func(device uintptr) int32
	readAsync   func(device, callback, context uintptr, buffers, bufferBytes uint32) int32
	cancelAsync func(device uintptr) int32
	setters     map[Setter]func(device uintptr, value uint32) int32

	callback uintptr
	readers  sync.Map      // from a device's handle to its func([]byte)
	messages func() string // what the library has written to standard error since the last call
}

// pathVariable names the one file to load, in place of the usual names.
const pathVariable = "TICKSCOPE_LIBRTLSDR"

// loaded holds each library by the value of pathVariable. None is ever unloaded.
var loaded sync.Map

// Load returns the library.
func Load() (*Library, error) {
	path := os.Getenv(pathVariable)
	once, _ := loaded.LoadOrStore(path, sync.OnceValues(func() (*Library, error) { return load(path) }))
	return once.(func() (*Library, error))()
}

// KnowsV4 reports whether the library can drive an RTL-SDR Blog V4. It has no
// version to ask for, but one that can holds the line it prints on finding one.
func (l *Library) KnowsV4() bool {
	code, err := os.ReadFile(l.Path)
	return err == nil && bytes.Contains(code, []byte("Blog V4 Detected"))
}

// Entry is a dongle on the bus. Its strings are empty without the right to open it.
type Entry struct {
	Index                  int
	Maker, Product, Serial string
}

// List returns the dongles that are plugged in.
func (l *Library) List() []Entry {
	entries := make([]Entry, l.deviceCount())
	for i := range entries {
		var maker, product, serial [256]byte
		l.usbStrings(uint32(i), &maker[0], &product[0], &serial[0])
		entries[i] = Entry{i, text(maker[:]), text(product[:]), text(serial[:])}
	}
	return entries
}

func text(c []byte) string {
	before, _, _ := bytes.Cut(c, []byte{0})
	return string(before)
}

// Device is an open dongle.
type Device struct {
	library *Library
	handle  uintptr
}

// Open opens the dongle at an index of List.
func (l *Library) Open(index int) (*Device, error) {
	const libusbAccess, libusbBusy = -3, -6
	d := &Device{library: l}
	switch code := l.open(&d.handle, uint32(index)); {
	case code == libusbAccess:
		return nil, ErrAccess
	case code == libusbBusy:
		return nil, ErrBusy
	case code < 0:
		return nil, fmt.Errorf("USB error %d", code)
	}
	return d, nil
}

// TunerType returns the library's number for the tuner chip.
func (d *Device) TunerType() uint32 { return d.library.tunerType(d.handle) }

// Set calls a setter, and returns what the library said meanwhile.
func (d *Device) Set(setter Setter, value uint32) (said string, err error) {
	set, ok := d.library.setters[setter]
	if !ok {
		return "", fmt.Errorf("this librtlsdr has no %s; install a newer one", setter)
	}
	d.library.messages()
	if code := set(d.handle, value); code < 0 {
		err = fmt.Errorf("the dongle refused %s(%d) with error %d; plug it in again", setter, int32(value), code)
	}
	return d.library.messages(), err
}

// Read hands take each buffer as it fills, until ctx ends or the dongle is gone.
// The bytes are the library's, and valid only during the call.
func (d *Device) Read(ctx context.Context, buffers, bufferBytes int, take func([]byte)) error {
	l := d.library
	if code := l.resetBuffer(d.handle); code < 0 {
		return fmt.Errorf("the dongle does not start: USB error %d", code)
	}
	l.readers.Store(d.handle, take)
	defer l.readers.Delete(d.handle)
	returned := make(chan struct{})
	go func() {
		defer close(returned)
		l.readAsync(d.handle, l.callback, d.handle, uint32(buffers), uint32(bufferBytes))
	}()
	select {
	case <-returned:
		return nil
	case <-ctx.Done():
	}
	// A cancel that comes before the reading has begun is lost, so it is repeated.
	const cancelEvery = 250 * time.Millisecond
	for {
		l.cancelAsync(d.handle)
		select {
		case <-returned:
			return nil
		case <-time.After(cancelEvery):
		}
	}
}

// Close releases the dongle.
func (d *Device) Close() { d.library.close(d.handle) }
