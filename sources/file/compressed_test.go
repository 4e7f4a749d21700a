package file

import (
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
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

func TestMP3OfEveryRateDecodesToWhatWasEncoded(t *testing.T) {
	ffmpeg, err := exec.LookPath("ffmpeg")
	if err != nil {
		t.Skip("ffmpeg is not on PATH")
	}
	// Bursts make the encoder change its window and borrow from other frames.
	const signal = "aevalsrc='0.3*sin(2*PI*600*t)+0.3*sin(2*PI*1000*t)*lt(mod(t,0.2),0.005)':d=1:s=48000"
	folder := t.TempDir()
	args, settings := []string{"-v", "error", "-f", "lavfi", "-i", signal}, []string{
		"8000 -b:a 24k", "11025 -b:a 32k", "12000 -b:a 64k -ac 2", "16000", "22050 -b:a 32k", "22050 -b:a 64k", "22050 -b:a 160k -ac 2",
		"22050 -q:a 2", "24000 -write_xing 0", "32000", "44100 -ac 2", "48000 -q:a 4",
	}
	for _, setting := range settings {
		args = append(append(args, strings.Fields("-ar "+setting)...), "file:"+filepath.Join(folder, setting+".mp3"))
	}
	if output, err := exec.Command(ffmpeg, args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	for _, setting := range settings {
		got := playPath(t, filepath.Join(folder, setting+".mp3"), Options{})
		rateHz := got.chunks[0].Format.RateHz
		want := make([]float32, int(rateHz))
		for i := range want {
			s := float64(i) / rateHz
			if want[i] = float32(tone(s)); math.Mod(s, 0.2) < 0.005 {
				want[i] += float32(0.3 * math.Sin(2*math.Pi*1000*s))
			}
		}
		values := got.values[:len(want)]
		if alike := covariance(values, want) / math.Sqrt(covariance(values, values)*covariance(want, want)); !(alike > 0.998) {
			t.Errorf("-ar %s has a correlation of %.4f with its signal", setting, alike)
		}
	}
}
