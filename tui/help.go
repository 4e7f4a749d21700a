package tui

import "tickscope/tui/internal/grid"

// definition is a word of the screen and what it means.
type definition struct{ word, meaning string }

// glossary explains a page to someone who has not seen it before.
func glossary(p page) []definition {
	return [pageCount][]definition{
		overviewPage: {
			{"state", "ACQUIRING: the second is not known. TENTATIVE: it is. LOCKED: so is the minute. RECOVERING: the signal is lost and the clock coasts."},
			{"gate", "The dotted window in which a pulse counts as a tick."},
			{"tick error", "How far each tick fell from where it was expected."},
			{"crystal", "How fast the receiver's own sample clock runs."},
			{"offset", "True time minus this host's: + means that the host is behind."},
			{"~  –  ▲", "Predicted, not measured. Missing. Off the scale."},
		},
		signalPage: {
			{"spectrum", "Power around the carrier, or of the audio. The waterfall below it is the same over time, newest at the top."},
			{"level", "Of the raw samples; 0 dBFS is full scale. Lower the gain if they clip."},
			{"C/N0", "The carrier over the noise in 1 Hz. At 38 dB-Hz, ticks have 0 dB SNR."},
			{"fading", "How far the signal swung in the last minute."},
			{"delay", "How much later a station arrives than the reference, marked ▸."},
		},
		lanesPage: {
			{"lanes", "Two tick detectors on the same samples. The one marked ▸ keeps the time, and the keys change its settings."},
			{"497 ms", "Pulses of 450 to 520 ms: the time code in the tick's band. A high-pass cures leakage; only the gate cures a harmonic."},
			{"chance", "How often luck alone gives so large a difference."},
		},
		codePage: {
			{"symbols", "One a second: 0, 1, or P for a position pulse. The bar below each is full when it is sure, and ? is a second that could not be read."},
			{"digits", "The likeliest values from all minutes so far; ? marks a doubt."},
			{"odds", "The best time against all rivals. It is shown from a million to one."},
			{"DUT1", "The Earth's time, UT1, minus UTC."},
		},
		ntpPage: {
			{"peers", "* system peer, + survivor, - outlier, x falseticker. Reach shows the last eight polls. Gain is what the clock filter removes."},
			{"intervals", "Where each source says that true time lies; dots bound their overlap."},
			{"wedge", "Offset, less drift, by delay. Queues push replies along the limbs."},
			{"loop", "The RFC 5905 discipline of a software clock, beside our own estimate."},
		},
		stabilityPage: {
			{"drift", "The smoothed rate of the clock; 1 µs/s is 1 ppm, and + is fast."},
			{"α", "The weight of each new rate: 0.3 when calm, 0.1 under jitter."},
			{"mode", "ACQ, PROD, LOCK, NANO: ever finer as the clock settles."},
			{"window", "Errors of the last intervals: fit to lock to, or to coast on?"},
			{"Allan", "How much the rate changes between averages of each length."},
		},
	}[p]
}

// helpPage lists the key map and explains the open page. It scrolls where it
// must, and keeps helpTop within the text.
func (v view) helpPage(a grid.Area) pane {
	inside := a.Inset(frameW/2, frameH/2)
	lines := append(keyLines(inside), nil, accent.Strong().Say("Reading the "+v.page.String()+" page"))
	for _, t := range glossary(v.page) {
		for i, text := range inside.From(termW, 0).Wrap(t.meaning, len(t.meaning)) {
			lines = append(lines, entry(inside, strong, either(i == 0, t.word, ""), text, termW))
		}
	}
	v.helpTop = max(0, min(v.helpTop, len(lines)-inside.H))
	legend := []grid.Line{meaning(accent, "Esc", "closes"), either(len(lines) > inside.H, meaning(accent, "↑ ↓", "scroll"), nil)}
	return panel{title: "Keys", legend: legend}.around(plotted(func(a grid.Area) {
		for y, line := range lines[v.helpTop:] {
			a.Write(0, y, line)
		}
	}))
}

const termW = 12

// keyLines sets the key map in as many columns as have room.
func keyLines(a grid.Area) []grid.Line {
	const mostColumns, longestHelp = 3, 26
	bindings, keyW := keyMap(), 0
	for _, b := range bindings {
		keyW = max(keyW, a.Width(plain.Say(b.label))+len(gap))
	}
	columnW := max(keyW, termW) + longestHelp
	columns := min(max(a.W/columnW, 1), mostColumns)
	lines := make([]grid.Line, (len(bindings)+columns-1)/columns)
	for i, b := range bindings {
		y := i % len(lines)
		lines[y] = append(padTo(a, lines[y], i/len(lines)*columnW), entry(a, accent.Strong(), b.label, b.help, keyW)...)
	}
	return lines
}

func entry(a grid.Area, style grid.Style, word, text string, indent int) grid.Line {
	return append(padTo(a, style.Say(word), indent), plain.Say(text)...)
}

func padTo(a grid.Area, line grid.Line, width int) grid.Line {
	for range width - a.Width(line) {
		line = append(line, grid.Span{Text: " "})
	}
	return line
}
