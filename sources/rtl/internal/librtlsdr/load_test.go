//go:build !static && (linux || darwin)

package librtlsdr

import (
	"errors"
	"path/filepath"
	"testing"
)

func TestTheRealLibraryHasEverySymbol(t *testing.T) {
	library, err := load("")
	if errors.Is(err, ErrAbsent) {
		t.Skip("librtlsdr is not installed")
	} else if err != nil {
		t.Fatal(err)
	}
	for _, setter := range []Setter{CenterFreq, SampleRate, TunerGainMode, TunerGain, AGCMode, DirectSampling, BiasTee} {
		if library.setters[setter] == nil {
			t.Errorf("%s is missing", setter)
		}
	}
	if !filepath.IsAbs(library.Path) {
		t.Errorf("the library's path is %q, which KnowsV4 cannot read", library.Path)
	}
}
