package session

import (
	"fmt"

	"tickscope/engine/ntp"
	"tickscope/sources/receiver"
)

// Recorder keeps what the engine is given.
type Recorder interface {
	Write(*receiver.Chunk) error // the first chunk may come from the middle of a stream
	Exchange(ntp.Exchange) error
	Status() (name string, seconds float64, bytes int64)
	Close() error
}

func (s *Session) toggleRecording() {
	switch {
	case s.recorder != nil:
		if err := s.stopRecording(); err != nil {
			s.Notify(err.Error())
		}
	case s.config.Source == nil || s.config.NewRecorder == nil || s.ended:
		s.Notify("There is no signal to record.")
	default:
		recorder, err := s.config.NewRecorder()
		if err != nil {
			s.notifyf("Cannot record: %v", err)
			return
		}
		s.recorder = recorder
		name, _, _ := recorder.Status()
		s.notifyf("Recording to %s. R stops it.", name)
	}
}

func (s *Session) record(chunk *receiver.Chunk) {
	if s.recorder != nil {
		s.checkRecording(s.recorder.Write(chunk))
	}
}

// checkRecording ends a recording that has failed. The session goes on, unless
// the recording was its purpose.
func (s *Session) checkRecording(err error) {
	if err == nil {
		return
	}
	_ = s.stopRecording() // the first error is the cause
	if s.config.Recorder != nil {
		s.fail(err)
	} else {
		s.notifyf("The recording stopped: %v", err)
	}
}

func (s *Session) stopRecording() error {
	recorder := s.recorder
	if recorder == nil {
		return nil
	}
	s.recorder = nil
	err := recorder.Close()
	name, seconds, _ := recorder.Status()
	if err != nil {
		return fmt.Errorf("closing the recording %s: %w", name, err)
	}
	if s.config.Recorder == nil {
		s.notifyf("Saved %.0f s to %s.", seconds, name)
	}
	if s.config.OnRecorded != nil {
		s.config.OnRecorded(name, seconds)
	}
	return nil
}
