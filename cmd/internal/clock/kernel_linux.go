package clock

import (
	"fmt"
	"math"
	"os"

	"golang.org/x/sys/unix"

	"tickscope/engine/hostclock"
)

const timexUnitsPerPPM = 1 << 16

// adjtimex is the kernel interface on top of the system call of that name.
type adjtimex func(*unix.Timex) (state int, err error)

func openSystemClock() (kernel, error) {
	if err := checkMaySteer(os.DirFS("/proc")); err != nil {
		return nil, err
	}
	return adjtimex(unix.Adjtimex), nil
}

func (call adjtimex) frequencyPPM() (float64, error) {
	var request unix.Timex
	err := call.do("read", &request)
	return float64(request.Freq) / timexUnitsPerPPM, err
}

// adjust slews as adjtime does, and not by a change of frequency, so that the
// slew ends by itself if this program is killed.
func (call adjtimex) adjust(frequencyPPM, slewS float64, ref hostclock.Reference) error {
	request := unix.Timex{Modes: unix.ADJ_FREQUENCY | unix.ADJ_STATUS | unix.ADJ_ESTERROR | unix.ADJ_MAXERROR}
	request.Status = [...]int32{0, unix.STA_INS, unix.STA_DEL}[ref.Leap]
	setLong(&request.Freq, frequencyPPM*timexUnitsPerPPM)
	setLong(&request.Esterror, ref.ErrorS*1e6)
	setLong(&request.Maxerror, (ref.ErrorS+math.Abs(ref.OffsetS))*1e6)
	if err := call.do("set the frequency of", &request); err != nil {
		return err
	}
	request = unix.Timex{Modes: unix.ADJ_OFFSET_SINGLESHOT}
	setLong(&request.Offset, slewS*1e6)
	return call.do("slew", &request)
}

func (call adjtimex) step(offsetS float64) error {
	// The kernel wants whole seconds rounded down, and a fraction that is not negative.
	wholeS := math.Floor(offsetS)
	request := unix.Timex{Modes: unix.ADJ_SETOFFSET}
	setLong(&request.Time.Sec, wholeS)
	setLong(&request.Time.Usec, math.Floor((offsetS-wholeS)*1e6))
	return call.do("step", &request)
}

func (call adjtimex) release() error {
	return call.do("release", &unix.Timex{Modes: unix.ADJ_STATUS, Status: unix.STA_UNSYNC})
}

func (call adjtimex) do(action string, request *unix.Timex) error {
	if _, err := call(request); err != nil {
		return fmt.Errorf("%s the system clock: %w", action, err)
	}
	return nil
}

// setLong stores a value in a C long, whose size depends on the architecture.
func setLong[T int32 | int64](field *T, value float64) { *field = T(math.Round(value)) }
