// Package wwv states the broadcast of the NIST stations WWV and WWVH: what is
// sent in each second, and how a minute's time code is laid out.
package wwv

// Station is one of the two transmitters.
type Station uint8

// The stations. Arrays with an entry for each are indexed by these.
const (
	WWV  Station = iota // Fort Collins, Colorado
	WWVH                // Kauai, Hawaii

	Stations = 2
)

func (s Station) String() string {
	if s == WWVH {
		return "WWVH"
	}
	return "WWV"
}

// Other returns the station that s is not.
func (s Station) Other() Station { return 1 - s }

// TickHz returns the tone of the station's ticks and minute markers.
func (s Station) TickHz() float64 {
	if s == WWVH {
		return 1200
	}
	return 1000
}

// Site returns where the transmitter stands, in degrees north and east.
func (s Station) Site() (latDeg, lonDeg float64) {
	if s == WWVH {
		return 21.9872, -159.7636
	}
	return 40.6807, -105.0407
}

// FrequenciesHz returns the carriers of WWV. WWVH shares the first four.
func FrequenciesHz() [6]float64 { return [6]float64{2.5e6, 5e6, 10e6, 15e6, 20e6, 25e6} }
