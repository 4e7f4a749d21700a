package file

import (
	"math"
	"os/exec"
	"slices"
	"testing"

	"tickscope/sources/internal/sourcetest"
)

func TestCompressedAudioKeepsItsTimeThroughTagsAndCuts(t *testing.T) {
	tag := le("ID3\x04\x00\x00\x00\x00\x01\x00", make([]byte, 128))
	for _, name := range []string{"tone.flac", "tone.mp3", "tone-8k.mp3"} {
		if _, err := exec.LookPath("ffmpeg"); err != nil && name == "tone-8k.mp3" {
			t.Skip("ffmpeg is not on PATH")
		}
		data := testdata(t, name)
		for variant, data := range map[string][]byte{
			"clean": data, "tagged": slices.Concat(tag, data, le("TAG", make([]byte, 125))), "with a cut frame after": slices.Concat(data, []byte{0xff}),
		} {
			got := playBytes(t, "x", data, Options{})
			rateHz := got.chunks[0].Format.RateHz
			for i := int(0.03 * rateHz); i < int(0.09*rateHz); i++ { // one sample's slip is an error of 0.03 or more
				if want := math.Sin(2*math.Pi*600*float64(i)/rateHz) / 8; math.Abs(float64(got.values[i])-want) > 0.015 {
					t.Fatalf("%s, %s: sample %d is %.3f; want %.3f", name, variant, i, got.values[i], want)
				}
			}
		}
	}
}

func TestASlowMP3WithoutFFmpegSaysWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Open(t.Context(), "testdata/tone-8k.mp3", Options{})
	sourcetest.WantError(t, err, "needs ffmpeg")
}
