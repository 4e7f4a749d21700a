package sigmf

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"time"

	"tickscope/engine/front"
	"tickscope/engine/measure"
	"tickscope/engine/ntp"
	"tickscope/engine/sample"
	"tickscope/sources/receiver"
)

const (
	// flushS is the most that a crash can lose. Of the arrivals within it, the
	// earliest for its place in the stream is kept, since only those tell the time.
	flushS = 0.1

	// redescribeS spaces the rewriting of the description when gaps come thick and fast.
	redescribeS = 10
)

// Recorder writes what a source gives, narrowed to the station.
type Recorder struct {
	files      *files
	meta       Meta
	stale      bool  // meta differs from its file
	describeAt int64 // the sample from which it may be written again
	err        error

	format   sample.Format // of the stream that comes in
	band     band
	heard    front.Status // for the next chunk
	search   *search      // while the band is not known
	narrower *narrower    // for the last capture
	inFrames int64        // in that capture

	samples  int64 // made so far
	data     []byte
	journal  bytes.Buffer
	earliest Mark // the best arrival since the last flush, if its Sample is not 0
	stamp    Stamp
}

// Create starts a recording of a source, under a name that no file has yet.
func Create(name string, source receiver.Info) (*Recorder, error) {
	base, _ := Base(name)
	if base == "" || os.IsPathSeparator(base[len(base)-1]) {
		return nil, fmt.Errorf("%q is no name for a recording; give one such as %q", name, base+"wwv")
	}
	files, err := createFiles(base)
	if err != nil {
		return nil, err
	}
	global := Global{
		Version: "1.2.0", Recorder: "tickscope", Hardware: source.Detail,
		Extensions: []extension{{Name: "tickscope", Version: fmt.Sprintf("%d.0.0", formatVersion), Optional: true}},
		Format:     formatVersion, Simulated: source.Kind == receiver.Simulated, Remote: source.Remote, Peers: slices.Clone(source.Peers),
	}
	return &Recorder{files: files, meta: Meta{Global: global, Annotations: []struct{}{}}}, nil
}

// CreateDated starts a recording in the working directory, named after the time.
func CreateDated(now time.Time, source receiver.Info) (*Recorder, error) {
	name := now.UTC().Format("tickscope-20060102T150405Z")
	r, err := Create(name, source)
	for i := 2; errors.Is(err, fs.ErrExist); i++ {
		r, err = Create(fmt.Sprintf("%s-%d", name, i), source)
	}
	return r, err
}

// Write records a chunk. The first may come from the middle of a stream.
func (r *Recorder) Write(chunk *receiver.Chunk) error {
	if r.err == nil {
		r.fail(r.route(chunk))
	}
	return r.err
}

// Exchange records an NTP exchange that has just ended.
func (r *Recorder) Exchange(x ntp.Exchange) error {
	switch {
	case r.err != nil:
	case r.search != nil:
		last := &r.search.held[len(r.search.held)-1]
		last.Exchanges = append(last.Exchanges, x)
	default:
		r.noteExchange(x)
		r.fail(r.flush())
	}
	return r.err
}

// Follow tells the recorder on which carrier the station is heard. If that lies
// outside the band being kept, the band moves there with the next chunk.
func (r *Recorder) Follow(heard front.Status) { r.heard = heard }

// Status returns the name that replays the recording, its length and its size.
func (r *Recorder) Status() (name string, seconds float64, bytes int64) {
	if r.samples > 0 {
		seconds = float64(r.samples) / r.meta.Global.RateHz
	}
	return r.files.base + MetaSuffix, seconds, r.files.bytes
}

// Close completes the recording. One with no samples is removed.
func (r *Recorder) Close() error {
	var err error
	if r.err == nil {
		r.endCapture()
		r.describeAt = 0
		err = r.flush()
	}
	err = cmp.Or(err, r.files.close())
	if r.samples > 0 && r.files.bytes > 0 {
		return err
	}
	r.files.remove()
	if r.search != nil {
		return errNoCarrier
	}
	return cmp.Or(err, errors.New("no samples came, so nothing was saved"))
}

func (r *Recorder) fail(err error) {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("writing %q: %w; what came before is kept", r.files.base+MetaSuffix, pathErr.Err)
	}
	r.err = err
}

// route finds the band of a new stream, and writes what belongs to a known one.
func (r *Recorder) route(chunk *receiver.Chunk) (err error) {
	begins := chunk.Start || r.format.RateHz == 0
	if begins && chunk.Format != r.format {
		if r.format.RateHz != 0 && chunk.Format.IQ != r.format.IQ {
			return errors.New("the source changed between IQ and audio, and a recording holds only one")
		}
		var known bool
		r.format, r.search = chunk.Format, nil
		if r.band, known = knownBand(r.format); !known {
			if r.search, err = newSearch(r.format); err != nil {
				return err
			}
		}
	}
	heard := r.heard
	r.heard = front.Status{}
	if r.search == nil {
		if b, ok := foundBand(r.format, heard); ok && !chunk.Start && r.format.RateHz > keptRateHz && math.Abs(b.shiftHz-r.band.shiftHz) > reachHz {
			moved := *chunk
			moved.Gap = cmp.Or(chunk.Gap, "the recording moved to where the carrier was found")
			r.band, chunk, begins = b, &moved, true
		}
		return r.write(chunk, begins)
	}
	b, found, err := r.search.take(chunk)
	if !found {
		return err
	}
	held := r.search.held
	r.band, r.search = b, nil
	for i := 0; i < len(held) && err == nil; i++ {
		err = r.write(&held[i], i == 0 || held[i].Start)
	}
	return err
}

func (r *Recorder) write(chunk *receiver.Chunk, begins bool) error {
	if begins || chunk.Gap != "" {
		if err := r.beginCapture(begins, chunk.Gap); err != nil {
			return err
		}
	}
	r.inFrames += int64(chunk.Block.Frames(r.format))
	r.add(r.narrower.take(r.data, chunk.Block))
	if chunk.Block.Arrival.Known() {
		r.noteArrival(chunk.Block.Arrival)
	}
	for _, x := range chunk.Exchanges {
		r.noteExchange(x)
	}
	if float64(len(r.data)/frameBytes) < flushS*r.meta.Global.RateHz {
		return nil
	}
	return r.flush()
}

// add takes the data waiting to be written, with more frames on its end.
func (r *Recorder) add(data []byte) {
	r.samples += int64(len(data)-len(r.data)) / frameBytes
	r.data = data
}

func (r *Recorder) endCapture() {
	if r.narrower != nil {
		r.add(r.narrower.flush(r.data))
	}
}

func (r *Recorder) beginCapture(begins bool, gap string) (err error) {
	r.endCapture()
	global := &r.meta.Global
	if len(r.meta.Captures) == 0 {
		global.RateHz, global.Datatype, gap = storedRateHz(r.format), "rf32_le", ""
		if r.format.IQ {
			global.Datatype = "ci16_le"
		}
	}
	if r.narrower, err = newNarrower(r.format, r.band, global.RateHz); err != nil {
		return err
	}
	mark := Mark{Sample: r.samples, Gap: gap}
	if begins {
		mark.Start = &r.band.Tuning
	}
	r.note(mark)
	r.meta.Captures = append(r.meta.Captures, Capture{Start: r.samples, CenterHz: r.band.CenterHz, StationHz: r.band.StationHz, Gap: gap})
	r.inFrames, r.stale = 0, true
	return nil
}

// noteArrival takes the arrival of the last frame that came in. The last that
// went out is older, by what is inside the filters.
func (r *Recorder) noteArrival(arrival measure.HostTime) {
	capture, rateHz := &r.meta.Captures[len(r.meta.Captures)-1], r.meta.Global.RateHz
	if r.samples == capture.Start {
		return
	}
	inS, outS := float64(r.inFrames-1)/r.format.RateHz, float64(r.samples-capture.Start-1)/rateHz
	if capture.Datetime == "" {
		capture.Datetime = time.Unix(0, arrival.WallNs-int64(inS*1e9)).UTC().Format("2006-01-02T15:04:05.000000Z")
		r.stale = true
	}
	arrival = arrival.Add(int64((outS - inS) * 1e9))
	if r.earliest.Sample == 0 || arrival.SecondsSince(measure.HostTime(r.stamp)) < float64(r.samples-r.earliest.Sample)/rateHz {
		r.earliest, r.stamp = Mark{Sample: r.samples, Arrival: &r.stamp}, Stamp(arrival)
	}
}

func (r *Recorder) noteExchange(x ntp.Exchange) {
	if peers := &r.meta.Global.Peers; !slices.Contains(*peers, x.Peer) {
		*peers, r.stale = append(*peers, x.Peer), true
	}
	r.note(Mark{Sample: r.samples, NTP: storeExchange(x)})
}

// note adds marks to the journal, after the arrival that came before them.
func (r *Recorder) note(marks ...Mark) {
	lines := json.NewEncoder(&r.journal)
	if r.earliest.Sample != 0 {
		_ = lines.Encode(&r.earliest) // it holds only integers
		r.earliest = Mark{}
	}
	for _, mark := range marks {
		_ = lines.Encode(mark) // only a float that is no number fails, and then nothing is written
	}
}

func (r *Recorder) flush() error {
	if r.stale && r.samples >= r.describeAt && len(r.meta.Captures) > 0 {
		if err := r.files.writeMeta(&r.meta); err != nil {
			return err
		}
		r.stale, r.describeAt = false, r.samples+int64(redescribeS*r.meta.Global.RateHz)
	}
	r.note()
	err := r.files.append(r.journal.Bytes(), r.data)
	r.journal.Reset()
	r.data = r.data[:0]
	return err
}
