package file

import (
	"errors"
	"fmt"
	"io"
	"os/exec"
)

// slowMP3 has ffmpeg decode MP3 at 8 kHz. Many a WebSDR's audio has that rate,
// and the decoder has no table of its bands.
type slowMP3 struct {
	ffmpeg    *exec.Cmd
	output    io.Reader // nil until the first Read
	skipBytes int64
}

func newSlowMP3(in input, mono bool, skipBytes int) (*slowMP3, error) {
	volume := "1"
	if mono {
		volume = "1.41421356" // ffmpeg halves its power to make stereo of it
	}
	ffmpeg := exec.Command("ffmpeg", "-v", "quiet", "-f", "mp3", "-i", "pipe:0", "-ac", "2", "-rematrix_volume", volume, "-f", "s16le", "pipe:1")
	if ffmpeg.Err != nil || in.stored == nil {
		return nil, fmt.Errorf("MP3 at 8 kHz needs ffmpeg; install it and name the file, or use: %s", ffmpegCommand(in.name))
	}
	ffmpeg.Stdin = in
	return &slowMP3{ffmpeg: ffmpeg, skipBytes: int64(skipBytes)}, nil
}

func (m *slowMP3) Read(p []byte) (n int, err error) {
	if m.output == nil {
		if m.output, err = m.ffmpeg.StdoutPipe(); err == nil {
			err = m.ffmpeg.Start()
		}
		if err == nil {
			_, err = io.CopyN(io.Discard, m.output, m.skipBytes)
		}
	}
	if err == nil {
		n, err = m.output.Read(p)
	}
	if errors.Is(err, io.EOF) && m.ffmpeg.ProcessState == nil {
		if failure := m.ffmpeg.Wait(); failure != nil {
			err = fmt.Errorf("ffmpeg cannot decode it (%w); the file is damaged", failure)
		}
	}
	return n, err
}

func (m *slowMP3) Close() error {
	if m.ffmpeg.Process != nil && m.ffmpeg.ProcessState == nil {
		_ = m.ffmpeg.Process.Kill() // it may have ended by itself
		_ = m.ffmpeg.Wait()         // which tells only of the kill
	}
	return nil
}
