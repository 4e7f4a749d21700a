package session

import (
	"fmt"
	"time"

	"tickscope/tui"
)

// notices is what the user was last told.
type notices struct {
	line  string
	until time.Time

	link, note string // of the source

	droppedS float64   // of samples, so far
	dropped  time.Time // when that was said
}

// dropNoticePeriod keeps a computer that is always behind from filling the log.
const dropNoticePeriod = time.Minute

func (s *Session) publish() {
	s.advance()
	frame := s.newFrame()
	s.frame.Store(frame)
	if s.config.OnFrame != nil && !s.done && s.config.OnFrame(frame) {
		s.done = true
	}
}

func (s *Session) newFrame() *tui.Frame {
	frame := &tui.Frame{
		Engine: s.config.Outputs.RestateSnapshot(s.engine.Snapshot()),
		Source: s.info(),
		Events: s.events.Copy(),
		Sweep:  s.sweep.status(),
		Scan:   s.scan.status(),
		Hint:   s.config.Hint,
		Ended:  s.ended,
	}
	if s.tuner != nil {
		frame.Tunable, frame.Tuning, frame.Controls = true, s.tuner.Tuning(), s.tuner.Controls()
	}
	if s.recorder != nil {
		frame.Record.Name, frame.Record.Seconds, frame.Record.Bytes = s.recorder.Status()
	}
	if time.Now().Before(s.notices.until) {
		frame.Notice = s.notices.line
	}
	return frame
}

// Notify tells the user something in passing. While Run works, only the session's
// callbacks and outputs may call it.
func (s *Session) Notify(line string) {
	s.notices.line, s.notices.until = line, time.Now().Add(noticeLasts)
	if s.config.OnNotice != nil {
		s.config.OnNotice(line)
	}
}

func (s *Session) notifyf(format string, args ...any) { s.Notify(fmt.Sprintf(format, args...)) }

// watchSource tells the user what has changed in the source's condition.
func (s *Session) watchSource() {
	link, note, now := s.notices.link, s.notices.note, s.info()
	s.notices.link, s.notices.note = now.Link, now.Note
	if now.Note != note && now.Note != "" {
		s.Notify(now.Note)
	}
	switch {
	case now.Link == link || s.ended:
	case now.Link == "":
		s.notifyf("%s: receiving", now.Name)
	default:
		s.notifyf("%s: %s", now.Name, now.Link)
	}
	if untoldS := now.DroppedS - s.notices.droppedS; untoldS > 0 && (s.ended || time.Since(s.notices.dropped) > dropNoticePeriod) {
		s.notices.droppedS, s.notices.dropped = now.DroppedS, time.Now()
		s.notifyf("this computer fell behind and dropped %.2f s of samples; a lower --rate helps", untoldS)
	}
}
