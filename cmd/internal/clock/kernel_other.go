//go:build !linux

package clock

import "errors"

func openSystemClock() (kernel, error) {
	return nil, errors.New("only Linux's clock can be steered; feed a time daemon with --refclock instead")
}
