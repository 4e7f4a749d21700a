package logfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"unicode"

	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	longestLine = 8 << 10 // bytes; ntpd may dump a packet's extensions in hex
	gzipMagic   = "\x1f\x8b"
)

// scanText returns the lines of a log however it was saved, each with its ending.
func scanText(r io.Reader) (*bufio.Scanner, error) {
	plain := bufio.NewReader(r)
	if head, _ := plain.Peek(len(gzipMagic)); string(head) == gzipMagic { // an error comes again with the first line
		unpacked, err := gzip.NewReader(plain)
		if err != nil {
			return nil, errNotALog
		}
		plain = bufio.NewReader(unpacked)
	}
	lines := bufio.NewScanner(transform.NewReader(plain, textunicode.BOMOverride(transform.Nop)))
	lines.Split(splitLines)
	return lines, nil
}

// splitLines ends a line at LF, CRLF or CR. A longer line than any log has comes in pieces.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	switch end := bytes.IndexAny(data, "\r\n"); {
	case end >= 0 && bytes.HasPrefix(data[end:], []byte("\r\n")):
		advance = end + 2
	case end >= 0 && (data[end] == '\n' || end+1 < len(data) || atEOF):
		advance = end + 1
	case len(data) >= longestLine || atEOF && len(data) > 0:
		advance = len(data)
	default:
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

func endsLine(text string) bool {
	return strings.HasSuffix(text, "\n") || strings.HasSuffix(text, "\r")
}

// split returns a line's fields. A power cut leaves NULs in a log, joining files
// leaves byte-order marks, and DOS ends a file with Ctrl-Z.
func split(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\x1a'
	})
}

// isHeading reports whether a line is empty, a comment or part of chrony's banner.
func isHeading(fields []string) bool {
	return len(fields) == 0 || fields[0] == "Date" || strings.HasPrefix(fields[0], "=") || strings.HasPrefix(fields[0], "#")
}
