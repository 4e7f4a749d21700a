package logfile

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"tickscope/engine/ntp"
	"tickscope/sources/ntp/internal/refid"
)

// The fields of a rawstats line. Old files end after T4, and NTPsec adds the last three.
const (
	rawDay = iota
	rawSecond
	rawRemote
	rawLocal
	rawT1
	rawT2
	rawT3
	rawT4
	rawLeap
	_ // the version
	rawMode
	rawStratum
	_ // the poll
	rawPrecision
	rawRootDelay
	rawRootDispersion
	rawRefID
	rawLost
	rawDropped
	rawFlags
)

const (
	eraS     = 1 << 32
	unixNTPS = 2208988800 // 1970 in NTP seconds
	unixMJD  = 40587
	dayS     = 86400

	leapUnknown = 3
)

// The modes of a packet that answers one of the host's own.
const (
	activeMode  = 1
	passiveMode = 2
	serverMode  = 4
)

func parseRawstats(fields []string) (ntp.Exchange, error) {
	if n := len(fields); n != rawT4+1 && n <= rawRootDispersion {
		return ntp.Exchange{}, fmt.Errorf("it has %d fields, and a rawstats line has %d, or %d and more", n, rawT4+1, rawRefID+1)
	}
	if isStatusWord(fields[rawLocal]) {
		return ntp.Exchange{}, errors.New("it is from peerstats, which has no raw replies; add `statistics rawstats` to ntp.conf")
	}
	r := record{fields: fields}
	day := r.integer(rawDay, unixMJD, unixMJD+eraS/dayS, "a Modified Julian Day")
	loggedNs := (day-unixMJD)*dayS*1e9 + r.nanoseconds(rawSecond, dayS, "a second of the day")
	t1, has1 := r.timestamp(rawT1)
	t2, has2 := r.timestamp(rawT2)
	t3, has3 := r.timestamp(rawT3)
	t4, has4 := r.timestamp(rawT4)
	x := ntp.Exchange{
		Peer: r.peer(rawRemote), Sent: wall(t1), Received: wall(t4), ServerReceivedNs: t2, ServerSentNs: t3,
		TimesOnly: len(fields) == rawT4+1,
	}
	isReply := x.TimesOnly || r.header(&x)
	switch {
	case r.err != nil:
		return ntp.Exchange{}, r.err
	case !isReply:
		return ntp.Exchange{}, errDiscarded
	case !x.TimesOnly && (x.Stratum == 0 || x.Leap == leapUnknown):
		// It tells of the server's state, though its timestamps may be anything.
		x.Sent, x.Received = wall(loggedNs), wall(loggedNs)
	case !has1 || !has2 || !has3 || !has4 || flagged(fields):
		return ntp.Exchange{}, errDiscarded
	}
	return x, nil
}

// isStatusWord recognises the one field that tells peerstats from rawstats.
func isStatusWord(field string) bool {
	_, err := strconv.ParseUint(field, 16, 16)
	return err == nil && len(field) == len("9614")
}

// timestamp reads an NTP time as nanoseconds since 1970. One from before 1970 is
// of the era that begins in 2036, and 0 stands for none.
func (r *record) timestamp(at int) (unixNs int64, set bool) {
	ns := r.nanoseconds(at, eraS+unixNTPS, "an NTP timestamp")
	if unixNs = ns - unixNTPS*1e9; unixNs < 0 {
		unixNs += eraS * 1e9
	}
	return unixNs, ns != 0
}

// header reads what the server said of itself. ntpd logs requests and broadcasts too.
func (r *record) header(x *ntp.Exchange) (isReply bool) {
	x.Leap = uint8(r.integer(rawLeap, 0, leapUnknown, "a leap indicator"))
	mode := r.integer(rawMode, 0, 7, "an NTP mode")
	x.Stratum = uint8(r.integer(rawStratum, 0, math.MaxUint8, "a stratum"))
	x.PrecisionS = math.Exp2(float64(r.integer(rawPrecision, math.MinInt8, math.MaxInt8, "a precision")))
	x.RootDelayS, x.RootDispersionS = r.seconds(rawRootDelay, "a root delay"), r.seconds(rawRootDispersion, "a root dispersion")
	if len(r.fields) > rawRefID {
		x.RefID = refid.Letters(strings.Trim(r.fields[rawRefID], "."))
	}
	if x.Stratum == 0 {
		x.Kiss = x.RefID
	}
	return mode == serverMode || mode == activeMode || mode == passiveMode
}

// flagged reports whether NTPsec marked the packet as discarded. It counts from
// the end, because a refid may hold a space.
func flagged(fields []string) bool {
	if len(fields) <= rawFlags {
		return false
	}
	tail := fields[len(fields)-(rawFlags-rawLost+1):]
	return isDigits(tail[0]) && isDigits(tail[rawDropped-rawLost]) &&
		strings.TrimLeft(strings.TrimPrefix(tail[rawFlags-rawLost], "0x"), "0") != ""
}

func wholeRawstats(fields []string, before int) bool {
	decimals := func(at int) int { _, fraction, _ := strings.Cut(fields[at], "."); return len(fraction) }
	return len(fields) >= max(min(before, rawFlags+1), rawT4+1) && decimals(rawT4) >= decimals(rawT1)
}
