package main

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

const blockFrames = 8000

// station returns WWV at a healthy level, on an ordinary crystal.
func station() sim.Signal {
	return sim.Signal{Start: time.Date(2027, 4, 11, 9, 33, 55, 318e6, time.UTC), Seed: 1, SNRDB: 20, ClockPPM: 23}
}

// dongle returns the same as an RTL-SDR gives it at its usual rate, far from the centre.
func dongle() sim.Signal {
	s := station()
	s.CU8, s.RateHz, s.OffsetHz, s.DCSpike = true, 2.048e6, 612500, 2
	return s
}

// generate passes seconds of a signal to take, block by block.
func generate(signal sim.Signal, seconds float64, take func(sample.Block) error) error {
	generator, err := sim.NewGenerator(signal)
	if err != nil {
		return err
	}
	var block sample.Block
	for left := int(seconds * generator.Format().RateHz); left > 0 && err == nil; left -= blockFrames {
		generator.Next(&block, min(left, blockFrames))
		err = take(block)
	}
	return err
}

// write puts seconds of a signal in a raw file, cu8 or f32, and returns its path.
func (b *bench) write(name string, signal sim.Signal, seconds float64) (path string, err error) {
	file, err := os.Create(filepath.Join(b.dir, name))
	if err != nil {
		return "", err
	}
	err = generate(signal, seconds, func(block sample.Block) error { return writeRaw(file, block) })
	return file.Name(), errors.Join(err, file.Close())
}

func writeRaw(w io.Writer, block sample.Block) error {
	if len(block.CU8) > 0 {
		_, err := w.Write(block.CU8)
		return err
	}
	return binary.Write(w, binary.LittleEndian, block.F32)
}
