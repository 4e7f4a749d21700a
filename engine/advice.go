package engine

// Cause is the likeliest reason that reception is poor.
type Cause uint8

// The causes.
const (
	Listening Cause = iota // too early to tell
	Healthy
	NoCarrier
	NoStation // a signal, or audio, with no ticks in it
	Clipping
	LowGain
	Harmonic
	Leakage
	Fading
	NoTimeCode
	LostSamples
	Disagreement // between the radio and NTP
	WeakSignal
)

// Advice is one sentence that names a cause, from measurements, and what helps.
type Advice struct {
	Cause Cause
	Text  string
}

func advise(s *Snapshot) Advice { return Advice{} }
