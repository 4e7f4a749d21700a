package sim

// Intruder is a programme that is not WWV's. The time stations are likenesses,
// with the right rhythm and made-up data. Those that key their carrier are
// heard as a beat note, put on a tick's tone because that is the hardest case.
type Intruder uint8

// The intruders.
const (
	NoIntruder Intruder = iota
	Speech              // talk without end
	CHU                 // 300 ms of 1000 Hz, shortened for its data and its voice
	BPM                 // 10 ms of 1000 Hz, and 300 ms on the minute
	RWM                 // 100 ms pips, and 500 ms on the minute
	DCF77               // a carrier that dips for 100 or 200 ms, but not in second 59
	MSF                 // a carrier that stops for 100 to 300 ms, and 500 ms on the minute

	Intruders = 7
)

func (i Intruder) String() string {
	return [...]string{"none", "speech", "chu", "bpm", "rwm", "dcf77", "msf"}[i]
}

func (i Intruder) composer(seed uint64, c *calendar) composer {
	return func(s score, index int64) score {
		return i.compose(s, c.label(index).second, newRandom(seed, forVoice, uint64(index)))
	}
}

func (i Intruder) compose(s score, second int, r random) score {
	// length picks the minute's pulse in second 0, and the usual one otherwise.
	length := func(minuteS, usualS float64) float64 {
		if second == 0 {
			return minuteS
		}
		return usualS
	}
	switch i {
	case CHU:
		return chu(s, second, r)
	case BPM:
		return s.burst(0, length(0.3, 0.01), 1000)
	case RWM:
		return s.burst(0, length(0.5, 0.1), 1000)
	case DCF77:
		const dipLevel = 0.15
		dipS := 0.1 * float64(1+r.next()%2)
		if second == 59 {
			dipS = 0
		}
		return s.tone(0, dipS, 1000, dipLevel).tone(dipS, 1, 1000, 1)
	case MSF:
		return s.tone(length(0.5, 0.1*float64(1+r.next()%3)), 1, 1200, 1)
	}
	return s.play(speechTape(), 0, 1, r)
}

func chu(s score, second int, r random) score {
	const (
		bitS            = 1.0 / 300
		bits            = 147
		spaceHz, markHz = 2025, 2225
	)
	switch {
	case second == 0:
		return s.burst(0, 0.5, 1000)
	case second == 29:
		return s
	case second >= 31 && second <= 39:
		for i := range bits {
			s = s.burst(0.01+bitS*float64(i), bitS, [...]float64{spaceHz, markHz}[r.next()%2])
		}
		return s.burst(0, 0.01, 1000)
	case second > 50:
		return s.play(speechTape(), 0.05, 0.98, r).burst(0, 0.01, 1000)
	}
	return s.burst(0, 0.3, 1000)
}
