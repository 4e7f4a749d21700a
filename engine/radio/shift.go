package radio

// shiftMeter measures how far a sideband receiver shifts every tone.
type shiftMeter struct {
	hz float64
}
