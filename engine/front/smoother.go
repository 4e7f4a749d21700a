package front

import "math"

// The smoother estimates the carrier at one instant as the weighted mean of the
// points on both sides of it, under a Hann window of half-width h seconds. A
// symmetric window has no lag, and there is no loop to lose lock in a fade.
//
// Against the carrier's power, noise leaves an error of 0.75/(h·C/N0), and
// fading with 1 Hz of spread, the worst expected, one of 1.25·h⁴. Their sum is
// least at h⁵ = 0.15/(C/N0). That costs 0.2 dB at 12.8 dB-Hz, and less above.
const (
	reachConstant = 0.15

	// The bounds of h, in points. The greater is the delay of the audio.
	minReach, maxReach = 10, 45

	powerMemoryPoints = 4 * pointsPerS
)

type smoother struct {
	window [maxReach]float64 // by distance from the middle
	reach  int

	// Means that give C/N0. The noise is what the estimate leaves of the points,
	// so a whistle beside the carrier narrows the filter too.
	carrier, noise float64
	seen           int
}

// estimate returns the carrier at points[at].
func (s *smoother) estimate(points []point, at int) complex128 {
	if s.seen%(pointsPerS/10) == 0 {
		s.adapt()
	}
	var sum complex128
	var weights float64
	for i := max(0, at-s.reach+1); i < min(len(points), at+s.reach); i++ {
		w := points[i].weight * s.window[max(i-at, at-i)]
		sum, weights = sum+scaled(points[i].value, w), weights+w
	}
	if weights == 0 {
		return 0
	}
	carrier := scaled(sum, 1/weights)
	s.seen++
	if at < len(points) {
		share := 1 / float64(min(s.seen, powerMemoryPoints))
		s.carrier += share * (power(carrier) + negligible*negligible - s.carrier)
		s.noise += share * (points[at].weight*power(points[at].value-carrier) + negligible*negligible - s.noise)
	}
	return carrier
}

func (s *smoother) adapt() {
	const pointBandHz = pointsPerS * 2.0 / 3 // the noise bandwidth of the points' triangle
	reach := (minReach + maxReach) / 2
	if s.carrier > 0 {
		h := math.Pow(reachConstant*s.noise/pointBandHz/s.carrier, 1.0/5)
		reach = int(min(maxReach, max(minReach, h*pointsPerS)))
	}
	if reach != s.reach {
		s.reach = reach
		for i := range reach {
			s.window[i] = hann(0.5 + float64(i)/float64(2*reach))
		}
	}
}
