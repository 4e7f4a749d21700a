package report

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"tickscope/cmd/internal/testkit"
	"tickscope/engine"
	"tickscope/engine/hostclock"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/radio"
	"tickscope/engine/wwv"
	"tickscope/sources/receiver"
)

var (
	someUTC = time.Date(2021, time.August, 10, 15, 28, 7, 780_700_400, time.UTC)
	dongle  = receiver.Info{Name: "rtlsdr:0", Detail: "Blog V4"}
)

// everyEvent returns one event of each kind.
func everyEvent() (events []engine.Event) {
	for i, e := range []radio.Event{
		{Kind: radio.Tick, Number: 29, SNRDB: 31.26, IntervalS: measure.Of(1.000004), MeanIntervalS: measure.Of(1), ErrorUs: measure.Of(4)},
		{Kind: radio.Marker, Station: wwv.WWVH},
		{Kind: radio.Reject, Reject: radio.OutsideGate, DurMs: 497.2},
		{Kind: radio.Gate, HalfWidthMs: 15, Reason: "ticks"},
		{Kind: radio.NewState, State: radio.Locked},
		{Kind: radio.Time, UTC: someUTC},
		{Kind: radio.TimeLost, Reason: "the code disagrees"},
		{Kind: radio.Gap, Reason: "reconnected"},
	} {
		events = append(events, engine.Event{Radio: e, TS: 30.125 + float64(i)})
	}
	return append(events, engine.Event{IsNTP: true, TS: 40, NTP: ntp.Estimate{OffsetS: -0.0032, ErrorS: 4e-5, MaxErrorS: 0.004, SystemPeer: "a.lan"}})
}

// allMeasured returns a snapshot in which nothing that is reported is missing.
func allMeasured() *engine.Snapshot {
	one := measure.Of(1)
	s := &engine.Snapshot{HasRadio: true, UTCAtStart: someUTC, Advice: engine.Advice{Cause: engine.Healthy, Text: "Lower the gain (-) or sweep it (s)."}}
	s.Front.StationHz, s.Front.CarrierDBHz, s.Front.LevelDBFS, s.Front.Clipped = one, one, one, one
	s.Radio = radio.Status{
		TS: 120, State: radio.Locked, TickRate: one, ClockPPM: measure.Of(12.4), ClockErrPPM: measure.Of(0.02),
		Gate:    radio.GateStatus{On: true, HalfWidthMs: 15},
		Clock:   radio.Clock{Known: true, UTC: someUTC.Add(2 * time.Minute), DUT1S: measure.Of(-0.1), FlagsKnown: true},
		Verdict: radio.Verdict{Winner: 1, TickChance: one, Chance497: measure.Of(3e-9), Explanation: "B is better."},
	}
	s.Radio.Stations[wwv.WWV] = radio.StationStatus{Heard: true, Ticks: 114, SNRDB: measure.Of(31)}
	s.Radio.Lanes[0] = radio.LaneStatus{Ticks: 114, SNRDB: one, JitterUs: one, Rejects: [radio.RejectReasons]int{radio.TooLong: 42}, Rejects497: 40}
	s.Radio.Lanes[1] = radio.LaneStatus{Ticks: 114, SNRDB: one, JitterUs: one, Rejects497: 10}
	s.Host = hostclock.Status{
		OffsetS: measure.Of(0.0039), ErrorS: measure.Of(1e-4), MaxErrorS: measure.Of(0.02),
		MeasuredLatencyS: measure.Of(0.0007), Agreement: hostclock.Agree,
	}
	s.NTP = ntp.Status{Known: true, Estimate: ntp.Estimate{OffsetS: 0.0032, ErrorS: 4e-5, MaxErrorS: 0.004}, HostPPM: one}
	s.NTP.Peers = []ntp.PeerStatus{{
		Name: "a.lan", State: ntp.System, Reason: "the nearest", RefID: "GPS",
		Stratum: one, OffsetS: one, DelayS: one, JitterS: one, FilterGainDB: one,
	}}
	return s
}

// written returns what a Log makes of events, and of a summary unless s is nil.
func written(t rapid.TB, open func(io.Writer) Log, events []engine.Event, s *engine.Snapshot, source receiver.Info) string {
	t.Helper()
	var out strings.Builder
	log := open(&out)
	for _, event := range events {
		if err := log.Event(event); err != nil {
			t.Fatal(err)
		}
	}
	if s != nil {
		if err := log.Summary(s, source); err != nil {
			t.Fatal(err)
		}
	}
	return out.String()
}

func asJSON(w io.Writer) Log    { return NewJSON(w) }
func asCSV(w io.Writer) Log     { return NewCSV(w) }
func asText(w io.Writer) Log    { return NewText(w, false) }
func asVerbose(w io.Writer) Log { return NewText(w, true) }

func wantOutput(t *testing.T, got, want string) {
	t.Helper()
	if got != strings.TrimPrefix(want, "\n") {
		t.Errorf("got:\n%s\nwant:%s", got, want)
	}
}

func TestEventsAsJSON(t *testing.T) {
	wantOutput(t, written(t, asJSON, everyEvent(), nil, dongle), `
{"event":"tick","t_s":30.125000,"station":"WWV","snr_db":31.26,"error_us":4.00}
{"event":"marker","t_s":31.125000,"station":"WWVH","hour":false}
{"event":"reject","t_s":32.125000,"reason":"outside the gate","dur_ms":497.20}
{"event":"gate","t_s":33.125000,"half_width_ms":15.00,"source":"ticks"}
{"event":"state","t_s":34.125000,"state":"LOCKED"}
{"event":"time","t_s":35.125000,"utc":"2021-08-10T15:28:07.780700Z"}
{"event":"time_lost","t_s":36.125000,"reason":"the code disagrees"}
{"event":"gap","t_s":37.125000,"reason":"reconnected"}
{"event":"ntp","t_s":40.000000,"offset_s":-0.003200000,"error_s":0.000040000,"max_error_s":0.004000000,"system_peer":"a.lan"}
`)
}

func TestEventsAndSummaryAsText(t *testing.T) {
	wantOutput(t, written(t, asText, everyEvent(), allMeasured(), dongle), `
[  30.1s] TICK #29 WWV interval=1000.004ms avg=1000.000ms snr=31.3dB
[  31.1s] MARKER WWVH minute
[  32.1s] REJECTED: dur=497ms reason="outside the gate"
[  34.1s] STATE LOCKED
[  35.1s] TIME 2021-08-10T15:28:07.780700Z
[  36.1s] TIME LOST: the code disagrees
[  37.1s] GAP: reconnected
[  40.0s] NTP offset=-3.200ms error=40.0us max_error=4.000ms peer=a.lan
Summary
  source        rtlsdr:0 (Blog V4), 120.0 s
  state         LOCKED on WWV
  WWV           114 ticks, SNR 31.0 dB
  rejects       42, with 40 of about 497 ms
  sample clock  +12.400 ppm +/- 0.020
  UTC at start  2021-08-10T15:28:07.780700Z
  UTC at end    2021-08-10T15:30:07.780700Z
  DUT1          -0.1 s
  US DST        not in effect
  radio offset  +3.900ms +/- 100.0us (at worst 20.000ms), true minus host
  path delay    unknown, and so part of that offset; give --locator
  latency       measured against NTP; to use it, give --latency 700.0us
  NTP offset    +3.200ms +/- 40.0us (at worst 4.000ms), true minus host
  NTP peer      a.lan system: offset +1.000000s, delay 1.000000s
  verdict       the radio and NTP agree
  advice        Lower the gain or sweep it.
`)
}

func TestVerboseTextTellsWhatTheGateDoes(t *testing.T) {
	all := everyEvent()
	reject, gate, lost := all[2], all[3], engine.Event{TS: 34, Radio: radio.Event{Kind: radio.NewState, State: radio.Acquiring}}
	wantOutput(t, written(t, asVerbose, []engine.Event{gate, reject, gate, lost, gate}, nil, dongle), `
[  33.1s] GATE opened: half_width=15.0ms source=ticks
[  32.1s] REJECTED: dur=497ms reason="outside the gate"
[  32.1s] GATE blocked a pulse of 497ms
[  33.1s] GATE refined: half_width=15.0ms source=ticks
[  34.0s] STATE ACQUIRING
[  33.1s] GATE opened: half_width=15.0ms source=ticks
`)
}

func TestCSVHoldsEachFieldOfEachEvent(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(written(t, asCSV, everyEvent(), allMeasured(), dongle))).ReadAll()
	if err != nil || len(rows) != len(everyEvent())+2 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for i, event := range everyEvent() {
		cells := map[string]string{}
		for column, name := range rows[0] {
			if rows[i+1][column] != "" {
				cells[name] = rows[i+1][column]
			}
		}
		record := appendEvent(nil, event)
		for _, f := range record {
			if want := strings.Trim(string(appendValue(nil, f)), `"`); cells[f.name] != want || len(cells) != len(record) {
				t.Errorf("row %q: %s is %q, want %q", rows[i+1], f.name, cells[f.name], want)
			}
		}
	}
}

func summaryFields(t *testing.T, s *engine.Snapshot) (fields map[string]json.RawMessage) {
	t.Helper()
	if err := json.Unmarshal([]byte(written(t, asJSON, nil, s, dongle)), &fields); err != nil {
		t.Fatal(err)
	}
	return fields
}

func TestWhatIsUnknownIsNull(t *testing.T) {
	known := map[string]string{"event": `"summary"`, "schema": "1", "peers": "[]", "simulated": "false"}
	for name, value := range summaryFields(t, new(engine.Snapshot)) {
		if want, ok := known[name]; ok && string(value) != want || !ok && string(value) != "null" {
			t.Errorf("with nothing measured, %s is %s", name, value)
		}
	}
}

func TestAPredictedOffsetIsNotGivenToPrograms(t *testing.T) {
	s := allMeasured()
	s.Host.Holdover, s.NTP.Estimate.Holdover = true, true
	fields := summaryFields(t, s)
	if string(fields["radio_offset_s"]) != "null" || string(fields["ntp_offset_s"]) != "null" {
		t.Errorf("got %s", fields)
	}
	if metrics := scrapeOf(t, s, dongle); strings.Contains(metrics, "tickscope_offset_seconds") {
		t.Errorf("got %s", metrics)
	}
	if text := written(t, asText, nil, s, dongle); strings.Count(text, "predicted") != 2 {
		t.Errorf("got %s", text)
	}
}

func TestNumbersThatJSONHasNoUseFor(t *testing.T) {
	record := Record{Number("nan", math.NaN(), 1), Number("inf", math.Inf(1), 1), Number("zero", -0.04, 1), Number("less", -0.06, 1)}
	wantOutput(t, string(appendObject(nil, record)), `{"nan":null,"inf":null,"zero":0.0,"less":-0.1}`)
}

func TestTextFromOutsideStaysText(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"\x1b[2J", "\n", "\r", "\u009b", "\u202e", "\xff", `"`, `\`, ",", "=", "@", "-", " ", "é", "x"})
	rapid.Check(t, func(t *rapid.T) {
		name := strings.Join(rapid.SliceOfN(pieces, 1, 6).Draw(t, "name"), "")
		s, source, events := allMeasured(), receiver.Info{Name: name, Detail: name}, everyEvent()[7:]
		s.NTP.Peers[0].Name, s.NTP.Peers[0].RefID, events[0].Radio.Reason, events[1].NTP.SystemPeer = name, name, name, name
		for _, open := range []func(io.Writer) Log{asText, asJSON, asCSV} {
			got, plain := written(t, open, events, s, source), written(t, open, everyEvent()[7:], allMeasured(), dongle)
			if strings.ContainsAny(got, "\x1b\r\u009b\u202e") || strings.Count(got, "\n") != strings.Count(plain, "\n") {
				t.Fatalf("got %q", got)
			}
		}
		var gap struct{ Reason string }
		if err := json.Unmarshal([]byte(written(t, asJSON, events[:1], nil, source)), &gap); err != nil || gap.Reason != string([]rune(name)) {
			t.Fatalf("JSON gives %q, %v", gap.Reason, err)
		}
		if text := strings.TrimSpace(cell(Text("name", name))); strings.IndexAny(text, "=+-@") == 0 {
			t.Fatalf("a spreadsheet would run %q", text)
		}
		if metrics := scrapeOf(t, s, source); !strings.Contains(metrics, "tickscope_peer_offset_seconds{") {
			t.Fatalf("the peer is lost from %s", metrics)
		}
	})
}

func TestTheLanesSideBySide(t *testing.T) {
	var out strings.Builder
	if err := WriteLanes(&out, allMeasured(), dongle); err != nil {
		t.Fatal(err)
	}
	words := strings.Join(strings.Fields(out.String()), " ")
	for _, want := range []string{"ticks 114 114 none p=1", "497 ms rejects 40 10 -30 (-75%) p=3e-09", "Verdict: B is better."} {
		if !strings.Contains(words, want) || strings.Contains(out.String(), " \n") {
			t.Errorf("want %q, and no line that ends in a space, in:\n%s", want, out.String())
		}
	}
}

func TestPromisedFields(t *testing.T) {
	s := allMeasured()
	records := append(LaneRecords(&s.Radio), VerdictRecord(s.Radio.Verdict), Summary(s, dongle))
	for _, event := range everyEvent() {
		records = append(records, appendEvent(nil, event))
	}
	var lines []string
	var list func(prefix string, r Record)
	list = func(prefix string, r Record) {
		for _, f := range r {
			lines = append(lines, prefix+"."+f.name+" "+[...]string{"missing", "text", "number", "flag", "list"}[f.kind])
			for _, inner := range f.records {
				list(prefix+"."+f.name, inner)
			}
		}
	}
	for _, r := range records {
		list(r[0].text, r)
	}
	for i, name := range logColumns {
		lines = append(lines, fmt.Sprintf("csv %02d %s", i+1, name))
	}
	testkit.Promised(t, "fields.txt", lines)
}

func TestTheManualNamesEachFieldAndMetric(t *testing.T) {
	var files [3]string
	for i, path := range []string{"../../../docs/output.md", "testdata/fields.txt", "testdata/metrics.txt"} {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[i] = string(text)
	}
	for _, name := range regexp.MustCompile(`(?:\.|TYPE tickscope_)(\w+) `).FindAllStringSubmatch(files[1]+files[2], -1) {
		if !strings.Contains(files[0], "`"+name[1]+"`") {
			t.Errorf("docs/output.md lacks %s", name[1])
		}
	}
}
