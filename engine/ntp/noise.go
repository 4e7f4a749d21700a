package ntp

const (
	noiseMemory = 60   // replies
	noiseWarmUp = 4    // the first reply weighs as one of this many
	biasDrift   = 0.05 // the share of the noise that stays in the peer's bias from poll to poll
)

// serverNoise learns the scatter of a peer's offsets that their delays do not
// explain: a coarse or wandering clock at the server, or a route that flaps.
type serverNoise struct {
	variance float64 // s²
	count    int
	weight   float64 // the mean inverse of the variance that the delays do explain
}

// learn takes one reply's squared error in units of its expected variance, which
// was total, and of which its delay explained path. It climbs the likelihood.
func (n *serverNoise) learn(surprise, path, total float64) {
	n.count = min(n.count+1, noiseMemory)
	n.weight += (1/path - n.weight) / float64(n.count)
	usual := n.variance + 1/n.weight
	// A reply that was expected to be poor says little about a small addition.
	step := min(total, square(usual)/total) / float64(n.count+noiseWarmUp-1)
	n.variance = max(n.variance+step*(min(surprise, maxSurprise)-1), 0)
}
