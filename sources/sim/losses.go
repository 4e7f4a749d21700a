package sim

import "math"

// losses maps the frames that are delivered to those that the receiver took.
type losses struct {
	spans  []Span
	rateHz float64
}

func (l losses) frames(seconds float64) int64 { return int64(math.Round(seconds * l.rateHz)) }

// at returns how many frames were lost before a delivered frame, and how many
// follow without a loss, that frame included.
func (l losses) at(frame int64) (lost, unbroken int64) {
	unbroken = math.MaxInt64
	for _, span := range l.spans {
		since, length, every := frame-l.frames(span.StartS), l.frames(span.LengthS), l.frames(span.EveryS)
		switch {
		case since < 0:
			unbroken = min(unbroken, -since)
		case every == 0:
			lost += length
		default:
			lost += length * (1 + since/every)
			unbroken = min(unbroken, every-since%every)
		}
	}
	return lost, unbroken
}

// clockS returns what the receiver's clock read at a stream time.
func (l losses) clockS(streamS float64) float64 {
	lost, _ := l.at(l.frames(streamS))
	return streamS + float64(lost)/l.rateHz
}

// streamS is the inverse of clockS. It reports false for an instant that was lost.
func (l losses) streamS(clockS float64) (float64, bool) {
	for frame := int64(0); ; {
		lost, unbroken := l.at(frame)
		streamS := clockS - float64(lost)/l.rateHz
		if since := l.frames(streamS) - frame; since < unbroken {
			return streamS, since >= 0
		}
		frame += unbroken
	}
}
