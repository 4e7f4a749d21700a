package report

import (
	"fmt"
	"io"
	"math"

	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
)

// TextLog writes a log for people and for grep.
type TextLog struct {
	w        io.Writer
	verbose  bool
	gateOpen bool
	line     []byte
}

// NewText returns a Log of plain lines. With verbose it tells what the gate does too.
func NewText(w io.Writer, verbose bool) *TextLog { return &TextLog{w: w, verbose: verbose} }

// Event writes an event.
func (t *TextLog) Event(event engine.Event) error {
	t.line = t.line[:0]
	if event.IsNTP {
		n := event.NTP
		t.linef(event.TS, "NTP offset=%s error=%s max_error=%s peer=%s",
			SignedSeconds(n.OffsetS), Seconds(n.ErrorS), Seconds(n.MaxErrorS), Printable(n.SystemPeer))
	} else {
		t.radioEvent(event.TS, event.Radio)
	}
	if len(t.line) == 0 {
		return nil
	}
	_, err := t.w.Write(t.line)
	return err
}

// Summary writes the summary.
func (t *TextLog) Summary(s *engine.Snapshot, source receiver.Info) error {
	_, err := io.WriteString(t.w, summaryText(s, source))
	return err
}

func (t *TextLog) radioEvent(atS float64, e radio.Event) {
	switch e.Kind {
	case radio.Tick:
		t.linef(atS, "TICK #%d %s interval=%s avg=%s snr=%.1fdB",
			e.Number, e.Station, orDash("%.3fms", e.IntervalS, 1e3), orDash("%.3fms", e.MeanIntervalS, 1e3), e.SNRDB)
	case radio.Marker:
		if e.Hour {
			t.linef(atS, "MARKER %s hour", e.Station)
		} else {
			t.linef(atS, "MARKER %s minute", e.Station)
		}
	case radio.Reject:
		t.linef(atS, "REJECTED: dur=%s reason=%q", pulseLength(e.DurMs), e.Reject)
		if t.verbose && e.Reject == radio.OutsideGate {
			t.linef(atS, "GATE blocked a pulse of %s", pulseLength(e.DurMs))
		}
	case radio.Gate:
		t.gateEvent(atS, e)
	case radio.NewState:
		t.gateOpen = t.gateOpen && e.State != radio.Acquiring
		t.linef(atS, "STATE %s", e.State)
	case radio.Time:
		t.linef(atS, "TIME %s", formatUTC(e.UTC))
	case radio.TimeLost:
		t.linef(atS, "TIME LOST: %s", Printable(e.Reason))
	case radio.Gap:
		t.linef(atS, "GAP: %s", Printable(e.Reason))
	}
}

func pulseLength(ms float64) string {
	if ms < 1 {
		return fmt.Sprintf("%.1fms", ms)
	}
	return fmt.Sprintf("%.0fms", ms)
}

func (t *TextLog) gateEvent(atS float64, e radio.Event) {
	verb := "opened"
	if t.gateOpen {
		verb = "refined"
	}
	t.gateOpen = true
	if t.verbose {
		t.linef(atS, "GATE %s: half_width=%.1fms source=%s", verb, e.HalfWidthMs, e.Reason)
	}
}

func (t *TextLog) linef(atS float64, format string, args ...any) {
	t.line = append(fmt.Appendf(fmt.Appendf(t.line, "[%6.1fs] ", atS), format, args...), '\n')
}

// orDash formats value times scale, or gives a dash for a missing value.
func orDash(format string, value measure.Value, scale float64) string {
	if !value.OK {
		return "-"
	}
	return fmt.Sprintf(format, value.V*scale)
}

// Seconds formats a short time in the unit that suits it, in ASCII.
func Seconds(s float64) string {
	switch size := math.Abs(s); {
	case size < 1e-3:
		return fmt.Sprintf("%.1fus", s*1e6)
	case size < 1:
		return fmt.Sprintf("%.3fms", s*1e3)
	}
	return fmt.Sprintf("%.6fs", s)
}

// SignedSeconds is Seconds with a sign, for offsets.
func SignedSeconds(s float64) string {
	if math.Signbit(s) {
		return Seconds(s)
	}
	return "+" + Seconds(s)
}
