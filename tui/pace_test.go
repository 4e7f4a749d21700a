package tui

import (
	"testing"
	"time"
)

// sentPerS plays frames at a speed for half a minute, and returns the bytes a
// second that the terminal gets and the pictures a second that they make.
func sentPerS(speed float64) (bytes, pictures float64) {
	const seconds, first = 30, 641
	s := usualScreen()
	for elapsed := time.Duration(0); elapsed < seconds*time.Second; elapsed += pollEvery {
		if second := first + int(speed*elapsed.Seconds()); second != int(s.latest.Engine.Radio.TS) {
			s.latest = lockedFrameAt(second)
		}
		before := s.rows
		s.after(pollEvery)
		if &before[0] != &s.rows[0] {
			bytes, pictures = bytes+float64(changedBytes(before, s.rows)), pictures+1
		}
	}
	return bytes / seconds, pictures / seconds
}

func TestTheOverviewStaysUnder8kBASecondAtAnySpeed(t *testing.T) {
	for _, speed := range []float64{1, 100} {
		if bytes, pictures := sentPerS(speed); bytes > 8000 || pictures < 0.95 {
			t.Errorf("at speed %v: %.0f bytes and %.2f pictures a second", speed, bytes, pictures)
		}
	}
}

func TestTheAnswerToAKeyDoesNotWaitForTheBudget(t *testing.T) {
	s := usualScreen().typed("a")
	s.latest = lockedFrame()
	s.latest.Engine.Radio.ActiveLane = 1
	if s.after(hurriedPollEvery); !s.shows("▸B") {
		t.Errorf("got\n%s", s.text())
	}
}

func TestOnlyOneTimerLives(t *testing.T) {
	s := usualScreen()
	replaced := s.pace.timer
	if _, cmd := s.typed("2").Update(replaced); cmd != nil {
		t.Error("a timer that a key replaced was started again")
	}
}
