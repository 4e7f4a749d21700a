package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// writeWhole makes a file that is either complete or absent. A file that is
// there already is replaced only with force, and only by a complete one.
func writeWhole(path string, force bool, write func(io.Writer) error) (err error) {
	switch info, statErr := os.Stat(path); {
	case statErr != nil:
		err = writeNew(path, write)
	case info.IsDir():
		return fmt.Errorf("%s is a directory; give -o a file's name", path)
	case info.Mode()&(fs.ModeNamedPipe|fs.ModeCharDevice) != 0: // it holds nothing that could be lost
		err = writeTo(path, 0, write)
	case info.Mode().IsRegular() && (force || info.Size() == 0): // mktemp leaves an empty one
		err = replace(path, info.Mode().Perm(), write)
	default:
		return fmt.Errorf("%s exists; choose another name, or replace it with --force", path)
	}
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted; %s was not written", path)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return err
}

func writeTo(path string, flags int, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

func writeNew(path string, write func(io.Writer) error) error {
	created := false
	err := writeTo(path, os.O_CREATE|os.O_EXCL, func(w io.Writer) error { created = true; return write(w) })
	if err != nil && created {
		_ = os.Remove(path) // the first error is the cause
	}
	return err
}

func replace(path string, mode fs.FileMode, write func(io.Writer) error) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	draft := filepath.Join(filepath.Dir(path), fmt.Sprintf(".tickscope-%d.tmp", os.Getpid()))
	if err := writeNew(draft, write); err != nil {
		return err
	}
	defer os.Remove(draft) // gone already, unless the rename fails
	if err := os.Chmod(draft, mode); err != nil {
		return err
	}
	return os.Rename(draft, path)
}
