package sigmf_test

import (
	"bytes"
	"os"
	"testing"

	"tickscope/sources/internal/sourcetest"
	"tickscope/sources/sigmf"
)

func seed(f *testing.F, suffix string) {
	data, err := os.ReadFile("testdata/v1" + suffix)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(data)
}

// wantInOrder asserts marks that never go back, and end within the given number.
func wantInOrder(t *testing.T, marks sigmf.Marks, most int) {
	var last int64
	for range most + 1 {
		mark, err := marks()
		if err != nil {
			sourcetest.WantError(t, err)
			return
		}
		if mark.Sample < last {
			t.Fatalf("sample %d follows %d", mark.Sample, last)
		}
		last = mark.Sample
	}
	t.Error("the marks do not end")
}

func FuzzMeta(f *testing.F) {
	seed(f, sigmf.MetaSuffix)
	f.Add([]byte(`{"global":{"core:offset":5},"captures":[{"core:sample_start":5},{"core:sample_start":9,"core:global_index":20}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		meta, err := sigmf.ReadMeta(bytes.NewReader(text))
		if err != nil {
			sourcetest.WantError(t, err)
			return
		}
		wantInOrder(t, meta.Marks(), len(meta.Captures))
	})
}

func FuzzJournal(f *testing.F) {
	seed(f, sigmf.JournalSuffix)
	f.Fuzz(func(t *testing.T, text []byte) { wantInOrder(t, sigmf.ReadJournal(bytes.NewReader(text)), len(text)) })
}
