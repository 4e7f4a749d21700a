package tune

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"tickscope/engine/sample"
	"tickscope/sources/receiver"
	"tickscope/sources/sim"
)

// narrow is a receiver that cannot tune above 20 MHz.
type narrow struct{ *sim.Receiver }

func (n narrow) Tune(t receiver.Tuning) error {
	if t.StationHz > 20e6 {
		return errors.New("out of range")
	}
	return n.Receiver.Tune(t)
}

func TestScanRanksTheBandsWhateverTheGainWas(t *testing.T) {
	r := newReceiver(t, sim.Dongle{GainDB: 49.6, SkyDB: 25}, func(s *sim.Scenario) { s.BandsDB = [6]float64{-8, 10, -90, 20, 0, 0} })
	bands, err := NewSurvey(narrow{r}, func(string, float64) {}).Scan(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []struct{ hz, dbHz float64 }{{15e6, 57.8}, {5e6, 47.8}, {20e6, 37.8}, {2.5e6, 29.8}} {
		if got := bands[i]; got.StationHz != want.hz || math.Abs(got.CarrierDBHz.V-want.dbHz) > 1 {
			t.Errorf("rank %d is %+v, want %+v", i+1, got, want)
		}
	}
	if dead, refused := bands[4], bands[5]; dead.Heard() || dead.StationHz != 10e6 || refused.Refusal == "" || refused.Clipped.OK {
		t.Errorf("the last two are %+v and %+v", dead, refused)
	}
}

func TestTicksOutrankABareCarrier(t *testing.T) {
	bands := []Band{{StationHz: 25e6, CarrierDBHz: decibels(1e7)}, {StationHz: 5e6, CarrierDBHz: decibels(1e5), Ticks: [2]int{0, 8}}}
	if rank(bands); bands[0].StationHz != 5e6 {
		t.Errorf("got %+v", bands)
	}
}

func TestCancelledScanIsRestored(t *testing.T) {
	r := newReceiver(t, sim.Dongle{GainDB: 49.6, SkyDB: 25}, unchanged)
	want := r.Tuning()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	survey := NewSurvey(r, func(string, float64) {
		if r.Tuning().GainDB != want.GainDB {
			cancel()
		}
	})
	if _, err := survey.Scan(ctx); !errors.Is(err, context.Canceled) || r.Tuning().StationHz == want.StationHz {
		t.Fatalf("got %v on %+v", err, r.Tuning())
	}
	if err := survey.Restore(); err != nil || r.Tuning() != want {
		t.Errorf("got %v and %+v, want %+v", err, r.Tuning(), want)
	}
}

func TestAScanOfAReceiverThatDoesNotMoveEndsAndSaysSo(t *testing.T) {
	r := newReceiver(t, sim.Dongle{GainDB: 28}, unchanged)
	want := r.Tuning()
	elsewhere := receiver.Chunk{Format: sample.Format{RateHz: 10, StationHz: 7e6}, Block: sample.Block{F32: make([]float32, 10)}}
	scan := NewScan(r)
	for range 200 {
		scan.Add(&elsewhere)
	}
	if scan.Running() || scan.Best().OK || r.Tuning() != want || !strings.Contains(scan.Summary(), errStayed.Error()) {
		t.Errorf("got %q on %+v", scan.Summary(), r.Tuning())
	}
}
