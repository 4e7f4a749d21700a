package main

import (
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

func TestAShortSoakCrossesTheLeapSecond(t *testing.T) {
	var out strings.Builder
	if err := (options{Hours: 0.07, Seed: 1}).run(t.Context(), &out); err != nil {
		t.Errorf("%v\n%s", err, out.String())
	}
}

func TestWatchNamesEachFault(t *testing.T) {
	for want, spoil := range map[string]func(*radio.Status){
		"":           func(*radio.Status) {},
		"wrong time": func(s *radio.Status) { s.Clock.UTC = s.Clock.UTC.Add(6 * time.Millisecond) },
		"epoch":      func(s *radio.Status) { s.Seconds[0].TS += 0.006 },
		"stuck":      func(s *radio.Status) { s.State = radio.Tentative },
	} {
		w, err := newWatch(scenario(3600, 1), io.Discard)
		if err != nil {
			t.Fatal(err)
		}
		const atS = 1000
		status := radio.Status{
			TS: atS, State: radio.Locked, Clock: radio.Clock{Known: true, UTC: w.truth.ReceivedUTC(wwv.WWV, atS)},
			Seconds: []radio.Second{{TS: w.truth.Seconds(wwv.WWV, atS-1, atS)[0].StreamS}},
		}
		spoil(&status)
		w.ntpS = atS
		if w.look(&status); len(w.faults) != min(len(want), 1) || want != "" && w.faults[want] != 1 {
			t.Errorf("got %v, want %q", w.faults, want)
		}
	}
}

func TestLinkAccountsForWhatItDrops(t *testing.T) {
	w, err := newWatch(scenario(3600, 1), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	l, restarts := w.link, 0
	l.readS = reconnect.StartS - 1
	for range 300 {
		var chunk receiver.Chunk
		if err := l.Read(t.Context(), &chunk); err != nil {
			t.Fatal(err)
		}
		if chunk.Start && chunk.Gap != "" {
			restarts++
		}
	}
	before, after := reconnect.StartS-0.1, reconnect.StartS+0.1
	if restarts != 1 || l.receiverS(before) != before || math.Abs(l.receiverS(after)-after-reconnect.LengthS) > 0.021 {
		t.Errorf("%d restarts, and jumps %v", restarts, l.jumps)
	}
}
