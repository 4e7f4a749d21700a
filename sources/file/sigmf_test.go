package file

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"tickscope/sources/internal/sourcetest"
)

const foreignMeta = `{
  "global": {"core:datatype": "ci16_le", "core:sample_rate": 12000, "core:trailing_bytes": 4},
  "captures": [
    {"core:sample_start": 0, "core:frequency": 1e7, "core:header_bytes": 3, "core:global_index": 100},
    {"core:sample_start": 1, "core:frequency": 1e7, "core:global_index": 151},
    {"core:sample_start": 2, "core:frequency": 5e6, "core:header_bytes": 2}
  ],
  "annotations": [{"core:sample_start": 1}]
}`

var foreignData = le("top", counts[:8], "ch", counts[8:], "tail")

func TestAnotherProgramsCapturesAreFollowedHoweverTheyWereSavedAndNamed(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(foreignMeta)
	for name, meta := range map[string]string{
		"x.sigmf-meta": foreignMeta, "x.sigmf-data": "\ufeff" + strings.ReplaceAll(foreignMeta, "\n", "\r\n"), "x": utf16,
	} {
		folder := t.TempDir()
		save(t, folder, "x.sigmf-meta", []byte(meta))
		save(t, folder, "x.sigmf-data", foreignData)
		got := playPath(t, filepath.Join(folder, name), Options{})
		var story []string
		for _, c := range got.chunks {
			story = append(story, fmt.Sprintf("%v %g %s", c.Start, c.Format.CenterHz/1e6, c.Gap))
		}
		want := []string{"true 10 ", "false 10 the recording lacks 50 samples", "true 5 retuned to 5 MHz"}
		if !slices.Equal(got.values, levels) || !slices.Equal(story, want) {
			t.Errorf("%s gives %v, with %q", name, got.values, story)
		}
	}
}

func TestABrokenDescriptionIsRefused(t *testing.T) {
	for want, meta := range map[string]string{
		"empty":             "",
		"not valid JSON":    foreignMeta[:40],
		"core:sample_rate":  strings.Replace(foreignMeta, "12000", `"fast"`, 1),
		"give --rate":       strings.Replace(foreignMeta, "12000", "0", 1),
		"give --format":     strings.Replace(foreignMeta, "ci16_le", "cf16_le", 1),
		"capture 3":         strings.Replace(foreignMeta, `start": 2`, `start": 0`, 1),
		"upgrade tickscope": strings.Replace(foreignMeta, `"core:trailing_bytes"`, `"tickscope:format"`, 1),
		"-4 channels":       strings.Replace(foreignMeta, `"core:trailing_bytes": `, `"core:num_channels": -`, 1),
	} {
		folder := t.TempDir()
		save(t, folder, "x.sigmf-data", foreignData)
		_, err := Open(t.Context(), save(t, folder, "x.sigmf-meta", []byte(meta)), Options{})
		sourcetest.WantError(t, err, want)
	}
}
