package file

import (
	"bytes"
	"context"
	"errors"
	"io"
	"testing"
	"testing/synctest"
	"time"

	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/receiver"
)

var rawAudio = Options{Format: "s16", RateHz: 8000}

func TestOnlyAPipeThatKeepsToRealTimeIsLive(t *testing.T) {
	const blocks, blockBytes = 600, 1601 // a tenth of a second, and half a sample
	for name, test := range map[string]struct {
		every          func(block int) time.Duration
		atFirst, atEnd receiver.Kind
	}{
		"a sound card": {func(int) time.Duration { return 100 * time.Millisecond }, receiver.Live, receiver.Live},
		"a file":       {func(int) time.Duration { return 0 }, receiver.Recording, receiver.Recording},
		"a download":   {func(block int) time.Duration { return time.Duration(max(0, 30-block)) * 10 * time.Millisecond }, receiver.Live, receiver.Recording},
	} {
		synctest.Test(t, func(t *testing.T) {
			r, w := io.Pipe()
			go func() {
				for block := range blocks {
					time.Sleep(test.every(block))
					_, _ = w.Write(bytes.Repeat([]byte{1}, blockBytes))
				}
				w.Close()
			}()
			source, err := openPiped(t.Context(), r, "-", rawAudio, parse)
			got := play(t, source, err)
			stamped := got.chunks[len(got.chunks)-1].Block.Arrival.Known()
			if got.Kind != test.atFirst || source.Info().Kind != test.atEnd || stamped != (test.atEnd == receiver.Live) || len(got.values) != blocks*blockBytes/2 {
				t.Errorf("%s is of kind %d and then %d, stamped is %v, and it gives %d samples", name, got.Kind, source.Info().Kind, stamped, len(got.values))
			}
		})
	}
}

func TestWaitingOnASilentPipeCanBeCancelled(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	_, err := openPiped(ctx, r, "-", rawAudio, parse)
	if sourcetest.WantError(t, err); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
