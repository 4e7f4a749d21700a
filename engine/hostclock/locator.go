package hostclock

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Location is a place on the Earth, in degrees north and east.
type Location struct {
	LatDeg, LonDeg float64
	RadiusKm       float64 // how far from there the receiver may be
}

// maidenheadPairs lists a locator's pairs of characters, from the field to the
// extended subsquare. Each pair splits the square before it into base × base.
var maidenheadPairs = [...]struct {
	zero byte
	base int
}{{'A', 18}, {'0', 10}, {'A', 24}, {'0', 10}, {'A', 24}}

// ParseLocator reads a Maidenhead square of 4 to 10 characters, such as DN40 or
// DN40bs, or "lat,lon" in degrees, such as 40.77,-111.89 or 40.77N,111.89W.
func ParseLocator(text string) (Location, error) {
	upper := strings.ToUpper(strings.TrimSpace(text))
	lat, lon, isPair := strings.Cut(upper, ",")
	if !isPair {
		if place, ok := parseMaidenhead(upper); ok {
			return place, nil
		}
		return Location{}, fmt.Errorf("%q is not a place: give a Maidenhead square such as DN40bs, or lat,lon such as 40.77,-111.89", text)
	}
	latDeg, ok := parseDegrees(lat, "N", "S", 90)
	if !ok {
		return Location{}, fmt.Errorf("%q: the latitude comes first, in degrees from -90 to 90, as in 40.77,-111.89", text)
	}
	lonDeg, ok := parseDegrees(lon, "E", "W", 180)
	if !ok {
		return Location{}, fmt.Errorf("%q: the longitude comes second, in degrees from -180 to 180, as in 40.77,-111.89", text)
	}
	return Location{LatDeg: latDeg, LonDeg: lonDeg}, nil
}

// parseMaidenhead returns the middle of the square.
func parseMaidenhead(square string) (Location, bool) {
	pairs := len(square) / 2
	if len(square)%2 != 0 || pairs < 2 || pairs > len(maidenheadPairs) {
		return Location{}, false
	}
	south, west, heightDeg := -90.0, -180.0, 180.0 // a square is twice as wide as it is high
	for i, pair := range maidenheadPairs[:pairs] {
		east, north := int(square[2*i]-pair.zero), int(square[2*i+1]-pair.zero)
		if east >= pair.base || north >= pair.base {
			return Location{}, false
		}
		heightDeg /= float64(pair.base)
		south += float64(north) * heightDeg
		west += float64(east) * 2 * heightDeg
	}
	middle := Location{LatDeg: south + heightDeg/2, LonDeg: west + heightDeg}
	middle.RadiusKm = max(middle.distanceKm(south, west), middle.distanceKm(south+heightDeg, west))
	return middle, true
}

// parseDegrees reads an angle whose sign may be given by a hemisphere's letter.
func parseDegrees(text, positive, negative string, limitDeg float64) (float64, bool) {
	text, isPositive := strings.CutSuffix(strings.TrimSpace(text), positive)
	text, isNegative := strings.CutSuffix(text, negative)
	degrees, err := strconv.ParseFloat(strings.TrimRight(text, " °"), 64)
	twoSigns := isPositive && isNegative || (isPositive || isNegative) && degrees < 0
	if isNegative {
		degrees = -degrees
	}
	return degrees, err == nil && !twoSigns && math.Abs(degrees) <= limitDeg
}
