package sigmf

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// files is a recording on the disk.
type files struct {
	base          string
	data, journal *os.File
	bytes         int64
}

// createFiles claims all three names, or none.
func createFiles(base string) (*files, error) {
	var made []*os.File
	for _, suffix := range []string{DataSuffix, JournalSuffix, MetaSuffix} {
		f, err := os.OpenFile(base+suffix, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			made = append(made, f)
			continue
		}
		for _, f := range made {
			f.Close()
			os.Remove(f.Name())
		}
		if errors.Is(err, fs.ErrExist) {
			return nil, existsError(base + suffix)
		}
		return nil, fmt.Errorf("cannot create %q: %w; choose another place", base+suffix, errors.Unwrap(err))
	}
	return &files{base: base, data: made[0], journal: made[1]}, made[2].Close()
}

type existsError string

func (e existsError) Error() string {
	return fmt.Sprintf("%q exists, and a recording never replaces a file; choose another name", string(e))
}

func (existsError) Unwrap() error { return fs.ErrExist }

// append writes the journal first, so that no sample is ever without its marks.
func (f *files) append(journal, data []byte) error {
	n, err := f.journal.Write(journal)
	if f.bytes += int64(n); err != nil {
		return err
	}
	n, err = f.data.Write(data)
	f.bytes += int64(n)
	return err
}

// writeMeta replaces the description in one step, so that a failure leaves the last one.
func (f *files) writeMeta(m *Meta) error {
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	like, err := f.data.Stat()
	if err != nil {
		return err
	}
	next, err := os.CreateTemp(filepath.Dir(f.base), ".tickscope-*")
	if err != nil {
		return err
	}
	_ = next.Chmod(like.Mode()) // a memory card's file system has no modes
	_, err = next.Write(append(text, '\n'))
	if err = errors.Join(err, next.Close()); err == nil {
		err = os.Rename(next.Name(), f.base+MetaSuffix)
	}
	if err != nil {
		os.Remove(next.Name())
	}
	return err
}

func (f *files) close() error {
	return cmp.Or(f.journal.Sync(), f.data.Sync(), f.journal.Close(), f.data.Close())
}

func (f *files) remove() {
	for _, suffix := range []string{DataSuffix, JournalSuffix, MetaSuffix} {
		os.Remove(f.base + suffix)
	}
}
