package report

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"tickscope/cmd/internal/testkit"
	"tickscope/engine"
	"tickscope/sources/receiver"
)

func scrapeOf(t rapid.TB, s *engine.Snapshot, source receiver.Info) string {
	t.Helper()
	response := httptest.NewRecorder()
	Metrics(func() (*engine.Snapshot, receiver.Info) { return s, source }).
		ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	if response.Code != http.StatusOK {
		t.Fatalf("status %d: %s", response.Code, response.Body)
	}
	return response.Body.String()
}

func TestMetricsHoldWhatWasMeasuredAndNothingElse(t *testing.T) {
	all, none := scrapeOf(t, allMeasured(), dongle), scrapeOf(t, new(engine.Snapshot), dongle)
	for _, sample := range []string{
		`tickscope_offset_seconds{by="ntp"} 0.0032`, `tickscope_offset_seconds{by="radio"} 0.0039`,
		`tickscope_tick_snr_db{station="WWV"} 31`, `tickscope_gate_half_width_seconds 0.015`, `tickscope_sample_clock_ppm 12.4`,
	} {
		if name, _, _ := strings.Cut(sample, " "); !strings.Contains(all, sample+"\n") || strings.Contains(none, name) {
			t.Errorf("want %s only once it is measured; got:\n%s\nand before that:\n%s", sample, all, none)
		}
	}
	if !strings.Contains(all, `tickscope_state{state="LOCKED"} 1`) || !strings.Contains(none, `tickscope_state{state="LOCKED"} 0`) {
		t.Errorf("the state is wrong in:\n%s\nor:\n%s", all, none)
	}
}

func TestPromisedMetrics(t *testing.T) {
	values := regexp.MustCompile(`(?m)^# HELP .*|="[^"]*"| [-\d.e]+$`)
	testkit.Promised(t, "metrics.txt", testkit.Lines(values.ReplaceAllString(scrapeOf(t, allMeasured(), dongle), "")))
}
