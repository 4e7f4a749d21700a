package ntp

import "math"

const leastSurvivors = 3

// cluster moves outliers to the back, one at a time for as long as that lessens
// the scatter, and returns the survivors.
func cluster(candidates []candidate) []candidate {
	for len(candidates) > leastSurvivors {
		worst, leastJitterS := farthest(candidates), math.Inf(1)
		for _, c := range candidates {
			leastJitterS = min(leastJitterS, c.jitterS)
		}
		if selectionJitterS(candidates, worst) <= leastJitterS {
			break
		}
		last := len(candidates) - 1
		candidates[worst], candidates[last] = candidates[last], candidates[worst]
		candidates = candidates[:last]
	}
	return candidates
}

// farthest finds the candidate farthest from the mean, which is the one of
// greatest selection jitter.
func farthest(candidates []candidate) (index int) {
	var meanS float64
	for _, c := range candidates {
		meanS += c.offsetS / float64(len(candidates))
	}
	for i, c := range candidates {
		if math.Abs(c.offsetS-meanS) > math.Abs(candidates[index].offsetS-meanS) {
			index = i
		}
	}
	return index
}

// selectionJitterS is the RMS distance from one candidate to the others.
func selectionJitterS(candidates []candidate, index int) float64 {
	var squares float64
	for _, c := range candidates {
		squares += square(c.offsetS - candidates[index].offsetS)
	}
	return math.Sqrt(squares / float64(len(candidates)-1))
}
