package logfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	nsDigits    = 9
	longestName = 255 // of a peer, as in DNS
)

// record reads a line's fields, and keeps the first fault.
type record struct {
	fields []string
	err    error
}

func (r *record) refuse(at int, want string) {
	if r.err == nil {
		r.err = fmt.Errorf("field %d is %.24q, not %s", at+1, r.fields[at], want)
	}
}

func (r *record) integer(at int, least, most int64, want string) int64 {
	n, err := strconv.ParseInt(r.fields[at], 10, 64)
	if err != nil || n < least || n > most {
		r.refuse(at, want)
		return least
	}
	return n
}

// seconds reads a time interval no longer than an NTP era.
func (r *record) seconds(at int, want string) float64 {
	s, err := strconv.ParseFloat(r.fields[at], 64)
	if err != nil || !(math.Abs(s) < eraS) {
		r.refuse(at, want)
		return 0
	}
	return s
}

// nanoseconds reads decimal seconds exactly: a float64 would lose half a microsecond of an NTP time.
func (r *record) nanoseconds(at int, mostS uint64, want string) int64 {
	whole, fraction, _ := strings.Cut(r.fields[at], ".")
	s, err := strconv.ParseUint(whole, 10, 64)
	if err != nil || s > mostS || !isDigits(fraction) {
		r.refuse(at, want)
		return 0
	}
	ns := int64(s)
	for i := range nsDigits {
		if ns *= 10; i < len(fraction) {
			ns += int64(fraction[i] - '0')
		}
	}
	return ns
}

func (r *record) peer(at int) string {
	if len(r.fields[at]) > longestName {
		r.refuse(at, "an address")
	}
	return r.fields[at]
}

func isDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}
