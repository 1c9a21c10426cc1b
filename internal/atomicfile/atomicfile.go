// Package atomicfile replaces files whole or not at all.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Write replaces the file at path with data. A reader, or a crash, finds either
// the old content or the new. An existing file keeps its permissions, and a
// symbolic link keeps pointing at it. A device or pipe is written to in place.
func Write(path string, data []byte) error {
	err := write(path, data)
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause // the temporary file's name would only confuse
	}
	return fmt.Errorf("write %s: %w", path, err)
}

func write(path string, data []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666)
	}
	tmp := filepath.Join(filepath.Dir(path), fmt.Sprintf(".optkit-%016x", rand.Uint64()))
	f, err := os.OpenFile(tmp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(tmp)
	defer f.Close()
	if old != nil {
		if err := f.Chmod(old.Mode() & fs.ModePerm); err != nil {
			return err
		}
	}
	if _, err := f.Write(data); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	return os.Rename(tmp, path)
}
