package session

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"
)

// Panic is a panic that was caught, so that the terminal could be restored and
// the recording closed before it is shown.
type Panic struct {
	Message string
	Stack   []byte
}

func (p *Panic) Error() string { return "internal error: " + p.Message }

// guard returns work's error, or its panic as one.
func guard(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &Panic{Message: fmt.Sprint(value), Stack: debug.Stack()}
		}
	}()
	return work()
}

// workers is a group of goroutines whose context ends with the first failure.
// Unlike an errgroup it catches panics, and gives up on one that does not stop.
type workers struct {
	ctx     context.Context
	cancel  context.CancelFunc
	results []chan error
}

func newWorkers(ctx context.Context) *workers {
	w := &workers{}
	w.ctx, w.cancel = context.WithCancel(ctx)
	return w
}

func (w *workers) start(work func(context.Context) error) {
	result := make(chan error, 1)
	w.results = append(w.results, result)
	go func() {
		err := guard(func() error { return work(w.ctx) })
		result <- err
		if err != nil {
			w.cancel()
		}
	}()
}

// stop ends the workers and returns a failure, if there was one.
func (w *workers) stop(grace time.Duration) (failure error) {
	w.cancel()
	deadline := time.Now().Add(grace)
	for _, result := range w.results {
		select {
		case err := <-result:
			if failure == nil {
				failure = err
			}
		case <-time.After(time.Until(deadline)):
		}
	}
	return failure
}
