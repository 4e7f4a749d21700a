package dsp

import (
	"math"
	"math/cmplx"
	"testing"
)

const filterRateHz = 8000

func sine(hz, amplitude, lengthS float64) []float32 {
	samples := make([]float32, int(lengthS*filterRateHz))
	for i := range samples {
		samples[i] = float32(amplitude * math.Sin(2*math.Pi*hz*float64(i)/filterRateHz))
	}
	return samples
}

func rmsDB(samples []float32) float64 {
	var sum float64
	for _, x := range samples {
		sum += float64(x) * float64(x)
	}
	return 10 * math.Log10(sum/float64(len(samples)))
}

func TestTheReceiversFiltersMeetTheirSpecifications(t *testing.T) {
	for _, c := range []struct {
		name              string
		filter            Filter
		hz, lowDB, highDB float64
	}{
		{"no high-pass", HighPass(0, 500, filterRateHz), 100, -0.01, 0.01},
		{"order 2 at its corner", HighPass(2, 500, filterRateHz), 500, -3.1, -2.9},
		{"order 2 at the code", HighPass(2, 500, filterRateHz), 100, -28.5, -27.5},
		{"order 4 at the code", HighPass(4, 500, filterRateHz), 100, -57, -55.5},
		{"sync at WWV", BandPass(8, 800, 1400, filterRateHz), 1000, -1, 0.01},
		{"sync at WWVH", BandPass(8, 800, 1400, filterRateHz), 1200, -1, 0.01},
		{"sync at its edge", BandPass(8, 800, 1400, filterRateHz), 1400, -3.1, -2.9},
		{"sync at the code", BandPass(8, 800, 1400, filterRateHz), 100, -200, -40},
		{"data at the code", LowPass(4, 150, filterRateHz), 100, -1, 0.01},
		{"data at WWV", LowPass(4, 150, filterRateHz), 1000, -200, -40},
	} {
		samples := sine(c.hz, math.Sqrt2, 1)
		c.filter.Run(samples[:333])
		c.filter.Run(samples[333:])
		gainDB := rmsDB(samples[filterRateHz/2:])
		designDB := 20 * math.Log10(cmplx.Abs(c.filter.Response(c.hz/filterRateHz)))
		if gainDB < c.lowDB || gainDB > c.highDB || math.Abs(gainDB-designDB) > 0.1 {
			t.Errorf("%s: %.2f dB, and %.2f by design; want %g to %g", c.name, gainDB, designDB, c.lowDB, c.highDB)
		}
	}
}

func TestTheDelayIsTheMiddleOfTheImpulseResponse(t *testing.T) {
	filter, impulse := LowPass(4, 150, filterRateHz), make([]float32, 2000)
	impulse[0] = 1
	filter.Run(impulse)
	var middle float64
	for i, x := range impulse {
		middle += float64(i) * float64(x)
	}
	if delay := filter.Delay(0); math.Abs(delay-middle) > 0.01 {
		t.Errorf("the delay is %.3f samples, want %.3f", delay, middle)
	}
}

func TestWhatTheWindowsCostInWhiteNoise(t *testing.T) {
	for wantDB, taps := range map[float64][]float64{0: Rectangular(40), 1.76: Hann(40), 3.02: BlackmanHarris(40)} {
		var sum, squares float64
		for _, tap := range taps {
			sum, squares = sum+tap, squares+tap*tap
		}
		if costDB := 10 * math.Log10(40*squares); math.Abs(sum-1) > 1e-9 || math.Abs(costDB-wantDB) > 0.01 {
			t.Errorf("the taps sum to %g and cost %.2f dB, want 1 and %g", sum, costDB, wantDB)
		}
	}
}

func TestTheAGCSettlesAtOnceAndThenTakesItsTime(t *testing.T) {
	for _, amplitude := range []float64{1e-5, 1, 100} {
		agc := NewAGC(10, filterRateHz)
		play := func(amplitude, lengthS float64) (lastDB float64) {
			for range int(20 * lengthS) {
				samples := sine(1000, amplitude, 0.05)
				agc.Run(samples, nil)
				lastDB = rmsDB(samples)
			}
			return lastDB
		}
		if settledDB := play(amplitude, 1); math.Abs(settledDB) > 0.1 {
			t.Errorf("amplitude %g: %.1f dB after a second", amplitude, settledDB)
		}
		play(amplitude, 20)
		// After one time constant the mean power is 1/e of the way from the new level to the old.
		if gotDB, wantDB := play(amplitude/10, 10), -10*math.Log10(1+99/math.E); math.Abs(gotDB-wantDB) > 0.2 {
			t.Errorf("amplitude %g: %.1f dB ten seconds after a drop of 20 dB, want %.1f", amplitude, gotDB, wantDB)
		}
	}
}
