package report

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"tickscope/engine"
	"tickscope/sources/receiver"
)

// JSON writes JSON Lines.
type JSON struct {
	w      io.Writer
	record Record
	line   []byte
}

// NewJSON returns a Log that writes one JSON object a line.
func NewJSON(w io.Writer) *JSON { return &JSON{w: w} }

// Event writes an event.
func (j *JSON) Event(event engine.Event) error {
	j.record = appendEvent(j.record[:0], event)
	return j.Write(j.record)
}

// Summary writes the summary.
func (j *JSON) Summary(s *engine.Snapshot, source receiver.Info) error {
	return j.Write(Summary(s, source))
}

// Write writes any record as a line.
func (j *JSON) Write(r Record) error {
	j.line = append(appendObject(j.line[:0], r), '\n')
	_, err := j.w.Write(j.line)
	return err
}

func appendObject(dst []byte, r Record) []byte {
	dst = append(dst, '{')
	for i, f := range r {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendValue(append(appendString(dst, f.name), ':'), f)
	}
	return append(dst, '}')
}

func appendValue(dst []byte, f Field) []byte {
	switch f.kind {
	case textField:
		return appendString(dst, f.text)
	case numberField:
		return f.appendNumber(dst)
	case flagField:
		return append(dst, f.text...)
	case listField:
		dst = append(dst, '[')
		for i, r := range f.records {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = appendObject(dst, r)
		}
		return append(dst, ']')
	}
	return append(dst, "null"...)
}

// appendString allocates only for text that needs escapes, which no regular event has.
func appendString(dst []byte, text string) []byte {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return append(append(append(dst, '"'), text...), '"')
	}
	quoted, _ := json.Marshal(text) // a string always encodes
	for _, r := range string(quoted) {
		if unicode.IsGraphic(r) {
			dst = utf8.AppendRune(dst, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) { // legal in JSON, but it could steer a terminal
			dst = fmt.Appendf(dst, `\u%04x`, unit)
		}
	}
	return dst
}
