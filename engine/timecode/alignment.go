package timecode

// Alignment says where the minutes begin among a Reader's seconds.
type Alignment struct {
	From    int // the first second that belongs to this count of minutes
	Zero    int // a second 0, before any leap second; it begins minute 0
	Leap    int // a leap second
	HasLeap bool
}

// Place returns the minute, and the second within it, of the second with an index.
func (a Alignment) Place(index int) (minute, second int) {
	count := index - a.Zero
	if a.HasLeap && index >= a.Leap {
		count--
	}
	second = (count%60 + 60) % 60
	minute = (count - second) / 60
	if a.HasLeap && index == a.Leap {
		second = 60
	}
	return minute, second
}

// Start returns the index of a minute's second 0.
func (a Alignment) Start(minute int) int {
	index := a.Zero + 60*minute
	if a.HasLeap && index >= a.Leap {
		index++
	}
	return index
}

// WithLeap returns a with a leap second at index, which would have been a second 0.
func (a Alignment) WithLeap(index int) Alignment {
	if a.HasLeap {
		a.From, a.Zero = max(a.From, a.Leap+1), a.Zero+1
	}
	a.Leap, a.HasLeap = index, true
	return a
}
