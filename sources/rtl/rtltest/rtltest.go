// Package rtltest builds a stand-in for librtlsdr, so that tests reach a dongle
// through the same C calls as a user does, and through the real rtl_tcp too.
package rtltest

import (
	"bytes"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

//go:embed testdata/standin.c
var source []byte

// Dongle is a stand-in dongle on its antenna.
type Dongle struct {
	Maker, Product, Serial string
	Tuner                  int     // by librtlsdr's numbers
	OpenError              int     // by libusb's
	Direct                 int     // the direct-sampling mode in which it hears
	CarrierHz              float64 // where the station is at its input
	Speed                  float64 // against real time
}

// V3 returns a Blog V3 that hears a station at 10 MHz.
func V3() Dongle {
	return Dongle{Maker: "Realtek", Product: "RTL2838UHIDIR", Serial: "00000001", Tuner: 5, Direct: 2, CarrierHz: 10e6, Speed: 1}
}

// V4 returns a Blog V4 that hears a station at 10 MHz.
func V4() Dongle {
	return Dongle{Maker: "RTLSDRBlog", Product: "Blog V4", Serial: "00000004", Tuner: 6, CarrierHz: 10e6, Speed: 1}
}

// Bench is a stand-in library and the folder that it lives by.
type Bench struct {
	t      testing.TB
	folder string
}

// NewBench builds the library against the real one's header, or skips the test.
// The flags go to the compiler; -DBEFORE_V4 makes a library that knows no V4.
func NewBench(t testing.TB, flags ...string) *Bench {
	t.Helper()
	b := &Bench{t, t.TempDir()}
	if _, err := exec.LookPath("gcc"); err != nil {
		t.Skip("gcc is not on PATH")
	}
	gcc := exec.Command("gcc", append([]string{"-O1", "-shared", "-fPIC", "-DFOLDER=" + strconv.Quote(b.folder), "-o", b.Library(), "-x", "c", "-", "-lm"}, flags...)...)
	gcc.Stdin = bytes.NewReader(source)
	if output, err := gcc.CombinedOutput(); bytes.Contains(output, []byte("rtl-sdr.h")) && bytes.Contains(output, []byte("fatal error")) {
		t.Skip("librtlsdr's header is not installed")
	} else if err != nil {
		t.Fatalf("building the stand-in: %v\n%s", err, output)
	}
	b.check(os.Symlink(b.Library(), filepath.Join(b.folder, "librtlsdr.so.2")))
	return b
}

// Library returns the path of the library.
func (b *Bench) Library() string { return filepath.Join(b.folder, "librtlsdr.so.0") }

// Env returns the variable that makes a program take the stand-in for the real library.
func (b *Bench) Env() string { return "LD_LIBRARY_PATH=" + b.folder }

// Plug puts dongles on the bus, in place of any that were there.
func (b *Bench) Plug(dongles ...Dongle) {
	var lines []byte
	for _, d := range dongles {
		lines = fmt.Appendf(lines, "%s|%s|%s|%d %d %d %f %f\n", d.Maker, d.Product, d.Serial, d.Tuner, d.OpenError, d.Direct, d.CarrierHz, d.Speed)
	}
	b.write("plugging", lines)
	b.check(os.Rename(filepath.Join(b.folder, "plugging"), filepath.Join(b.folder, "dongles")))
}

// Unplug takes every dongle off the bus.
func (b *Bench) Unplug() { b.check(os.Remove(filepath.Join(b.folder, "dongles"))) }

// Stall holds back the samples until resume is called.
func (b *Bench) Stall() (resume func()) {
	b.write("stall", nil)
	return func() { b.check(os.Remove(filepath.Join(b.folder, "stall"))) }
}

// Broadcast gives the station its audio: 16 bits, little-endian, 8000 samples a second.
func (b *Bench) Broadcast(audio []byte) { b.write("audio.s16", audio) }

// Calls returns the calls so far, each as "name value", without "rtlsdr_".
func (b *Bench) Calls() []string {
	text, _ := os.ReadFile(filepath.Join(b.folder, "calls")) // there is none before the first call
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
}

func (b *Bench) write(name string, data []byte) {
	b.check(os.WriteFile(filepath.Join(b.folder, name), data, 0o600))
}

func (b *Bench) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}
