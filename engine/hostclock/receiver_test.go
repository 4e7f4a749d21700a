package hostclock_test

import (
	"fmt"
	"math"
	"testing"

	"tickscope/engine"
	"tickscope/engine/sample"
	"tickscope/sources/sim"
)

func TestSamplesLostWithoutASignGiveTheDaemonNoWrongTime(t *testing.T) {
	const (
		lossAtS, lengthS = 100.4, 260
		toleranceS       = 200e-6
	)
	for _, lostS := range []float64{0.003, 1} {
		t.Run(fmt.Sprint(lostS, " s"), func(t *testing.T) {
			signal := sim.Scenarios()[0].Signal
			signal.Path.DelayS, signal.Losses = 0, []sim.Span{{StartS: lossAtS, LengthS: lostS}}
			g, err := sim.NewGenerator(signal)
			if err != nil {
				t.Fatal(err)
			}
			e, err := engine.New(engine.DefaultConfig())
			if err != nil || e.Start(g.Format(), "") != nil {
				t.Fatal("the engine did not start: ", err)
			}
			var (
				block  sample.Block
				counts = map[bool]int{}
			)
			for g.StreamS() < lengthS {
				g.Next(&block, 800)
				// The host's clock is right, so any offset is an error.
				block.Arrival.MonoNs = int64(g.TrueS(g.StreamS()) * 1e9)
				block.Arrival.WallNs = signal.Start.UnixNano() + block.Arrival.MonoNs
				e.Samples(block)
				for _, ref := range e.References() {
					if counts[g.StreamS() > lossAtS]++; math.Abs(ref.OffsetS) > toleranceS {
						t.Errorf("at %.1f s the daemon was told %+.6f s", g.StreamS(), ref.OffsetS)
					}
				}
			}
			if counts[false] == 0 || counts[true] < 10 {
				t.Errorf("%d samples before the loss and %d after", counts[false], counts[true])
			}
		})
	}
}
