package radio

import (
	"fmt"
	"math"

	"tickscope/engine/measure"
)

const (
	leastComparedS = 20
	byChance       = 0.01 // a difference that chance gives less often than this is real

	// On the same noise two SNRs differ by a few tenths of a dB at most. Above an ample one, more is no use.
	clearGainDB, ampleSNRDB = 1.5, 20

	keptTicks = 0.95
)

// compare judges the lanes by sign tests. Both hear the same noise, so only the
// seconds on which they differ say anything.
func compare(lanes [Lanes]*laneCounts) Verdict {
	a, b := lanes[0], lanes[1]
	v := Verdict{Seconds: a.ticks + a.misses, Winner: -1}
	ticks, faults := signTest(a.alone, b.alone), signTest(a.faults, b.faults)
	if v.Seconds < leastComparedS && faults >= byChance {
		v.Explanation = fmt.Sprintf("Too early to tell: %d of %d seconds compared.", v.Seconds, leastComparedS)
		return v
	}
	v.TickChance, v.Chance497 = measure.Of(ticks), measure.Of(faults)
	winner := 0
	switch {
	case ticks < byChance && b.ticks > a.ticks, ticks >= byChance && b.faults < a.faults:
		winner = 1
	}
	won, lost, name := lanes[winner], lanes[1-winner], laneName(winner)
	gainDB := b.snrDB() - a.snrDB()
	fewerFaults := faults < byChance && won.faults < lost.faults
	switch {
	case fewerFaults:
		v.Winner, v.Cure = winner, cures(won, lost)
		outcome := "is better"
		if v.Cure {
			outcome = "cures the fault"
		}
		v.Explanation = fmt.Sprintf("Lane %s %s: %d of the 497 ms rejects against %d, and %d ticks against %d.",
			name, outcome, won.faults, lost.faults, won.ticks, lost.ticks)
	case ticks < byChance:
		v.Winner = winner
		v.Explanation = fmt.Sprintf("Lane %s is better: %d ticks against %d.", name, won.ticks, lost.ticks)
	case a.ticks+b.ticks > 0 && math.Abs(gainDB) >= clearGainDB && max(a.snrDB(), b.snrDB()) > 0 && min(a.snrDB(), b.snrDB()) < ampleSNRDB && v.Seconds >= leastComparedS:
		v.Winner = int(oneIf(gainDB > 0))
		v.Explanation = fmt.Sprintf("Lane %s is better: its ticks stand %.1f dB further above the noise.", laneName(v.Winner), math.Abs(gainDB))
	default:
		v.Explanation = "The lanes tie: they differ by no more than chance would make them."
	}
	return v
}

func laneName(lane int) string { return "AB"[lane : lane+1] }

// cures reports whether a lane removes over half of the 497 ms rejects, keeps
// the ticks, and adds no new kind of reject.
func cures(won, lost *laneCounts) bool {
	for bin, count := range won.byLength {
		if count > lost.byLength[bin] && signTest(count, lost.byLength[bin]) < byChance {
			return false
		}
	}
	return 2*won.faults < lost.faults && float64(won.ticks) >= keptTicks*float64(lost.ticks)
}

// signTest returns the chance of a split at least as uneven as a to b from a fair coin.
func signTest(a, b int) float64 {
	logFactorial := func(n int) float64 {
		v, _ := math.Lgamma(float64(n + 1))
		return v
	}
	var tail float64
	for k, n := min(a, b), a+b; k >= 0; k-- {
		term := math.Exp(logFactorial(n) - logFactorial(k) - logFactorial(n-k) - float64(n)*math.Ln2)
		if tail += term; term <= tail*1e-9 {
			break
		}
	}
	return min(1, 2*tail)
}
