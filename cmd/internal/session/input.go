package session

import (
	"fmt"

	"tickscope/engine/measure"
	"tickscope/sources/receiver"
)

// take gives one chunk to the engine.
func (s *Session) take(chunk *receiver.Chunk) {
	if s.foreign {
		chunk.Block.Arrival, chunk.Exchanges = measure.HostTime{}, chunk.Exchanges[:0]
	}
	s.record(chunk)
	chunk.Block.Arrival = s.config.Outputs.Unsteered(chunk.Block.Arrival)
	switch {
	case chunk.Start:
		s.interruptSweep()
		if err := s.engine.Start(chunk.Format, chunk.Gap); err != nil {
			s.fail(fmt.Errorf("%s: %w", s.info().Name, err))
			return
		}
	case chunk.Gap != "":
		s.engine.Gap(chunk.Gap)
	}
	s.passOn()
	if chunk.Block.Frames(chunk.Format) > 0 {
		s.engine.Samples(chunk.Block)
		s.passOn()
	}
	for _, x := range chunk.Exchanges {
		s.engine.Exchange(x)
		s.passOn()
	}
	s.stepSweep(chunk)
	s.stepScan(chunk)
	if period := s.config.FramePeriodS; period > 0 && s.engine.StreamS() >= s.nextFrameS {
		s.nextFrameS = s.engine.StreamS() + period
		s.publish()
	}
}

// exchange gives a live exchange to the engine, and its advice to the poller.
func (s *Session) exchange(r reply) {
	r.next <- s.engine.Exchange(s.config.Outputs.UnsteeredExchange(r.exchange))
	s.passOn()
	if s.recorder != nil {
		s.checkRecording(s.recorder.Exchange(r.exchange))
	}
	s.publish()
}

// passOn hands over what the engine's last call produced.
func (s *Session) passOn() {
	for _, event := range s.engine.Events() {
		event = s.config.Outputs.RestateEvent(event)
		s.events.Add(event)
		if s.config.OnEvent != nil && s.err == nil {
			s.fail(s.config.OnEvent(event))
		}
	}
	for _, reference := range s.engine.References() {
		if s.feedsOutputs() {
			s.config.Outputs.Send(reference)
		}
	}
}

// feedsOutputs is false for a recording and the simulator, which say nothing of this host's clock.
// A stream that outruns real time turns into a recording, so the source is asked each time.
func (s *Session) feedsOutputs() bool {
	return s.config.Outputs != nil && (s.config.Source == nil || s.info().Kind == receiver.Live)
}

func (s *Session) upkeep() {
	s.advance()
	s.watchSource()
	if !s.feedsOutputs() {
		return
	}
	if joint, ok := s.engine.Joint(); ok {
		s.config.Outputs.Steer(joint)
	}
}

func (s *Session) endOfSource() {
	s.finish()
	s.fail(s.stopRecording())
	s.publish()
	s.done = s.done || !s.config.Linger
}

// finish takes what is still inside the engine's filters.
func (s *Session) finish() {
	if s.ended {
		return
	}
	s.ended = true
	s.watchSource()
	if s.engine.StreamS() > 0 {
		s.engine.Finish()
		s.passOn()
	}
}
