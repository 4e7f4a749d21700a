package radio

// Window is the taper of a lane's matched filter.
type Window uint8

// The windows. In white noise they cost 0, 1.8 and 3.0 dB.
const (
	Rectangular Window = iota
	Hann
	BlackmanHarris

	windows = 3
)

func (w Window) String() string { return [...]string{"rect", "hann", "blackman-harris"}[w] }

// BandPass is a lane's optional band-pass.
type BandPass uint8

// The band-passes.
const (
	BandOff    BandPass = iota
	BandWide            // 800-1400 Hz
	BandNarrow          // 950-1050 Hz, which hides WWVH

	bandPasses = 3
)

func (b BandPass) String() string { return [...]string{"off", "800-1400", "950-1050"}[b] }

// LaneConfig is the settings of one lane.
type LaneConfig struct {
	HighPassOrder int // 0 (off), 2 or 4
	BandPass      BandPass
	Window        Window
	Gate          bool
}

// Lanes is the number of lanes: A is 0 and B is 1.
const Lanes = 2

// DefaultLanes returns order 2 in lane A and order 4 in lane B.
func DefaultLanes() [Lanes]LaneConfig {
	return [Lanes]LaneConfig{{HighPassOrder: 2, Gate: true}, {HighPassOrder: 4, Gate: true}}
}

// NextOrder returns c with the next high-pass order: off, 2, 4, off.
func (c LaneConfig) NextOrder() LaneConfig {
	c.HighPassOrder = (c.HighPassOrder + 2) % 6
	return c
}

// NextBandPass returns c with the next band-pass.
func (c LaneConfig) NextBandPass() LaneConfig {
	c.BandPass = (c.BandPass + 1) % bandPasses
	return c
}

// NextWindow returns c with the next window.
func (c LaneConfig) NextWindow() LaneConfig {
	c.Window = (c.Window + 1) % windows
	return c
}
