// Package sigmf writes recordings, and describes those that are read. A
// recording is three files: the samples and their description, both as the SigMF
// standard has them, and a journal of when the samples and NTP replies arrived.
// Samples and journal are only ever appended to, so a crash costs only their ends.
package sigmf

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"tickscope/sources/internal/pcm"
)

// The endings of a recording's files.
const (
	MetaSuffix    = ".sigmf-meta"
	DataSuffix    = ".sigmf-data"
	JournalSuffix = ".tickscope.jsonl"
)

// formatVersion counts changes to the journal and to the tickscope: fields that
// an older reader would get wrong. A field that it can ignore is no such change.
const formatVersion = 1

const maxMetaBytes = 16 << 20

// Base returns a recording's name without the ending of one of its files.
func Base(path string) (base string, cut bool) {
	for _, suffix := range []string{MetaSuffix, DataSuffix, JournalSuffix} {
		if base, cut = strings.CutSuffix(path, suffix); cut {
			break
		}
	}
	return base, cut
}

// Meta is the part of a .sigmf-meta file that matters here.
type Meta struct {
	Global      Global     `json:"global"`
	Captures    []Capture  `json:"captures"`
	Annotations []struct{} `json:"annotations"`
}

// Global describes the whole recording.
type Global struct {
	Version       string      `json:"core:version"`
	Datatype      string      `json:"core:datatype"`
	RateHz        float64     `json:"core:sample_rate"`
	Channels      int         `json:"core:num_channels,omitempty"`
	Offset        int64       `json:"core:offset,omitempty"`
	Dataset       string      `json:"core:dataset,omitempty"`
	TrailingBytes int64       `json:"core:trailing_bytes,omitempty"`
	Recorder      string      `json:"core:recorder,omitempty"`
	Hardware      string      `json:"core:hw,omitempty"`
	Extensions    []extension `json:"core:extensions,omitempty"`

	Format    int      `json:"tickscope:format,omitempty"` // 0 in another program's recording
	Simulated bool     `json:"tickscope:simulated,omitempty"`
	Remote    bool     `json:"tickscope:remote,omitempty"`
	Peers     []string `json:"tickscope:ntp_peers,omitempty"`
}

type extension struct {
	Name     string `json:"name"`
	Version  string `json:"version"`
	Optional bool   `json:"optional"`
}

// Capture is a run of samples with one tuning and no break.
type Capture struct {
	Start       int64   `json:"core:sample_start"`
	CenterHz    float64 `json:"core:frequency,omitempty"`
	Datetime    string  `json:"core:datetime,omitempty"` // by the host's clock, so no evidence of the time
	GlobalIndex *int64  `json:"core:global_index,omitempty"`
	HeaderBytes int64   `json:"core:header_bytes,omitempty"`

	StationHz float64 `json:"tickscope:station_hz,omitempty"`
	Gap       string  `json:"tickscope:gap,omitempty"`
}

// asText undoes what an editor may have done: a byte-order mark, or UTF-16.
func asText(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}

// ReadMeta parses a .sigmf-meta file. The captures' starts count from the data file's first sample.
func ReadMeta(r io.Reader) (*Meta, error) {
	var m Meta
	limited := &io.LimitedReader{R: r, N: maxMetaBytes}
	err := json.NewDecoder(asText(limited)).Decode(&m)
	wrongType, isWrongType := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case m.Global.Format > formatVersion:
		return nil, fmt.Errorf("it is a recording of format %d, and this tickscope reads up to %d; upgrade tickscope", m.Global.Format, formatVersion)
	case err != nil && limited.N == 0:
		return nil, fmt.Errorf("its SigMF description is over %d MB; take out the annotations", maxMetaBytes>>20)
	case errors.Is(err, io.EOF):
		return nil, errors.New("its SigMF description is empty; check the program that wrote it")
	case isWrongType:
		return nil, fmt.Errorf("its SigMF description has a JSON %s that does not fit at %q; correct it", wrongType.Value, wrongType.Field)
	case err != nil:
		return nil, fmt.Errorf("its SigMF description is not valid JSON (%w); correct it", err)
	case m.Global.TrailingBytes < 0:
		return nil, errors.New("its core:trailing_bytes is negative; correct it")
	}
	if len(m.Captures) == 0 {
		m.Captures = []Capture{{}}
	}
	return &m, m.rebase()
}

func (m *Meta) rebase() error {
	offset := max(0, min(m.Global.Offset, m.Captures[0].Start)) // writers differ on whether starts include it
	var last int64
	for i := range m.Captures {
		c := &m.Captures[i]
		if c.Start < offset+last || c.HeaderBytes < 0 {
			return fmt.Errorf("capture %d of its SigMF description is out of order or of negative size; correct it", i+1)
		}
		c.Start -= offset
		last = c.Start
	}
	return nil
}

var datatypePattern = regexp.MustCompile(`^([rc])([fiu])(8|16|32|64)(_le|_be)?$`)

// Encoding returns how the values are stored, and whether they come in I, Q pairs.
func (m *Meta) Encoding() (e pcm.Encoding, iq bool, err error) {
	if parts := datatypePattern.FindStringSubmatch(m.Global.Datatype); parts != nil {
		bits, _ := strconv.Atoi(parts[3]) // the pattern allows only numbers
		kind := map[string]pcm.Kind{"f": pcm.Float, "i": pcm.Signed, "u": pcm.Unsigned}[parts[2]]
		if e = (pcm.Encoding{Kind: kind, Bytes: bits / 8, BigEndian: bits > 8 && parts[4] == "_be"}); e.Valid() {
			return e, parts[1] == "c", nil
		}
	}
	return e, false, fmt.Errorf("its core:datatype, %.40q, is not one that is read; give --format", m.Global.Datatype)
}

// Marks returns the retunes and gaps that the captures tell of.
func (m *Meta) Marks() Marks {
	var marks []Mark
	for i, c := range m.Captures[1:] {
		before := m.Captures[i]
		mark := Mark{Sample: c.Start, Gap: c.Gap}
		switch {
		case c.CenterHz != 0 && c.CenterHz != before.CenterHz:
			mark.Start = &Tuning{CenterHz: c.CenterHz, StationHz: c.StationHz}
			if c.Gap == "" {
				mark.Gap = fmt.Sprintf("retuned to %.10g MHz", c.CenterHz/1e6)
			}
		case c.GlobalIndex != nil && c.Gap == "":
			if lost := c.lag() - before.lag(); lost != 0 {
				mark.Gap = fmt.Sprintf("the recording lacks %d samples", lost)
			}
		}
		if mark.Gap != "" {
			marks = append(marks, mark)
		}
	}
	return func() (mark Mark, err error) {
		if len(marks) == 0 {
			return mark, io.EOF
		}
		mark, marks = marks[0], marks[1:]
		return mark, nil
	}
}

// lag returns how many of the receiver's samples before c are not in the file.
func (c Capture) lag() int64 {
	if c.GlobalIndex == nil {
		return 0
	}
	return *c.GlobalIndex - c.Start
}
