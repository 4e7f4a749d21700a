package simnet

import (
	"math"
	"math/rand/v2"

	"tickscope/engine/ntp"
)

// Server is a simulated NTP server and the path to it.
type Server struct {
	Name    string
	ErrorS  float64 // how far its clock is ahead of UTC
	DelayS  float64 // the least round trip, half each way
	JitterS float64 // the mean of an exponential delay, added each way
	Loss    float64 // the share of polls with no reply
	Faults  []Fault
}

// Fault is something that goes wrong with a server for a while.
type Fault struct {
	Kind          FaultKind
	FromS, UntilS float64 // true seconds since the start; an UntilS of 0 is for ever
	SizeS         float64 // of Wrong, Queue and Detour
}

// FaultKind says what goes wrong.
type FaultKind uint8

// The faults.
const (
	Dead           FaultKind = iota // no reply
	Wrong                           // its clock is SizeS further ahead
	Queue                           // requests wait SizeS on average, as behind an upload
	Detour                          // the route is SizeS longer, half each way
	Unsynchronized                  // it says that it has no time
	Deny                            // it sends the DENY kiss
	Rate                            // it sends the RATE kiss
	Erratic                         // one reply in four has a wild time or a negative delay
)

const (
	turnaroundS     = 20e-6 // from a request's arrival to its reply
	waitS           = 2     // for a reply that never comes
	precisionS      = 1.0 / (1 << 24)
	rootDispersionS = 50e-6
	wildS           = 7 // the size of an erratic server's errors, as seen on real ones
	leapUnknown     = 3
)

// Right returns a good server some 20 ms away.
func Right(name string) Server { return Server{Name: name, DelayS: 0.020, JitterS: 200e-6} }

// Jittery returns a right server behind a congested path.
func Jittery(name string) Server {
	return Server{Name: name, DelayS: 0.060, JitterS: 0.008, Loss: 0.03}
}

// With returns s with one more fault.
func (s Server) With(fault Fault) Server {
	s.Faults = append(s.Faults[:len(s.Faults):len(s.Faults)], fault)
	return s
}

// conditions are what one poll meets.
type conditions struct {
	outS, backS float64
	errorS      float64
	heldS       float64 // a false addition to the time for which the server held the request
	lost        bool
	noTime      bool
	kiss        string
}

func (s *Server) conditionsAt(trueS float64, r *rand.Rand) conditions {
	c := conditions{
		outS:   s.DelayS/2 + s.JitterS*r.ExpFloat64(),
		backS:  s.DelayS/2 + s.JitterS*r.ExpFloat64(),
		errorS: s.ErrorS,
		lost:   r.Float64() < s.Loss,
	}
	for _, f := range s.Faults {
		if trueS >= f.FromS && (trueS < f.UntilS || f.UntilS == 0) {
			c.suffer(f, r)
		}
	}
	return c
}

func (c *conditions) suffer(f Fault, r *rand.Rand) {
	switch f.Kind {
	case Dead:
		c.lost = true
	case Wrong:
		c.errorS += f.SizeS
	case Queue:
		c.outS += f.SizeS * (0.5 + r.Float64())
	case Detour:
		c.outS, c.backS = c.outS+f.SizeS/2, c.backS+f.SizeS/2
	case Unsynchronized:
		c.noTime = true
	case Deny:
		c.kiss = "DENY"
	case Rate:
		c.kiss = "RATE"
	case Erratic:
		switch r.IntN(8) {
		case 0:
			c.errorS += wildS * r.NormFloat64()
		case 1:
			c.heldS = wildS
		}
	}
}

// exchange returns the poll sent at trueS, and the true time at which it ends.
func (s *Server) exchange(clock Clock, trueS float64, r *rand.Rand) (x ntp.Exchange, endS float64) {
	c := s.conditionsAt(trueS, r)
	x = ntp.Exchange{Peer: s.Name, Sent: clock.Host(trueS)}
	endS = trueS + c.outS + turnaroundS + c.backS
	switch {
	case c.lost:
		x.Missed, x.Failure, endS = true, "no reply", trueS+waitS
	case c.noTime || c.kiss != "":
		x.Leap, x.Kiss, x.RefID = leapUnknown, c.kiss, c.kiss
	default:
		utcNs, leap := clock.UTC(trueS + c.outS)
		x.ServerReceivedNs = utcNs + nanoseconds(c.errorS)
		x.ServerSentNs = x.ServerReceivedNs + nanoseconds(turnaroundS+c.heldS)
		x.Leap, x.Stratum, x.RefID = leap, 1, "SIM"
		x.PrecisionS, x.RootDispersionS = precisionS, rootDispersionS
	}
	x.Received = clock.Host(endS)
	return x, endS
}

func nanoseconds(s float64) int64 { return int64(math.Round(s * 1e9)) }
