package live

import (
	"errors"
	"fmt"
	"runtime/debug"
)

// Refusal is an error after which the receiver is not asked again.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Declined is an error of Link.Tune after which the stream goes on as it was.
type Declined string

func (d Declined) Error() string { return string(d) }

// crash is a panic on one of this package's goroutines. Read raises it again,
// where the program can still restore the terminal.
type crash string

func (c crash) Error() string { return string(c) }

func guard(run func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = crash(fmt.Sprintf("%v\n%s", value, debug.Stack()))
		}
	}()
	return run()
}

func isFinal(err error) bool {
	_, refused := errors.AsType[Refusal](err)
	_, crashed := errors.AsType[crash](err)
	return refused || crashed
}
