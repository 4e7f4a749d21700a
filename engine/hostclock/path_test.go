package hostclock

import (
	"math"
	"strings"
	"testing"

	"tickscope/engine/measure"
	"tickscope/engine/wwv"
)

func TestLocatorsNameTheirPlaces(t *testing.T) {
	for text, want := range map[string]Location{
		"DN40":               {40.5, -111, 101},
		" dn40BS ":           {40.7708, -111.875, 4.2},
		"FN31pr":             {41.7292, -72.7083, 4.2},
		"QF56od55":           {-33.8521, 151.2125, 0.45},
		"40.77,-111.89":      {40.77, -111.89, 0},
		"33.85° S, 151.2° E": {-33.85, 151.2, 0},
	} {
		got, err := ParseLocator(text)
		if err != nil || math.Hypot(got.LatDeg-want.LatDeg, got.LonDeg-want.LonDeg) > 1e-4 ||
			math.Abs(got.RadiusKm-want.RadiusKm) > 0.02*want.RadiusKm {
			t.Errorf("%q gave %+v (%v), want %+v", text, got, err, want)
		}
	}
}

func TestBadLocatorsSayWhatIsWanted(t *testing.T) {
	for text, want := range map[string]string{
		"": "Maidenhead", "DN": "Maidenhead", "DN4": "Maidenhead", "SN40": "Maidenhead", "DN40zz": "Maidenhead",
		"-111.89,40.77": "latitude", "NaN,0": "latitude", "-40S,0": "latitude", "40,181": "longitude", "40,1,2": "longitude",
	} {
		if _, err := ParseLocator(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func TestThePathSpansTheLikelyHops(t *testing.T) {
	// Each likely delay is worked out on a flat Earth, for hops off a layer 300 km up.
	for name, c := range map[string]struct {
		place          Location
		station        wwv.Station
		groundKm, hops float64
	}{
		"Salt Lake City":   {saltLake, wwv.WWV, 577, 1},
		"Washington":       {Location{38.9, -77.04, 0}, wwv.WWV, 2390, 1},
		"London":           {Location{51.5, -0.13, 0}, wwv.WWV, 7460, 3},
		"Utah from Hawaii": {saltLake, wwv.WWVH, 4930, 2},
	} {
		near(t, name+": km", measure.Of(c.place.distanceKm(c.station.Site())), c.groundKm, 0.005*c.groundKm)
		path := pathDelay(&c.place, c.station)
		near(t, name, measure.Of(path.s), math.Hypot(c.groundKm, 600*c.hops)/lightKmPerS*1.02, path.errorS)
		if path.errorS > 0.002 {
			t.Errorf("%s: ±%.1f ms says too little", name, path.errorS*1e3)
		}
	}
}

func FuzzParseLocator(f *testing.F) {
	for _, seed := range []string{"DN40bs", "RR99xx99xx", "40.77N,111.89W", "-40.68,74.96", "1e1,0x1p2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		place, err := ParseLocator(text)
		if err != nil {
			return
		}
		path := pathDelay(&place, wwv.WWV)
		if !(math.Abs(place.LatDeg) <= 90 && math.Abs(place.LonDeg) <= 180 && path.errorS <= path.s && path.s+path.errorS < unknownPathS) {
			t.Errorf("%q gave %+v and %+v", text, place, path)
		}
	})
}
