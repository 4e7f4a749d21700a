// Package check judges the measurements as a monitoring plugin does.
package check

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"tickscope/cmd/internal/report"
	"tickscope/engine"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
)

// Status is a plugin's verdict, and its exit code.
type Status int

// The statuses.
const (
	OK Status = iota
	Warning
	Critical
	Unknown
)

func (s Status) String() string { return [...]string{"OK", "WARNING", "CRITICAL", "UNKNOWN"}[s] }

// Goal is how much of the radio's time scale is enough.
type Goal string

// The goals.
const (
	Gate Goal = "gate"
	Lock Goal = "lock"
	Time Goal = "time"
)

// Rules say what is checked, and against what.
type Rules struct {
	Radio, NTP       bool // the sources that the user named
	Until            Goal
	WarnS, CriticalS float64 // limits of an offset plus its statistical bound
}

// Result is the verdict if the check were to end now.
type Result struct {
	Status      Status
	Final       bool // waiting longer would not change it
	Text        string
	Performance string
}

// Line returns the result as plugins print it.
func (r Result) Line() string {
	// A bar in a name would begin the performance data.
	line := fmt.Sprintf("TICKSCOPE %s: %s", r.Status, strings.ReplaceAll(report.Printable(r.Text), "|", "/"))
	if r.Performance != "" {
		line += " | " + r.Performance
	}
	return line + "\n"
}

// Judge gives the worst of the named sources' verdicts. Ended says that the source has no more samples.
func (rules Rules) Judge(s *engine.Snapshot, source receiver.Info, ended bool) Result {
	var parts []Result
	if rules.Radio {
		part := rules.radio(s, source)
		part.Final = part.Final || ended
		parts = append(parts, part)
	}
	if rules.NTP {
		parts = append(parts, rules.ntp(s))
	}
	result := Result{Final: true, Performance: rules.performance(s, source)}
	var texts []string
	for _, part := range parts {
		result.Status, result.Final = worse(result.Status, part.Status), result.Final && part.Final
		texts = append(texts, part.Text)
	}
	result.Final = result.Final || slices.ContainsFunc(parts, func(p Result) bool { return p.Final && p.Status == Critical })
	result.Text = strings.Join(texts, "; ")
	return result
}

// worse puts a fault that is known before the lack of a measurement.
func worse(a, b Status) Status {
	if a == Critical || b == Critical {
		return Critical
	}
	return max(a, b)
}

func (rules Rules) radio(s *engine.Snapshot, source receiver.Info) Result {
	r := &s.Radio
	result := Result{Status: Warning, Text: fmt.Sprintf("%s %s after %.0f s", r.Reference, r.State, r.TS)}
	switch {
	case r.TS == 0:
		result = Result{Status: Unknown, Text: "no samples came from " + source.Name}
	case r.State == radio.Acquiring:
		result = Result{Status: Critical, Text: fmt.Sprintf("no lock, still %s after %.0f s", r.State, r.TS)}
	case rules.reached(r):
		result.Status, result.Final = OK, true
	case r.State == radio.Locked:
		result.Text += ", but the time is not decoded"
	}
	if r.Clock.Known && !r.Clock.Predicted {
		result.Text += ", " + r.Clock.UTC.UTC().Format("2006-01-02 15:04:05 UTC")
	}
	if offset := radioOffset(s, source); offset.ValueS.OK {
		graded := rules.grade(offset)
		result = Result{Status: max(result.Status, graded.Status), Final: result.Final && graded.Final, Text: result.Text + ", " + graded.Text}
	}
	if source.Kind == receiver.Simulated {
		result.Text = "SIMULATED " + result.Text
	}
	if source.Link != "" {
		result.Text += " (" + source.Link + ")"
	} else if !result.Final && s.Advice.Cause != engine.Listening && s.Advice.Cause != engine.Healthy {
		result.Text += " (" + strings.TrimSuffix(report.Advice(s), ".") + ")"
	}
	return result
}

func (rules Rules) reached(r *radio.Status) bool {
	switch rules.Until {
	case Gate:
		return r.State == radio.Tentative || r.State == radio.Locked
	case Time:
		return r.State == radio.Locked && r.Clock.Known && !r.Clock.Predicted
	}
	return r.State == radio.Locked
}

// radioOffset is missing for a recording, which says nothing of a host's clock now.
func radioOffset(s *engine.Snapshot, source receiver.Info) report.Offset {
	if source.Kind == receiver.Recording || source.DurationS > 0 {
		return report.Offset{}
	}
	return report.RadioOffset(s)
}

func (rules Rules) ntp(s *engine.Snapshot) Result {
	status := &s.NTP
	if offset := report.NTPOffset(s); offset.ValueS.OK {
		result := rules.grade(offset)
		result.Text = fmt.Sprintf("NTP %s from %d of %d servers", result.Text, status.Survivors, len(status.Peers))
		return result
	}
	if status.Known {
		return Result{Status: Warning, Text: "NTP is in holdover, as no server answers now"}
	}
	allDenied := !slices.ContainsFunc(status.Peers, func(p ntp.PeerStatus) bool { return p.State != ntp.Denied })
	return Result{Status: Critical, Final: allDenied, Text: "NTP has no offset: " + whyNoOffset(status)}
}

// whyNoOffset gives the reason of the first server that is at fault, or else of the first.
func whyNoOffset(status *ntp.Status) string {
	if len(status.Peers) == 0 {
		return status.Reason
	}
	first := status.Peers[max(0, slices.IndexFunc(status.Peers, func(p ntp.PeerStatus) bool { return p.State != ntp.Pending }))]
	if len(status.Peers) > 1 && first.State != ntp.Pending {
		return fmt.Sprintf("%s (%s: %s)", status.Reason, first.Name, first.Reason)
	}
	return first.Name + ": " + first.Reason
}

// grade is final once a narrower bound could not give a better status.
func (rules Rules) grade(offset report.Offset) Result {
	size, bound := math.Abs(offset.ValueS.V), offset.ErrorS.V
	status := rules.statusOf(size + bound)
	return Result{
		Status: status,
		Final:  status == rules.statusOf(size-bound),
		Text:   fmt.Sprintf("offset %s +/- %s", report.SignedSeconds(offset.ValueS.V), report.Seconds(bound)),
	}
}

func (rules Rules) statusOf(offsetS float64) Status {
	switch {
	case offsetS > rules.CriticalS:
		return Critical
	case offsetS > rules.WarnS:
		return Warning
	}
	return OK
}
