package tui

import (
	"fmt"

	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/sources/receiver"
	"tickscope/tui/internal/grid"
)

// hostPanel shows the host clock's offset by both roads, and whether they agree.
func (v view) hostPanel() pane {
	frame := panel{title: "Host clock", detail: dim.Say("is behind by")}
	byNTP := v.ntpFact()
	if !v.HasRadio {
		return frame.around(facts(26, 3, append([]fact{byNTP}, v.estimateFacts()...)...))
	}
	host := &v.Host
	return frame.around(facts(24, 3,
		v.radioFact(),
		byNTP,
		fact{value: v.agreement()},
		fact{"joint", bounded(host.JointOffsetS, host.JointErrorS, false), either(known(host.JointOffsetS), "by "+host.JointSource, "")},
		v.pathFact(),
	))
}

// hostFact is the host clock's offset where only one road has room.
func (v view) hostFact() fact {
	if v.hasNTP() {
		return v.ntpFact()
	}
	return v.radioFact()
}

func (v view) ntpFact() fact { return fact{"NTP", v.ntpOffset(), v.ntpNote()} }

func (v view) radioFact() fact { return fact{"radio", v.radioOffset(), v.radioNote()} }

func (v view) pathFact() fact {
	if !known(v.Host.PathDelayS) {
		return fact{"path", missing(), "give --locator"}
	}
	return fact{"path", grid.Join(" ", length(v.Host.PathDelayS), bound(v.Host.PathErrorS)), ""}
}

// radioOffset is bounded by all that is unknown of the path and the receiver,
// since those dwarf its scatter.
func (v view) radioOffset() grid.Line {
	return bounded(v.Host.OffsetS, v.Host.MaxErrorS, v.Host.Holdover)
}

func (v view) radioNote() string {
	switch {
	case known(v.Host.OffsetS):
		return either(v.Host.Holdover, "predicted", "")
	case v.Source.Kind == receiver.Recording && !v.hasNTP():
		return "a recording"
	}
	return either(v.Radio.Clock.Known, "", "no time yet")
}

func (v view) ntpOffset() grid.Line {
	if !v.NTP.Known {
		return missing()
	}
	e := v.NTP.Estimate
	return bounded(measure.Of(e.OffsetS), measure.Of(e.ErrorS), e.Holdover)
}

func (v view) ntpNote() string {
	switch {
	case !v.hasNTP():
		return "no --ntp given"
	case !v.NTP.Known:
		return "no offset"
	case v.NTP.Estimate.Holdover:
		return "predicted"
	}
	return fmt.Sprintf("%d of %d", v.NTP.Survivors, len(v.NTP.Peers))
}

func (v view) agreement() grid.Line {
	switch v.Host.Agreement {
	case hostclock.Agree:
		return good.Say("✓ radio and NTP agree")
	case hostclock.Disagree:
		return bad.Strong().Say("! radio and NTP disagree")
	}
	return dim.Say("not compared")
}

// estimateFacts are what goes with the NTP offset.
func (v view) estimateFacts() []fact {
	n := &v.NTP
	list := []fact{
		{"at worst", either(n.Known, bound(measure.Of(n.Estimate.MaxErrorS)), missing()), ""},
		{"rate", number(plain, "%+.2f ppm", n.HostPPM), ""},
	}
	if n.Leap == 1 || n.Leap == 2 {
		list = append(list, fact{"leap", warning.Say(either(n.Leap == 1, "+1 s", "-1 s") + " announced"), ""})
	}
	if n.Steps > 0 {
		list = append(list, fact{"stepped", warning.Say(fmt.Sprintf("%d×", n.Steps)), "or slept"})
	}
	return list
}

// radioClockPanel shows all that the radio says of the host clock.
func (v view) radioClockPanel() pane {
	host := &v.Host
	return panel{title: "Radio", detail: dim.Say("against the host clock")}.around(facts(30, 2,
		fact{"offset", v.radioOffset(), v.radioNote()},
		fact{"scatter", either(known(host.ErrorS), bound(host.ErrorS), missing()), ""},
		v.pathFact(),
		fact{"latency", either(host.LatencyKnown, plain.Say("given"), missing()), either(host.LatencyKnown, "", "give --latency")},
		fact{"against NTP", length(host.MeasuredLatencyS), either(known(host.MeasuredLatencyS), "of latency", "")},
		fact{"refclock", either(host.Qualified, good.Say("✓ qualified"), dim.Say("not qualified")), ""},
		fact{"selection", either(host.RadioChosen, good.Say("✓ survivor"), missing()), ""},
	))
}
