package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strings"

	"tickscope/engine"
	"tickscope/sources/receiver"
)

// logColumns are the columns of a log of events. New ones go at the end.
var logColumns = []string{
	"event", "t_s", "station", "snr_db", "error_us", "reason", "dur_ms", "half_width_ms", "source", "state", "utc",
	"offset_s", "error_s", "max_error_s", "system_peer",
	"utc_at_start", "dut1_s", "clock_ppm", "radio_offset_s", "ntp_offset_s", "simulated", "hour",
}

// CSV writes records as the rows of one table. What is missing is an empty cell.
type CSV struct {
	w       *csv.Writer
	columns []string
	row     []string // nil until the header is written
	record  Record
}

// NewCSV returns a Log that writes one row an event.
func NewCSV(w io.Writer) *CSV { return &CSV{w: csv.NewWriter(w), columns: logColumns} }

// WriteTable writes records that all have the same fields as a CSV table.
func WriteTable(w io.Writer, records []Record) error {
	table := &CSV{w: csv.NewWriter(w)}
	for _, f := range records[0] {
		table.columns = append(table.columns, f.name)
	}
	for _, r := range records {
		if err := table.write(r); err != nil {
			return err
		}
	}
	return nil
}

// Event writes an event.
func (c *CSV) Event(event engine.Event) error {
	c.record = appendEvent(c.record[:0], event)
	return c.write(c.record)
}

// Summary writes those fields of the summary that have a column.
func (c *CSV) Summary(s *engine.Snapshot, source receiver.Info) error {
	return c.write(Summary(s, source))
}

func (c *CSV) write(r Record) error {
	if c.row == nil {
		c.row = make([]string, len(c.columns))
		if err := c.w.Write(c.columns); err != nil {
			return err
		}
	}
	clear(c.row)
	for _, f := range r {
		if i := slices.Index(c.columns, f.name); i >= 0 {
			c.row[i] = cell(f)
		}
	}
	if err := c.w.Write(c.row); err != nil {
		return err
	}
	c.w.Flush()
	return c.w.Error()
}

func cell(f Field) string {
	if f.kind == numberField {
		return string(f.appendNumber(nil))
	}
	text := Printable(f.text)
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text // or a spreadsheet would run it as a formula
	}
	return text
}
