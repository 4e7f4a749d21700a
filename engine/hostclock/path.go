package hostclock

import (
	"math"

	"tickscope/engine/wwv"
)

const (
	earthRadiusKm = 6371
	lightKmPerS   = 299792.458

	// Short waves come back from a virtual height between these: the E layer
	// by day and the F layer by night.
	lowLayerKm  = 110
	highLayerKm = 400

	// flattening bounds the share by which a distance on the sphere is wrong.
	flattening = 0.005
	// longestHopKm is what one hop off the F layer spans at a usable elevation.
	longestHopKm = 3000
	// groundWaveKm is as far as the ground wave may beat the sky wave.
	groundWaveKm = 150

	// unknownPathS is the delay to the far side of the Earth.
	unknownPathS = 0.08
)

// delay is a time in transit, known to within ±errorS.
type delay struct{ s, errorS float64 }

// pathDelay returns the time of flight from a station by the short way round.
// Which layer reflects the signal, and how often, is not known, so the result
// spans the likely paths: from the fewest hops off the low layer to one hop
// more than are needed off the high one. With no place, all of it is error.
func pathDelay(place *Location, station wwv.Station) delay {
	if place == nil {
		return delay{errorS: unknownPathS}
	}
	groundKm := place.distanceKm(station.Site())
	slackKm := place.RadiusKm + flattening*groundKm
	nearKm, farKm := max(groundKm-slackKm, 0), groundKm+slackKm

	shortestKm := nearKm
	if nearKm > groundWaveKm {
		shortestKm = skyPathKm(nearKm, lowLayerKm, math.Ceil(nearKm/longestHopKm))
	}
	longestKm := skyPathKm(farKm, highLayerKm, math.Ceil(farKm/longestHopKm)+1)
	return delay{s: (longestKm + shortestKm) / 2 / lightKmPerS, errorS: (longestKm - shortestKm) / 2 / lightKmPerS}
}

// skyPathKm returns the length of equal hops off a mirror at the given height.
func skyPathKm(groundKm, heightKm, hops float64) float64 {
	halfHop := groundKm / earthRadiusKm / (2 * hops) // radians
	topKm := earthRadiusKm + heightKm
	return 2 * hops * math.Hypot(topKm*math.Sin(halfHop), topKm*math.Cos(halfHop)-earthRadiusKm)
}

// distanceKm returns the great-circle distance, by the haversine formula.
func (l Location) distanceKm(latDeg, lonDeg float64) float64 {
	const radians = math.Pi / 180
	north, east := math.Sin((latDeg-l.LatDeg)*radians/2), math.Sin((lonDeg-l.LonDeg)*radians/2)
	haversine := north*north + math.Cos(l.LatDeg*radians)*math.Cos(latDeg*radians)*east*east
	return 2 * earthRadiusKm * math.Asin(math.Sqrt(min(haversine, 1)))
}
