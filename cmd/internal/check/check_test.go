package check

import (
	"strings"
	"testing"
	"time"

	"tickscope/engine"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/sources/receiver"
)

// trial is a check at one instant, which a case builds up.
type trial struct {
	Rules
	engine.Snapshot
	source receiver.Info
	ended  bool
}

type step func(*trial)

func judge(steps ...step) Result {
	tr := trial{Rules: Rules{Until: Lock, WarnS: 0.1, CriticalS: 1}, source: receiver.Info{Name: "rtlsdr"}}
	for _, step := range steps {
		step(&tr)
	}
	return tr.Judge(&tr.Snapshot, tr.source, tr.ended)
}

func in(state radio.State) step {
	return func(tr *trial) { tr.Rules.Radio, tr.Snapshot.Radio.State, tr.Snapshot.Radio.TS = true, state, 70 }
}

func until(goal Goal) step { return func(tr *trial) { tr.Until = goal } }

func byRadio(offsetS, errorS float64) step {
	return func(tr *trial) {
		tr.Snapshot.Radio.Clock = radio.Clock{Known: true, UTC: time.Date(2027, time.June, 15, 15, 24, 0, 0, time.UTC)}
		tr.Host.OffsetS, tr.Host.ErrorS = measure.Of(offsetS), measure.Of(errorS)
	}
}

func peer(state ntp.PeerState) step {
	return func(tr *trial) {
		tr.Rules.NTP, tr.Snapshot.NTP.Peers = true, append(tr.Snapshot.NTP.Peers, ntp.PeerStatus{State: state})
	}
}

func byNTP(offsetS, errorS float64) step {
	return func(tr *trial) {
		peer(ntp.System)(tr)
		status := &tr.Snapshot.NTP
		status.Known, status.Survivors, status.Estimate = true, 1, ntp.Estimate{OffsetS: offsetS, ErrorS: errorS}
	}
}

func ended(tr *trial)     { tr.ended = true }
func recording(tr *trial) { tr.source.Kind = receiver.Recording }
func silent(tr *trial)    { tr.Rules.Radio = true }
func predicted(tr *trial) {
	tr.Snapshot.Radio.Clock.Predicted, tr.Snapshot.NTP.Estimate.Holdover = true, true
}

func TestVerdicts(t *testing.T) {
	const final, open = true, false
	locked := in(radio.Locked)
	for name, c := range map[string]struct {
		steps  []step
		status Status
		final  bool
	}{
		"no samples":                    {[]step{silent}, Unknown, open},
		"acquiring":                     {[]step{in(radio.Acquiring)}, Critical, open},
		"acquiring at the end":          {[]step{in(radio.Acquiring), ended}, Critical, final},
		"tentative":                     {[]step{in(radio.Tentative)}, Warning, open},
		"tentative at the end":          {[]step{in(radio.Tentative), ended}, Warning, final},
		"recovering":                    {[]step{in(radio.Recovering)}, Warning, open},
		"locked with no time yet":       {[]step{locked}, OK, final},
		"the gate is enough":            {[]step{in(radio.Tentative), until(Gate)}, OK, final},
		"a coasting gate is not":        {[]step{in(radio.Recovering), until(Gate)}, Warning, open},
		"waiting for the time":          {[]step{locked, until(Time)}, Warning, open},
		"the time is there":             {[]step{locked, until(Time), byRadio(0.01, 0.001)}, OK, final},
		"a predicted time is not":       {[]step{locked, until(Time), byRadio(0.01, 0.001), predicted}, Warning, open},
		"the radio finds the host off":  {[]step{locked, byRadio(-0.2, 0.001)}, Warning, final},
		"and far off":                   {[]step{locked, byRadio(1.7, 0.001)}, Critical, final},
		"a recording's offset is moot":  {[]step{locked, byRadio(1.7, 0.001), recording}, OK, final},
		"NTP is right":                  {[]step{byNTP(-0.09, 0.009)}, OK, final},
		"the bound counts":              {[]step{byNTP(-0.09, 0.02)}, Warning, open},
		"NTP finds the host off":        {[]step{byNTP(0.5, 0.02)}, Warning, final},
		"and perhaps far off":           {[]step{byNTP(0.99, 0.02)}, Critical, open},
		"NTP in holdover":               {[]step{byNTP(0, 0.001), predicted}, Warning, open},
		"a server may yet answer":       {[]step{peer(ntp.Denied), peer(ntp.Unreachable)}, Critical, open},
		"none ever will":                {[]step{peer(ntp.Denied)}, Critical, final},
		"each named source must be OK":  {[]step{in(radio.Tentative), byNTP(0, 0.001)}, Warning, open},
		"one sure fault is enough":      {[]step{in(radio.Acquiring), byNTP(5, 0.001)}, Critical, final},
		"a fault outranks no samples":   {[]step{silent, byNTP(5, 0.001)}, Critical, final},
		"a file's end waits for NTP":    {[]step{locked, ended, peer(ntp.Pending)}, Critical, open},
		"both are locked and are right": {[]step{locked, byRadio(0.01, 0.001), byNTP(0.01, 0.001)}, OK, final},
	} {
		if got := judge(c.steps...); got.Status != c.status || got.Final != c.final {
			t.Errorf("%s: got %+v, want %v with final %v", name, got, c.status, c.final)
		}
	}
}

func TestTheLineOfAPlugin(t *testing.T) {
	got := judge(in(radio.Locked), byRadio(0.004, 0.0001), byNTP(-0.003, 0.00004)).Line()
	want := "TICKSCOPE OK: WWV LOCKED after 70 s, 2027-06-15 15:24:00 UTC, offset +4.000ms +/- 100.0us; " +
		"NTP offset -3.000ms +/- 40.0us from 1 of 1 servers | stream=70.0s ticks=0 " +
		"radio_offset=0.004000000s;-0.1:0.1;-1:1 radio_error=0.000100000s " +
		"ntp_offset=-0.003000000s;-0.1:0.1;-1:1 ntp_error=0.000040000s ntp_survivors=1;;;0;1\n"
	if got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}

func TestANameCannotBreakTheLine(t *testing.T) {
	got := judge(silent, func(tr *trial) { tr.source.Name = "a|b\nc" }).Line()
	if strings.Count(got, "|") != 1 || strings.Count(got, "\n") != 1 {
		t.Errorf("got %q", got)
	}
}

func TestTheLineSaysWhyALoneServerGivesNoOffset(t *testing.T) {
	got := judge(peer(ntp.Denied), func(tr *trial) {
		status := &tr.Snapshot.NTP
		status.Reason, status.Peers[0].Name, status.Peers[0].Reason = "waiting", "a", "it sent the DENY kiss"
	})
	if want := "NTP has no offset: a: it sent the DENY kiss"; got.Text != want {
		t.Errorf("got %q, want %q", got.Text, want)
	}
}
