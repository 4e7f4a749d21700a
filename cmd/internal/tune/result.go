package tune

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"tickscope/cmd/internal/report"
	"tickscope/engine/measure"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

const (
	barCells   = 30
	bandSpanDB = 60 // from an empty bar to a full one
	gainSpanDB = 15
)

// Result is what a Survey found.
type Result struct {
	Source    receiver.Info
	Bands     []Band  // best first; empty without a scan
	StationHz float64 // the frequency chosen
	Sweep     *Sweep  // on that frequency; nil without one
	NoSweep   string  // why there could be none
}

// Heard reports whether there was a signal on any frequency.
func (r *Result) Heard() bool { return r.carrierDBHz().OK || slices.ContainsFunc(r.Bands, Band.Heard) }

// carrierDBHz returns the carrier at the settings chosen.
func (r *Result) carrierDBHz() measure.Value {
	if r.Sweep != nil {
		return r.Sweep.best.CarrierDBHz
	}
	if i := slices.IndexFunc(r.Bands, func(b Band) bool { return b.StationHz == r.StationHz }); i >= 0 {
		return r.Bands[i].CarrierDBHz
	}
	return measure.Value{}
}

// Write writes the result as text with plots, or as JSON Lines.
func (r *Result) Write(w io.Writer, asJSON bool) error {
	if !asJSON {
		_, err := io.WriteString(w, r.text())
		return err
	}
	lines := report.NewJSON(w)
	for _, record := range r.records() {
		if err := lines.Write(record); err != nil {
			return err
		}
	}
	return nil
}

func (r *Result) records() (records []report.Record) {
	const dbDecimals, shareDecimals = 1, 6
	for i, b := range r.Bands {
		records = append(records, report.Record{
			report.Text("event", "band"), report.Number("freq_hz", b.StationHz, 0), report.Count("rank", i+1).If(b.Heard()),
			report.Measured("carrier_dbhz", b.CarrierDBHz, dbDecimals), report.Measured("clipped", b.Clipped, shareDecimals),
			report.Count("wwv_ticks", b.Ticks[wwv.WWV]).If(b.Refusal == ""), report.Count("wwvh_ticks", b.Ticks[wwv.WWVH]).If(b.Refusal == ""),
			report.Text("reason", b.Refusal),
		})
	}
	var gainDB measure.Value
	if r.Sweep != nil {
		gainDB = r.Sweep.Best()
		for _, p := range r.Sweep.Points() {
			records = append(records, report.Record{
				report.Text("event", "gain"), report.Number("gain_db", p.GainDB, dbDecimals),
				report.Measured("carrier_dbhz", p.CarrierDBHz, dbDecimals), report.Number("clipped", p.Clipped, shareDecimals),
			})
		}
	}
	return append(records, report.Record{
		report.Text("event", "summary"), report.Count("schema", 1), report.Flag("simulated", r.Source.Kind == receiver.Simulated),
		report.Number("freq_hz", r.StationHz, 0).If(r.Heard()), report.Measured("gain_db", gainDB, dbDecimals),
		report.Measured("carrier_dbhz", r.carrierDBHz(), dbDecimals),
	})
}

func (r *Result) text() string {
	var page strings.Builder
	if r.Source.Kind == receiver.Simulated {
		fmt.Fprintf(&page, "SIMULATED: %s\n\n", r.Source.Name)
	}
	if len(r.Bands) > 0 {
		plotBands(&page, r.Bands)
	}
	flags := fmt.Sprintf("--freq %gM", r.StationHz/1e6)
	switch {
	case r.Sweep != nil:
		plotGains(&page, r.Sweep, r.StationHz)
		flags += fmt.Sprintf(" --gain %.1f", r.Sweep.Best().V)
	case r.NoSweep != "":
		fmt.Fprintf(&page, "No gain sweep: %s\n", report.Printable(r.NoSweep))
	}
	if !r.Heard() {
		return page.String() + "No station was heard. Check the antenna, or try 5 MHz by night and 15 MHz by day.\n"
	}
	if len(r.Bands) > 0 && r.Bands[0].StationHz != r.StationHz && r.Bands[0].Heard() {
		fmt.Fprintf(&page, "%g MHz was heard better; --freq %[1]gM tunes for it.\n", r.Bands[0].StationHz/1e6)
	}
	fmt.Fprintf(&page, "Recommended: %s\n", flags)
	return page.String()
}

func plotBands(page *strings.Builder, bands []Band) {
	row(page, "%8s  %10s  %7s  Ticks in %d s", "Band", "Carrier", "Clipped", dwellS)
	for _, b := range bands {
		var ticks []string
		for station, n := range b.Ticks {
			if n > 0 {
				ticks = append(ticks, fmt.Sprintf("%v %d", wwv.Station(station), n))
			}
		}
		if len(ticks) == 0 {
			ticks = []string{"-"}
		}
		row(page, "%4g MHz  %10s  %7s  %-16s %s%s", b.StationHz/1e6, carrierText(b.CarrierDBHz), clippedText(b.Clipped),
			strings.Join(ticks, ", "), bar(b.CarrierDBHz, minCarrierDBHz, bandSpanDB), report.Printable(b.Refusal))
	}
	page.WriteString("\n")
}

func plotGains(page *strings.Builder, sweep *Sweep, hz float64) {
	topDB := math.Inf(-1)
	for _, p := range sweep.Points() {
		if p.CarrierDBHz.OK {
			topDB = max(topDB, p.CarrierDBHz.V)
		}
	}
	row(page, "%8s  %10s  %7s  on %g MHz", "Gain", "Carrier", "Clipped", hz/1e6)
	for _, p := range sweep.Points() {
		mark := ""
		if p.GainDB == sweep.Best().V {
			mark = " < chosen"
		}
		row(page, "%5.1f dB  %10s  %7s  %s%s", p.GainDB, carrierText(p.CarrierDBHz), clippedText(measure.Of(p.Clipped)),
			bar(p.CarrierDBHz, topDB-gainSpanDB, gainSpanDB), mark)
	}
	fmt.Fprintf(page, "\n%s\n", sweep.Summary())
}

func row(page *strings.Builder, format string, args ...any) {
	page.WriteString(strings.TrimRight(fmt.Sprintf(format, args...), " ") + "\n")
}

func carrierText(dbHz measure.Value) string {
	if !dbHz.OK {
		return "-"
	}
	return fmt.Sprintf("%.1f dB-Hz", dbHz.V)
}

func clippedText(share measure.Value) string {
	if !share.OK {
		return "-"
	}
	return fmt.Sprintf("%.2f%%", 100*share.V)
}

// bar is empty only for a value that is missing.
func bar(db measure.Value, floorDB, spanDB float64) string {
	if !db.OK {
		return ""
	}
	return strings.Repeat("#", min(max(int(math.Round((db.V-floorDB)/spanDB*barCells)), 1), barCells))
}
