package file

import (
	"cmp"
	"errors"
	"io"
	"math"

	"tickscope/engine/measure"
	"tickscope/sources/receiver"
	"tickscope/sources/sigmf"
)

// maxExchanges bounds one chunk, as through a long outage of the receiver NTP goes on.
const maxExchanges = 256

// script plays a recording's marks between its samples.
type script struct {
	marks   sigmf.Marks
	options Options
	next    sigmf.Mark
	loaded  bool
}

// due reports whether the next mark lies at or before position.
func (s *script) due(position int64) (bool, error) {
	if !s.loaded {
		var err error
		if s.next, err = s.marks(); errors.Is(err, io.EOF) {
			s.next = sigmf.Mark{Sample: math.MaxInt64}
		} else if err != nil {
			return false, err
		}
		s.loaded = true
	}
	return s.next.Sample <= position, nil
}

func (s *script) breaks() bool { return s.next.Start != nil || s.next.Gap != "" }

// before applies a retune or a gap at position, and returns how many frames lie before the next mark.
func (s *script) before(chunk *receiver.Chunk, position int64) (frames int64, err error) {
	due, err := s.due(position)
	if due && s.breaks() {
		if tuning := s.next.Start; tuning != nil {
			chunk.Start = true
			if chunk.Format.IQ {
				chunk.Format.CenterHz = cmp.Or(s.options.CenterHz, tuning.CenterHz, chunk.Format.CenterHz)
			}
			chunk.Format.StationHz = cmp.Or(s.options.StationHz, tuning.StationHz)
		}
		chunk.Gap, s.loaded = s.next.Gap, false
		_, err = s.due(position)
	}
	return max(s.next.Sample-position, 0), err
}

// after adds the arrival and the exchanges of a block that ends at position.
// A damaged mark is left for the next chunk to report.
func (s *script) after(chunk *receiver.Chunk, position int64) {
	for len(chunk.Exchanges) < maxExchanges {
		if due, err := s.due(position); err != nil {
			s.marks = func() (sigmf.Mark, error) { return sigmf.Mark{}, err }
			return
		} else if !due || s.breaks() {
			return
		}
		if s.next.Arrival != nil {
			chunk.Block.Arrival = measure.HostTime(*s.next.Arrival)
		}
		if s.next.NTP != nil {
			chunk.Exchanges = append(chunk.Exchanges, s.next.NTP.Restore())
		}
		s.loaded = false
	}
}
