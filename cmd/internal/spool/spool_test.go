package spool

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"testing"
	"testing/synctest"
	"time"
)

func TestAReaderThatPausesHoldsNothingUpAndLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, writer := io.Pipe()
		s := New(t.Context(), writer)
		var want bytes.Buffer
		for i := range 100_000 {
			fmt.Fprintln(io.MultiWriter(s, &want), "line", i)
		}
		time.Sleep(time.Hour)
		go func() { writer.CloseWithError(s.Close()) }()
		if got, err := io.ReadAll(reader); err != nil || !bytes.Equal(got, want.Bytes()) {
			t.Errorf("read %d of %d bytes: %v", len(got), want.Len(), err)
		}
	})
}

func TestTheQueueIsBoundedAndAnInterruptEndsTheWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, writer := io.Pipe()
		defer reader.Close()
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		s, block := New(ctx, writer), make([]byte, 1<<10)
		var total int
		var err error
		for ; err == nil; total += len(block) {
			_, err = s.Write(block)
		}
		if !errors.Is(err, ErrStalled) || !errors.Is(s.Close(), ErrStalled) || total > 2*(maxQueued+len(block)) {
			t.Errorf("took %d bytes, then gave %v", total, err)
		}
		if deadline, _ := ctx.Deadline(); time.Since(deadline) > 2*grace {
			t.Errorf("gave up %v after the interrupt", time.Since(deadline))
		}
	})
}

func TestLinesThatComeLongAfterAnInterruptAreWritten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		var got bytes.Buffer
		s := New(ctx, &got)
		cancel()
		time.Sleep(10 * grace)
		fmt.Fprintln(s, "summary")
		if err := s.Close(); err != nil || got.String() != "summary\n" {
			t.Errorf("got %q, %v", got.String(), err)
		}
	})
}

func TestTheReadersErrorComesBack(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	s := New(t.Context(), writer)
	fmt.Fprintln(s, "line")
	if err := s.Close(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("Close gave %v", err)
	}
	if _, err := s.Write(nil); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("Write gave %v", err)
	}
}
