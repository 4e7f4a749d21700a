package clock

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/sources/ntp/simnet"
)

var epoch = time.Date(2027, 3, 9, 12, 0, 0, 0, time.UTC)

// simKernel is a system clock behind adjtimex, as Linux documents it. No test
// reaches the real one.
type simKernel struct {
	crystalPPM float64
	trueS      float64 // at the start of the present second
	gainedS    float64 // by both clocks, until then
	steppedS   float64 // by the wall clock alone
	pendingS   float64 // of a slew, which the kernel deals out at the start of each second
	dealtS     float64 // to the present second
	timex      unix.Timex
	steps      int
	refusal    error
}

func (k *simKernel) adjtimex(request *unix.Timex) (int, error) {
	switch modes := request.Modes; {
	case modes != 0 && k.refusal != nil:
		return 0, k.refusal
	case modes == unix.ADJ_OFFSET_SINGLESHOT:
		k.pendingS = float64(request.Offset) / 1e6
	case modes == unix.ADJ_SETOFFSET && (request.Time.Usec < 0 || request.Time.Usec >= 1e6):
		return 0, unix.EINVAL
	case modes == unix.ADJ_SETOFFSET:
		k.steppedS += float64(request.Time.Sec) + float64(request.Time.Usec)/1e6
		k.pendingS = 0
		k.steps++
	case modes&unix.ADJ_FREQUENCY != 0:
		k.timex = *request
	case modes&unix.ADJ_STATUS != 0:
		k.timex.Status = request.Status
	}
	request.Freq = k.timex.Freq
	return 0, nil
}

func (k *simKernel) errorPPM() float64 { return k.crystalPPM + float64(k.timex.Freq)/65536 }

func (k *simKernel) gainedBy(trueS float64) float64 {
	return k.gainedS + (k.errorPPM()/1e6+k.dealtS)*(trueS-k.trueS)
}

func (k *simKernel) offsetS() float64 { return -k.gainedS - k.steppedS }

func (k *simKernel) nextSecond() {
	k.gainedS, k.trueS = k.gainedBy(k.trueS+1), k.trueS+1
	k.dealtS = clamp(k.pendingS, 500e-6)
	k.pendingS -= k.dealtS
}

func (k *simKernel) Host(trueS float64) measure.HostTime {
	monoNs := int64((trueS + k.gainedBy(trueS)) * 1e9)
	return measure.HostTime{WallNs: epoch.UnixNano() + monoNs + int64(k.steppedS*1e9), MonoNs: monoNs}
}

func (k *simKernel) UTC(trueS float64) (int64, uint8) { return epoch.UnixNano() + int64(trueS*1e9), 0 }

// steering opens outputs that steer k, and gathers their notices.
func steering(t *testing.T, k *simKernel, allowBigStep bool) (*Outputs, *[]string) {
	t.Helper()
	var notices []string
	options := Options{Discipline: true, Live: true, AllowBigStep: allowBigStep}
	options.Notify = func(line string) { notices = append(notices, line) }
	outputs, err := open(options, func() (kernel, error) { return adjtimex(k.adjtimex), nil })
	if err != nil {
		t.Fatal(err)
	}
	return outputs, &notices
}

// loop is a simulated host that the real estimators and the real steerer keep on time.
type loop struct {
	*simKernel
	outputs *Outputs
	network *simnet.Network
	client  *ntp.Client
	radio   *hostclock.Clock
	random  *rand.Rand
	onAir   bool
}

func newLoop(t *testing.T, k *simKernel, servers ...simnet.Server) *loop {
	t.Helper()
	l := &loop{simKernel: k, network: simnet.New(k, 64, 1, servers...), random: rand.New(rand.NewPCG(1, 2))}
	var err error
	if l.client, err = ntp.New(ntp.Config{Peers: l.network.Names()}); err != nil {
		t.Fatal(err)
	}
	l.radio = hostclock.New(hostclock.Config{Latency: new(time.Duration)}, l.client)
	l.outputs, _ = steering(t, k, false)
	return l
}

// run returns the host clock's greatest offset over that many seconds.
func (l *loop) run(seconds int) (worstS float64) {
	const wanderPPM = 0.001 // each second
	for range seconds {
		if l.onAir {
			l.radio.Arrival(l.trueS, l.outputs.Unsteered(l.Host(l.trueS+50e-6*l.random.ExpFloat64())))
			l.radio.Fix(radio.Fix{
				StreamS: l.trueS + 20e-6*l.random.NormFloat64(), UTC: epoch.Add(time.Duration(l.trueS) * time.Second),
				ErrorS: 50e-6, Heard: true, Qualified: true,
			})
		}
		for x, _, ok := l.network.Next(l.trueS + 0.5); ok; x, _, ok = l.network.Next(l.trueS + 0.5) {
			next, _ := l.client.Add(l.outputs.UnsteeredExchange(x))
			l.network.Advise(next)
		}
		if joint, ok := l.radio.Joint(l.outputs.Unsteered(l.Host(l.trueS + 0.5))); ok {
			l.outputs.Steer(joint)
		}
		l.nextSecond()
		l.crystalPPM += wanderPPM * l.random.NormFloat64()
		worstS = max(worstS, math.Abs(l.offsetS()))
	}
	return worstS
}

func TestTheHostClockSettlesAndStays(t *testing.T) {
	three := []simnet.Server{simnet.Right("a"), simnet.Right("b"), simnet.Right("c")}
	liar := simnet.Right("liar")
	liar.ErrorS = 0.5
	for name, c := range map[string]struct {
		onAir   bool
		servers []simnet.Server
		offsetS float64
		steps   int
		withinS float64
	}{
		"radio alone":          {onAir: true, withinS: 200e-6},
		"radio, 3.7 s behind":  {onAir: true, offsetS: 3.7, steps: 1, withinS: 200e-6},
		"NTP alone":            {servers: three, withinS: 1e-3},
		"NTP, 3.7 s ahead":     {servers: three, offsetS: -3.7, steps: 1, withinS: 1e-3},
		"radio and NTP":        {onAir: true, servers: three, withinS: 1e-3},
		"radio outvotes a lie": {onAir: true, servers: []simnet.Server{three[0], liar}, withinS: 1e-3},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLoop(t, &simKernel{crystalPPM: 50, steppedS: -cmp.Or(c.offsetS, 0.1)}, c.servers...)
			l.onAir = c.onAir
			l.run(1800)
			worstS := l.run(2 * 3600)
			t.Logf("within %.0f µs, ending %.3f ppm off", worstS*1e6, l.errorPPM())
			if worstS > c.withinS || math.Abs(l.errorPPM()) > 1 || l.steps != c.steps {
				t.Errorf("%d steps; want %d, within %.0f µs and 1 ppm", l.steps, c.steps, c.withinS*1e6)
			}
		})
	}
}

func TestTheClockCoastsWithoutASource(t *testing.T) {
	l := newLoop(t, &simKernel{crystalPPM: -80})
	l.onAir = true
	l.run(3600)
	l.onAir = false
	if worstS := l.run(3600); worstS > 2e-3 {
		t.Errorf("off by %.1f ms after an hour, in which the bare crystal loses 288 ms", worstS*1e3)
	}
}

// steerAt gives the outputs one offset, that many seconds into the run.
func steerAt(o *Outputs, k *simKernel, atS, offsetS float64) {
	for k.trueS < atS {
		k.nextSecond()
	}
	at := o.Unsteered(k.Host(atS))
	o.Steer(hostclock.Reference{At: at, OffsetS: offsetS + float64(k.Host(atS).WallNs-at.WallNs)/1e9})
}

func TestOnlyALastingOffsetStepsARunningClock(t *testing.T) {
	k := &simKernel{}
	outputs, _ := steering(t, k, false)
	steerAt(outputs, k, 1, 0)
	steerAt(outputs, k, 100, 0.2)
	steerAt(outputs, k, 200, 0)
	for atS := 1000.0; atS < 1900; atS += 20 {
		steerAt(outputs, k, atS, -0.2)
	}
	if k.offsetS() != 0 {
		t.Fatalf("the clock moved by %v s within 900 s", -k.offsetS())
	}
	if steerAt(outputs, k, 1901, -0.2); math.Abs(k.steppedS+0.2) > 2e-6 {
		t.Errorf("stepped by %v s, want -0.2", k.steppedS)
	}
}

func TestABigStepNeedsItsFlag(t *testing.T) {
	for allow, wantS := range map[bool]float64{false: 0, true: 1.8e9} {
		k := &simKernel{}
		outputs, notices := steering(t, k, allow)
		steerAt(outputs, k, 1, 1.8e9)
		if k.steppedS != wantS || strings.Contains((*notices)[0], "--allow-big-step") == allow {
			t.Errorf("allowed %v: stepped by %v s and said %q", allow, k.steppedS, *notices)
		}
	}
}

func TestSteeringStopsForGoodWhenItCannotWork(t *testing.T) {
	for want, upset := range map[string]func(*simKernel){
		"another program": func(k *simKernel) { k.timex.Freq += 65536 },
		"not permitted":   func(k *simKernel) { k.refusal = unix.EPERM },
	} {
		k := &simKernel{}
		outputs, notices := steering(t, k, false)
		steerAt(outputs, k, 1, 0)
		upset(k)
		before := k.timex
		steerAt(outputs, k, 100, 0.01)
		k.refusal = nil
		steerAt(outputs, k, 200, 0.01)
		if err := outputs.Close(); err != nil || k.timex != before || k.pendingS != 0 {
			t.Errorf("%s: the clock was touched afterwards (%v)", want, err)
		}
		if len(*notices) != 2 || !strings.Contains((*notices)[1], want) {
			t.Errorf("said %q, want %q once", *notices, want)
		}
	}
}

func TestTheKernelLearnsOfLeapsAndOfTheEnd(t *testing.T) {
	k := &simKernel{timex: unix.Timex{Status: unix.STA_UNSYNC}}
	outputs, _ := steering(t, k, false)
	var statuses []int32
	for i, leap := range []uint8{1, 2, 0} {
		outputs.Steer(hostclock.Reference{At: k.Host(100 * float64(i)), Leap: leap})
		statuses = append(statuses, k.timex.Status)
	}
	err := outputs.Close()
	statuses = append(statuses, k.timex.Status)
	if want := []int32{unix.STA_INS, unix.STA_DEL, 0, unix.STA_UNSYNC}; err != nil || !slices.Equal(statuses, want) {
		t.Errorf("statuses %v (%v), want %v", statuses, err, want)
	}
}
