package rtl

// tunerType is librtlsdr's number for a tuner chip.
type tunerType uint32

const r828d tunerType = 6

// tunerChip is a tuner's name, and its gain steps in tenths of a dB.
type tunerChip struct {
	name  string
	gains []int
}

var r82xxGains = []int{
	0, 9, 14, 27, 37, 77, 87, 125, 144, 157, 166, 197, 207, 229, 254,
	280, 297, 328, 338, 364, 372, 386, 402, 421, 434, 439, 445, 480, 496,
}

var tunerChips = map[tunerType]tunerChip{
	1:     {"E4000", []int{-10, 15, 40, 65, 90, 115, 140, 165, 190, 215, 240, 290, 340, 420}},
	2:     {"FC0012", []int{-99, -40, 71, 179, 192}},
	3:     {"FC0013", []int{-99, -73, -65, -63, -60, -58, -54, 58, 61, 63, 65, 67, 68, 70, 71, 179, 181, 182, 184, 186, 188, 191, 197}},
	4:     {"FC2580", nil},
	5:     {"R820T", r82xxGains},
	r828d: {"R828D", r82xxGains},
}

func (t tunerType) String() string {
	if chip, ok := tunerChips[t]; ok {
		return chip.name
	}
	return "unknown tuner"
}

func (t tunerType) gainsDB() (steps []float64) {
	for _, tenths := range tunerChips[t].gains {
		steps = append(steps, float64(tenths)/10)
	}
	return steps
}
