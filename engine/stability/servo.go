package stability

import "math"

// The limits on the rate that the servo leaves, which move it from mode to mode.
// Each way back is wider than the way in, so that noise does not rattle the mode.
const (
	settledUsPerS = 5  // under this, ACQ becomes PROD and the lock count rises
	lostUsPerS    = 20 // over this, PROD becomes ACQ
	lockCount     = 5
	maxLockCount  = 30

	nanoUsPerS, nanoRun           = 0.5, 15
	leaveNanoUsPerS, leaveNanoRun = 1.0, 5
)

// tunings holds what changes with the mode. The closer the servo follows, the
// less it moves, and the further out a rate must lie to count as a spike.
var tunings = [...]struct{ gain, spikeMADs float64 }{
	Acquire:    {0.2, 4},
	Production: {0.15, 5},
	Lock:       {0.1, 6},
	Nano:       {0.08, 8},
}

// servo learns a clock's frequency, and picks its mode from what is left over.
type servo struct {
	mode            Mode
	frequencyUsPerS float64
	updates         int
	count           int // toward LOCK
	run             int // in a row toward NANO, or away from it
}

func (s *servo) update(smoothedUsPerS float64) {
	left := smoothedUsPerS - s.frequencyUsPerS
	// Until the gain takes over, the frequency is the mean so far.
	s.updates++
	s.frequencyUsPerS += left * max(tunings[s.mode].gain, 1/float64(s.updates))
	s.changeMode(math.Abs(left))
}

func (s *servo) changeMode(left float64) {
	if left < settledUsPerS {
		s.count = min(s.count+1, maxLockCount)
	} else {
		s.count = max(s.count-1, 0)
	}
	if s.mode == Lock && left < nanoUsPerS || s.mode == Nano && left > leaveNanoUsPerS {
		s.run++
	} else {
		s.run = 0
	}
	if next := s.nextMode(left); next != s.mode {
		s.mode, s.run = next, 0
	}
}

func (s *servo) nextMode(left float64) Mode {
	switch {
	case s.mode == Acquire && left < settledUsPerS, s.mode == Lock && s.count == 0:
		return Production
	case s.mode == Production && left > lostUsPerS:
		return Acquire
	case s.mode == Production && s.count >= lockCount, s.mode == Nano && s.run >= leaveNanoRun:
		return Lock
	case s.mode == Lock && s.run >= nanoRun:
		return Nano
	}
	return s.mode
}
