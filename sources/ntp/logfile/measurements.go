package logfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"tickscope/engine/ntp"
	"tickscope/sources/ntp/internal/refid"
)

// The fields of a line of chrony's measurements.log. Old files end before the refid.
const (
	chronyDate = iota
	chronyTime
	chronyAddress
	chronyLeap
	chronyStratum
	chronyPacketTests
	chronySecondTests
	chronyThirdTests
	_ // the local poll
	_ // the remote poll
	_ // the score
	chronyOffset
	chronyDelay
	chronyDispersion
	chronyRootDelay
	chronyRootDispersion
	chronyRefID
)

const chronyLeaps = "N+-?" // in the order of the leap indicator's values

// parseMeasurement makes up four timestamps that give the logged offset and delay.
func parseMeasurement(fields []string) (ntp.Exchange, error) {
	if len(fields) <= chronyRootDispersion {
		return ntp.Exchange{}, fmt.Errorf("it has %d fields, and a measurements line has %d or more", len(fields), chronyRootDispersion+1)
	}
	r := record{fields: fields}
	atNs := r.dateAndTime()
	leap := strings.Index(chronyLeaps, fields[chronyLeap])
	if leap < 0 {
		r.refuse(chronyLeap, "one of N + - ?")
	}
	x := ntp.Exchange{Peer: r.peer(chronyAddress), Leap: uint8(leap), Stratum: uint8(r.integer(chronyStratum, 0, math.MaxUint8, "a stratum"))}
	passed := r.passedRFCTests()
	offsetS, delayS := r.seconds(chronyOffset, "an offset"), r.seconds(chronyDelay, "a delay")
	x.PrecisionS = math.Abs(r.seconds(chronyDispersion, "a dispersion"))
	x.RootDelayS, x.RootDispersionS = r.seconds(chronyRootDelay, "a root delay"), r.seconds(chronyRootDispersion, "a root dispersion")
	if len(fields) > chronyRefID {
		if id, err := strconv.ParseUint(fields[chronyRefID], 16, 32); err == nil {
			x.RefID = refid.Text(uint32(id), x.Stratum)
		}
	}
	switch {
	case r.err != nil:
		return ntp.Exchange{}, r.err
	case x.Stratum == 0:
		x.Kiss, delayS = x.RefID, 0
	case x.Leap == leapUnknown:
		delayS = 0
	case !passed:
		return ntp.Exchange{}, errDiscarded
	}
	halfNs := int64(math.Round(delayS / 2 * 1e9))
	x.Sent, x.Received = wall(atNs-halfNs), wall(atNs+halfNs)
	x.ServerReceivedNs = atNs + int64(math.Round(offsetS*1e9))
	x.ServerSentNs = x.ServerReceivedNs
	return x, nil
}

func (r *record) dateAndTime() (unixNs int64) {
	day, err := time.Parse(time.DateOnly, r.fields[chronyDate])
	if err != nil || day.Unix() < 0 || day.Unix() > eraS {
		r.refuse(chronyDate, "a date such as 2016-12-31")
		return 0
	}
	clock, err := time.Parse(time.TimeOnly, strings.Replace(r.fields[chronyTime], "23:59:60", "23:59:59", 1))
	if err != nil {
		r.refuse(chronyTime, "a time such as 21:15:33")
	}
	return day.Add(clock.Sub(clock.Truncate(dayS * time.Second))).UnixNano()
}

// passedRFCTests leaves out chrony's own tests of the delay, as weighing that is
// the engine's job. They are the third group, or the second where the first has four bits.
func (r *record) passedRFCTests() bool {
	for at := chronyPacketTests; at <= chronyThirdTests; at++ {
		if strings.Trim(r.fields[at], "01") != "" {
			r.refuse(at, "a group of test bits")
		}
	}
	packet, header := r.fields[chronyPacketTests], r.fields[chronySecondTests]
	if len(packet) == len("1234") {
		header = r.fields[chronyThirdTests]
	}
	return !strings.Contains(packet, "0") && !strings.Contains(header, "0")
}

func wholeMeasurement(fields []string, before int) bool {
	if len(fields) < max(before, chronyRootDispersion+1) {
		return false
	}
	return len(fields[chronyRootDispersion]) >= len(strings.TrimPrefix(fields[chronyRootDelay], "-"))
}
