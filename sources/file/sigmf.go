package file

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"tickscope/sources/receiver"
	"tickscope/sources/sigmf"
)

// sigmfBase returns the name of the SigMF recording that path is a part of, or stands for.
func sigmfBase(path string) (string, bool) {
	base, cut := sigmf.Base(path)
	return base, exists(base+sigmf.MetaSuffix) && (cut || !exists(path))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

func openSigMF(ctx context.Context, name, base string, options Options) (*source, error) {
	meta, err := readMeta(base + sigmf.MetaSuffix)
	if err != nil {
		return nil, err
	}
	dataPath := base + sigmf.DataSuffix
	if meta.Global.Dataset != "" { // the standard keeps it in the same folder
		dataPath = filepath.Join(filepath.Dir(base), filepath.Base(meta.Global.Dataset))
	}
	s, err := openFile(ctx, dataPath, options, func(in input, options Options) (*track, error) { return sigmfTrack(in, meta, options) })
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("its samples are missing; put %q beside it", filepath.Base(dataPath))
	} else if err != nil {
		return nil, err
	}
	s.info.Name, s.info.Peers, s.info.Remote = name, meta.Global.Peers, meta.Global.Remote
	if meta.Global.Simulated {
		s.info.Kind = receiver.Simulated
	}
	s.format.StationHz = cmp.Or(options.StationHz, meta.Captures[0].StationHz)
	s.script = &script{marks: meta.Marks(), options: options}
	if meta.Global.Format == 0 {
		return s, nil
	}
	journalPath := base + sigmf.JournalSuffix
	if stat, err := os.Stat(journalPath); err != nil || stat.Size() == 0 {
		s.info.Peers = nil
		s.info.Note = fmt.Sprintf("%q is missing or empty, so there are no arrival times and no NTP exchanges", filepath.Base(journalPath))
		return s, nil
	}
	journal, err := os.Open(journalPath)
	if err != nil {
		s.Close()
		return nil, err
	}
	s.script.marks, s.closers = sigmf.ReadJournal(journal), append(s.closers, journal)
	return s, nil
}

func readMeta(path string) (*sigmf.Meta, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return sigmf.ReadMeta(f)
}

func sigmfTrack(in input, meta *sigmf.Meta, options Options) (*track, error) {
	encoding, iq, err := meta.Encoding()
	if err != nil && options.Format == "" {
		return nil, err
	}
	t := &track{
		container: "SigMF", data: in, dataBytes: in.left() - meta.Global.TrailingBytes, encoding: encoding, likely: Audio,
		channels: cmp.Or(meta.Global.Channels, 1), rateHz: meta.Global.RateHz, centerHz: meta.Captures[0].CenterHz,
	}
	if iq && t.channels > 0 && t.channels <= maxChannels {
		t.channels, t.layout = 2*t.channels, IQ
	}
	if in.stored != nil {
		t.data = io.LimitReader(in, t.dataBytes)
	}
	t.data = &captureData{data: t.data, captures: meta.Captures, track: t}
	return t, nil
}

// captureData reads the samples, and passes over the header that may stand before each capture.
type captureData struct {
	data     io.Reader
	captures []sigmf.Capture // those not yet reached
	track    *track
	position int64 // bytes of samples
}

func (c *captureData) Read(p []byte) (int, error) {
	for ; len(c.captures) > 0; c.captures = c.captures[1:] {
		frameBytes := int64(c.track.frameBytes())
		if left := min(c.captures[0].Start, math.MaxInt64/frameBytes)*frameBytes - c.position; left > 0 {
			p = p[:min(int64(len(p)), left)]
			break
		}
		if _, err := io.CopyN(io.Discard, c.data, c.captures[0].HeaderBytes); err != nil {
			return 0, err
		}
	}
	n, err := c.data.Read(p)
	c.position += int64(n)
	return n, err
}
