// Package logfile reads the exchanges that ntpd and chrony have logged, so that
// they can be replayed. It sends no packet and looks up no name.
package logfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"tickscope/engine/measure"
	"tickscope/engine/ntp"
)

const (
	// mostLeadingLines is how far to look for a first record, before deciding
	// that this is some other kind of file.
	mostLeadingLines = 200
	// Lines may be a little out of order. A record further back than this means
	// that the host clock was set back.
	mostDisorder = int64(time.Minute)
)

var (
	errNotALog   = errors.New("not an ntpd rawstats file or a chrony measurements.log")
	errEmpty     = errors.New("it holds no exchanges; log them with `statistics rawstats` in ntp.conf or `log measurements` in chrony.conf")
	errCut       = errors.New("the line is cut short")
	errDiscarded = errors.New("the daemon discarded the packet")
)

// format is one daemon's kind of line. Its parser gives wall times alone.
type format struct {
	name  string
	parse func(fields []string) (ntp.Exchange, error)
	// whole reports whether a line with no line ending is all there, given the
	// number of fields of the one before.
	whole func(fields []string, before int) bool
}

var (
	rawstats     = format{"ntpd rawstats", parseRawstats, wholeRawstats}
	measurements = format{"chrony measurements", parseMeasurement, wholeMeasurement}
)

// Tally is what a Reader has met so far.
type Tally struct {
	Format     string
	Exchanges  int
	First      time.Time // by the host clock
	Last       time.Time
	Discarded  int   // lines that the daemon itself had no use for
	Unreadable int   // lines that were skipped
	FirstFault error // why the first of those was
}

// Reader reads a log of either kind, in constant memory.
type Reader struct {
	lines  *bufio.Scanner
	line   int
	fields int // of the latest record
	tally  Tally

	latestNs int64 // the greatest wall time since the clock was last set back
	originNs int64 // wall minus monotonic time
}

// NewReader returns a Reader of a log, which may be compressed with gzip.
func NewReader(r io.Reader) (*Reader, error) {
	lines, err := scanText(r)
	return &Reader{lines: lines}, err
}

// Tally returns the counts so far.
func (r *Reader) Tally() Tally { return r.tally }

// Next returns the next exchange, or io.EOF after the last.
func (r *Reader) Next() (ntp.Exchange, error) {
	for r.lines.Scan() {
		r.line++
		text := r.lines.Text()
		fields := split(text)
		if isHeading(fields) {
			continue
		}
		x, err := r.parse(fields, endsLine(text))
		switch {
		case err == nil:
			r.stamp(&x)
			return x, nil
		case errors.Is(err, errDiscarded):
			r.tally.Discarded++
		case r.skip(err) >= mostLeadingLines && r.tally.Format == "":
			return ntp.Exchange{}, r.end()
		}
	}
	return ntp.Exchange{}, r.end()
}

func (r *Reader) parse(fields []string, ended bool) (ntp.Exchange, error) {
	f := rawstats
	if strings.Contains(fields[0], "-") { // a date, and not a day's number
		f = measurements
	}
	if !ended && !f.whole(fields, r.fields) {
		return ntp.Exchange{}, errCut
	}
	x, err := f.parse(fields)
	if err == nil || errors.Is(err, errDiscarded) {
		r.tally.Format, r.fields = f.name, len(fields)
	}
	return x, err
}

func (r *Reader) skip(fault error) (skipped int) {
	if r.tally.Unreadable++; r.tally.FirstFault == nil {
		r.tally.FirstFault = fmt.Errorf("line %d: %w", r.line, fault)
	}
	return r.tally.Unreadable
}

// stamp adds the monotonic times, which no log has. They follow the wall clock
// except where that was set back, so the engine sees that step as it would live.
func (r *Reader) stamp(x *ntp.Exchange) {
	nowNs := x.Received.WallNs
	switch {
	case r.tally.Exchanges == 0:
		r.originNs, r.latestNs, r.tally.First = x.Sent.WallNs, nowNs, time.Unix(0, x.Sent.WallNs)
	case nowNs < r.latestNs-mostDisorder:
		r.originNs, r.latestNs = r.originNs-(r.latestNs-x.Sent.WallNs), nowNs
	}
	r.latestNs = max(r.latestNs, nowNs)
	x.Sent.MonoNs, x.Received.MonoNs = x.Sent.WallNs-r.originNs, nowNs-r.originNs
	r.tally.Exchanges++
	r.tally.Last = time.Unix(0, r.latestNs)
}

// end says why there are no more lines.
func (r *Reader) end() error {
	switch err := r.lines.Err(); {
	case errors.Is(err, io.ErrUnexpectedEOF) && r.tally.Exchanges > 0:
		r.skip(errors.New("the compressed file is cut short"))
	case err != nil:
		return err
	case r.tally.Format == "" && r.tally.FirstFault != nil:
		return fmt.Errorf("%w (%w)", errNotALog, r.tally.FirstFault)
	case r.tally.Exchanges == 0:
		return errEmpty
	}
	return io.EOF
}

func wall(ns int64) measure.HostTime { return measure.HostTime{WallNs: ns} }
