package main

import (
	_ "embed"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const (
	maxShareOfPeer = 0.4
	maxLockedS     = 4 // of CPU time in an hour of audio
	maxSearchingS  = 20
	maxResidentMB  = 60

	// maxGrowthMB allows for the garbage that a long run may hold between collections.
	maxGrowthMB = 4

	iqSeconds = 80 // long enough to lock and to decode the time
	hourS     = 3600
)

//go:embed peer/liquid.c
var peerSource string

func (b *bench) buildPeer() (path string, err error) {
	path = filepath.Join(b.dir, "liquid")
	cc := exec.Command("cc", "-O3", "-march=native", "-x", "c", "-o", path, "-", "-lliquid", "-lm")
	cc.Stdin = strings.NewReader(peerSource)
	if output, err := cc.CombinedOutput(); err != nil {
		return "", fmt.Errorf("cannot build the peer, which needs a C compiler and libliquid-dev: %w\n%s", err, output)
	}
	return path, nil
}

// iq sets the whole decode of a dongle's samples beside the peer's shift and decimation.
func (b *bench) iq() error {
	program, err := b.buildPeer()
	if err != nil {
		return err
	}
	signal := dongle()
	path, err := b.write("dongle.cu8", signal, iqSeconds)
	if err != nil {
		return err
	}
	peer := &job{command: func() *exec.Cmd { return exec.Command(program, path, fmt.Sprint(signal.OffsetHz/signal.RateHz)) }}
	rate := fmt.Sprintf("--rate=%.0f", signal.RateHz)
	known := b.decode("LOCKED", path, rate, fmt.Sprintf("--center=%.0f", 10e6-signal.OffsetHz))
	anywhere := b.decode("LOCKED", path, rate)
	portable := &job{state: "LOCKED", command: func() *exec.Cmd {
		cmd := anywhere.command()
		cmd.Env = append(cmd.Env, "GODEBUG=cpu.avx2=off")
		return cmd
	}}
	if err := b.compare(peer, known, anywhere, portable); err != nil {
		return err
	}
	b.note("2.048 MS/s cu8: liquid-dsp's CPU time for 1 s", "%.1f ms", 1000*peer.cpuS/iqSeconds)
	b.atMost("`decode` against it, centre known", "%.2f", known.cpuS/peer.cpuS, maxShareOfPeer)
	b.atMost("`decode` against it, centre unknown", "%.2f", anywhere.cpuS/peer.cpuS, maxShareOfPeer)
	b.note("The same without AVX2", "%.2f", portable.cpuS/peer.cpuS)
	b.atMost("Peak resident memory", "%.0f MB", max(known.residentMB, anywhere.residentMB), maxResidentMB)
	return b.growth(path, "--format=cu8", rate)
}

func (b *bench) audio() error {
	noise := station()
	noise.OffAir = true
	stationPath, err := b.write("station.f32", station(), hourS)
	if err != nil {
		return err
	}
	noisePath, err := b.write("noise.f32", noise, hourS)
	if err != nil {
		return err
	}
	locked, searching := b.decode("LOCKED", stationPath, "--rate=8000"), b.decode("ACQUIRING", noisePath, "--rate=8000")
	if err := b.compare(locked, searching); err != nil {
		return err
	}
	b.atMost("8 kHz audio: CPU time for an hour, locked", "%.1f s", locked.cpuS, maxLockedS)
	b.atMost("The same, searching noise", "%.1f s", searching.cpuS, maxSearchingS)
	b.atMost("Peak resident memory", "%.0f MB", max(locked.residentMB, searching.residentMB), maxResidentMB)
	return b.growth(stationPath, "--format=f32", "--rate=8000")
}

// growth pipes a file in once, and then ten times over.
func (b *bench) growth(path string, flags ...string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	var residentMB [2]float64
	for i, times := range []int{1, 10} {
		var copies []io.Reader
		for range times {
			copies = append(copies, io.NewSectionReader(file, 0, math.MaxInt64))
		}
		cmd := b.tickscope(append([]string{"decode", "--json", "-"}, flags...)...)
		cmd.Stdin = io.MultiReader(copies...)
		if err := cmd.Run(); err != nil {
			return fmt.Errorf("%s: %w", cmd, err)
		}
		residentMB[i] = usageOf(cmd.ProcessState).residentMB
	}
	b.atMost("The same through a pipe", "%.0f MB", residentMB[0], maxResidentMB)
	b.atMost("More after ten times the input", "%.1f MB", residentMB[1]-residentMB[0], maxGrowthMB)
	return nil
}
