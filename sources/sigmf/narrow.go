package sigmf

import (
	"encoding/binary"
	"math"

	"tickscope/engine/dsp"
	"tickscope/engine/front"
	"tickscope/engine/sample"
	"tickscope/engine/wwv"
)

const (
	// narrowRateHz passes ±4.8 kHz, for the sidebands and a crystal's error, in 173 MB an hour.
	narrowRateHz = 12000
	// keptRateHz is the most that is recorded as it comes. It takes in a KiwiSDR.
	keptRateHz = 12500
	// carrierHz keeps the carrier from 0 Hz, which a reader may take for a receiver's spike.
	carrierHz = 500

	// reachHz is how far from there a carrier may lie and keep the sidebands of its ticks.
	reachHz = 3000

	frameBytes = 4 // of ci16_le and of rf32_le
)

// storedRateHz returns the rate of a recording that begins with this format.
func storedRateHz(format sample.Format) float64 {
	if format.RateHz <= keptRateHz {
		return format.RateHz
	}
	return narrowRateHz
}

// band is the part of a stream that is kept.
type band struct {
	Tuning
	shiftHz float64 // from the stream's centre to the recording's
}

// bandAt returns the band about a carrier that is offsetHz from the stream's centre.
func bandAt(format sample.Format, offsetHz float64) band {
	b := band{Tuning{StationHz: format.StationHz}, max(math.Round(offsetHz)-carrierHz, -format.RateHz/2)}
	if format.CenterHz != 0 {
		b.CenterHz = format.CenterHz + b.shiftHz
	}
	return b
}

// knownBand returns the band to keep, if the format alone tells.
func knownBand(format sample.Format) (band, bool) {
	if !format.IQ || format.RateHz <= keptRateHz {
		return band{Tuning: Tuning{format.CenterHz, format.StationHz}}, true
	}
	all := wwv.FrequenciesHz()
	stationsHz := all[:]
	if format.StationHz != 0 {
		stationsHz = []float64{format.StationHz}
	}
	var offsetHz float64
	var inBand int
	for _, hz := range stationsHz {
		if format.CenterHz != 0 && math.Abs(hz-format.CenterHz) <= format.RateHz/2 {
			offsetHz = hz - format.CenterHz
			inBand++
		}
	}
	return bandAt(format, offsetHz), inBand == 1
}

// foundBand returns the band about the carrier that a front end has found. Where
// that is far from its place, the stream's centre was wrong, and the station's
// frequency tells the band's.
func foundBand(format sample.Format, status front.Status) (band, bool) {
	if format.CenterHz == 0 || !status.StationHz.OK {
		return bandAt(format, status.CarrierOffsetHz.V), status.CarrierFound
	}
	placeHz := status.StationHz.V - format.CenterHz
	b := bandAt(format, placeHz)
	if math.Abs(status.CarrierOffsetHz.V) > reachHz {
		b.shiftHz = bandAt(format, placeHz+status.CarrierOffsetHz.V).shiftHz
	}
	return b, status.CarrierFound
}

// narrower turns one unbroken stream into stored bytes.
type narrower struct {
	iq    *dsp.Downconverter
	audio *dsp.Resampler
	scale float32 // to 16-bit counts; 0 until the first sound

	pairs  []complex64
	values []float32
}

func newNarrower(format sample.Format, b band, outRateHz float64) (n *narrower, err error) {
	n = new(narrower)
	if format.IQ {
		n.iq, err = dsp.NewDownconverter(format.RateHz, outRateHz, b.shiftHz)
	} else {
		n.audio, err = dsp.NewResampler(format.RateHz, outRateHz)
	}
	return n, err
}

// take appends the frames that block completes.
func (n *narrower) take(dst []byte, block sample.Block) []byte {
	if n.iq == nil {
		return n.storeAudio(dst, n.audio.Process(n.values[:0], block.F32))
	}
	if n.scale == 0 {
		n.scale = scaleFor(block)
	}
	return n.storeIQ(dst, n.iq.F32(n.iq.CU8(n.pairs[:0], block.CU8), block.F32))
}

// flush appends the frames still inside the filters.
func (n *narrower) flush(dst []byte) []byte {
	if n.iq == nil {
		return n.storeAudio(dst, n.audio.Flush(n.values[:0]))
	}
	return n.storeIQ(dst, n.iq.Flush(n.pairs[:0]))
}

// scaleFor keeps a stream's level, unless 16 bits would clip it or lose it, as
// can happen with a file of floats.
func scaleFor(block sample.Block) float32 {
	const fullScale, quietest, roomyPeak = 1 << 15, 1.0 / 512, 1.0 / 16
	var peak float32
	for _, v := range block.F32 {
		peak = max(peak, v, -v)
	}
	switch {
	case len(block.CU8) > 0, peak >= quietest && peak <= 1:
		return fullScale
	case peak < 1e-20:
		return 0
	}
	return fullScale * roomyPeak / peak
}

func (n *narrower) storeAudio(dst []byte, values []float32) []byte {
	n.values = values
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint32(dst, math.Float32bits(v))
	}
	return dst
}

func (n *narrower) storeIQ(dst []byte, pairs []complex64) []byte {
	n.pairs = pairs
	for _, z := range pairs {
		for _, v := range [2]float32{real(z), imag(z)} {
			count := min(max(math.Round(float64(v*n.scale)), math.MinInt16), math.MaxInt16)
			dst = binary.LittleEndian.AppendUint16(dst, uint16(int16(count)))
		}
	}
	return dst
}
