package stability

// Monitor follows one clock against its reference, from a series of offsets.
type Monitor struct{}

// NewRadioMonitor returns a Monitor for one offset a second. It picks the
// baseline of its rates from each offset's noise.
func NewRadioMonitor() *Monitor { return &Monitor{} }

// NewHostMonitor returns a Monitor for offsets at any interval, as NTP gives them.
func NewHostMonitor() *Monitor { return &Monitor{} }

// Add takes the offset (true minus local) measured at local time localS, with
// the standard deviation that detector noise alone gives it. Seconds may be missing.
func (m *Monitor) Add(localS, offsetS, noiseS float64) {}

// Step says that later offsets do not continue the earlier ones, as after lost
// samples or a stepped clock. The clock's rate is unchanged.
func (m *Monitor) Step() {}

// Suggestions returns the timing window's advice without allocating.
func (m *Monitor) Suggestions() (lock, holdover bool) { return false, false }

// Status returns the measurements for display.
func (m *Monitor) Status() Status { return Status{} }
