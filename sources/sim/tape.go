package sim

import (
	"math"
	"math/cmplx"
	"sync"
)

const (
	tapeRateHz = 16000
	topHz      = 3400 // nothing is sent above this, so 7 kS/s holds the whole signal
	maxTempo   = 1.1
	voicePeak  = 0.75
)

// tape is a sound with no closed form, held as its analytic signal. Each
// second plays another stretch at another tempo, so that nothing repeats.
type tape []complex64

// play adds a stretch of the tape, chosen by r.
func (s score) play(t tape, fromS, toS float64, r random) score {
	return append(s, note{
		fromS: fromS, toS: toS, amplitude: 1, tape: t,
		tapeS: r.between(0.1, float64(len(t))/tapeRateHz-2*maxTempo), tempo: r.between(1/maxTempo, maxTempo),
	})
}

func (t tape) add(dst []complex128, amplitude, fromS, stepS float64) {
	at, step := fromS*tapeRateHz, stepS*tapeRateHz
	for i := range dst {
		whole := int(at)
		late := amplitude * (at - float64(whole))
		dst[i] += scaled(complex128(t[whole]), amplitude-late) + scaled(complex128(t[whole+1]), late)
		at += step
	}
}

// speechTape is a made-up voice: syllables of a gliding pitch through three
// formants, some opened by a burst of breath, with pauses between words.
var speechTape = sync.OnceValue(func() tape {
	const lengthS = 12
	r := newRandom(forVoice)
	var t tape
	for len(t) < lengthS*tapeRateHz {
		if r.unit() < 0.5 {
			t = t.appendHiss(r.between(0.005, 0.06), r.between(0.2, 0.6), &r)
		}
		t = t.appendVowel(r.between(0.08, 0.28), &r)
		if r.unit() < 0.4 {
			t = append(t, make(tape, int(r.between(0.03, 0.2)*tapeRateHz))...)
		}
	}
	return t
})

var hissTape = sync.OnceValue(func() tape {
	r := newRandom(forVoice)
	return tape{}.appendHiss(4, 1, &r)
})

func (t tape) appendVowel(lengthS float64, r *random) tape {
	const formantWidthHz = 90
	formantsHz := [...]float64{r.between(300, 850), r.between(900, 2000), r.between(2200, 2800)}
	pitchHz, glide := r.between(95, 210), r.between(-0.15, 0.15)
	sound := make([]complex128, int(lengthS*tapeRateHz))
	for hz := pitchHz; hz*(1+max(glide, 0)) < topHz/maxTempo; hz += pitchHz {
		harmonic := note{toS: lengthS, hz: hz, hzPerS: hz * glide / lengthS}
		for i, formantHz := range formantsHz {
			harmonic.amplitude += 1 / float64(i+1) / math.Hypot(1, (hz-formantHz)/formantWidthHz)
		}
		harmonic.add(sound, 0, 1.0/tapeRateHz)
	}
	for i := range sound {
		sound[i] = scaled(sound[i], math.Sqrt(math.Sin(math.Pi*float64(i)/float64(len(sound)))))
	}
	return t.appendAtPeak(sound, voicePeak*r.between(0.6, 1))
}

// appendHiss adds noise that is flat over the audio band: white noise at the
// band's own rate, interpolated by a windowed sinc and moved up to its middle.
func (t tape) appendHiss(lengthS, peak float64, r *random) tape {
	const (
		spacing = 6 // samples between independent values
		reach   = 4 * spacing
		middle  = 1650.0 / tapeRateHz
	)
	var kernel [2 * reach]complex128
	for i := range kernel {
		x := float64(i-reach) + 0.5
		sinc := math.Sin(math.Pi*x/spacing) / x
		kernel[i] = scaled(turn(middle*x), sinc*math.Cos(math.Pi*x/(2*reach)))
	}
	sound := make([]complex128, int(lengthS*tapeRateHz)+len(kernel))
	for at := 0; at+len(kernel) <= len(sound); at += spacing {
		value := complex(r.normal(), r.normal())
		for i, weight := range kernel {
			sound[at+i] += value * weight
		}
	}
	return t.appendAtPeak(sound, peak)
}

func (t tape) appendAtPeak(sound []complex128, peak float64) tape {
	var greatest float64
	for _, z := range sound {
		greatest = max(greatest, cmplx.Abs(z))
	}
	for _, z := range sound {
		t = append(t, complex64(scaled(z, peak/greatest)))
	}
	return t
}
