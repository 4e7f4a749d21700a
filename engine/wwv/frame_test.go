package wwv

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// The frames were received off the air on 2021-08-10, and are model-labelled.
func TestFramesMatchTheBroadcast(t *testing.T) {
	for minute, want := range map[int]string{
		29: "-01010000P100100100P101001000P010000100P010000000P001001100P",
		30: "-01010000P000001100P101001000P010000100P010000000P001001100P",
	} {
		var got strings.Builder
		for _, symbol := range Frame(time.Date(2021, time.August, 10, 15, minute, 0, 0, time.UTC), Flags{DUT1Tenths: -1, DSTAtStart: true, DSTAtEnd: true}) {
			fmt.Fprint(&got, symbol)
		}
		if got.String() != want {
			t.Errorf("15:%d is\n%s, want\n%s", minute, got.String(), want)
		}
	}
}

func TestDoublesCountDUT1(t *testing.T) {
	for tenths, want := range map[int]string{0: "[]", 3: "[1 2 3]", -2: "[9 10]", -7: "[9 10 11 12 13 14 15]"} {
		var seconds []int
		for second := range 61 {
			if HasDouble(second, tenths) {
				seconds = append(seconds, second)
			}
		}
		if got := fmt.Sprint(seconds); got != want {
			t.Errorf("DUT1 %d tenths doubles %s, want %s", tenths, got, want)
		}
	}
}
