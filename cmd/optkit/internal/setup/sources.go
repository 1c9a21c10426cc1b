package setup

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"

	"github.com/optkit-go/lab"
)

const modulePath = "github.com/optkit-go/lab"

// findCheckout returns the root of the checkout that holds the working
// directory, or "" if there is none.
func findCheckout() string {
	dir, err := os.Getwd()
	if err != nil {
		return ""
	}
	for ; ; dir = filepath.Dir(dir) {
		if mod, err := os.ReadFile(filepath.Join(dir, "go.mod")); err == nil && modfile.ModulePath(mod) == modulePath {
			return dir
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
}

// sourcesPiece holds the sources embedded in the command.
func sourcesPiece() piece {
	digest := sha256.New()
	// Reading embedded files cannot fail.
	fs.WalkDir(lab.Sources, ".", func(path string, _ fs.DirEntry, _ error) error {
		content, _ := lab.Sources.ReadFile(path)
		fmt.Fprintf(digest, "%q %d\n%s", path, len(content), content)
		return nil
	})
	return piece{
		name:   "sources",
		title:  "the library and the chapters",
		inputs: []string{string(digest.Sum(nil))},
		needs:  []string{"go.mod", "go.sum"},
		build:  func(_ context.Context, dir string) error { return os.CopyFS(dir, lab.Sources) },
	}
}

// CopyChapters copies to dir the chapters that it lacks, and returns how many.
// It overwrites nothing, and leaves alone a folder whose notebooks are all the
// user's own.
func (e *Env) CopyChapters(dir string) (int, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return 0, err
	}
	// Glob fails only on a bad pattern.
	chapters, _ := fs.Glob(os.DirFS(e.Notebooks), "*.ipynb")
	present, _ := fs.Glob(os.DirFS(dir), "*.ipynb")
	missing := slices.DeleteFunc(slices.Clone(chapters), func(name string) bool { return slices.Contains(present, name) })
	if len(present) > 0 && len(missing) == len(chapters) {
		return 0, nil
	}
	for n, name := range missing {
		if err := copyNew(filepath.Join(dir, name), filepath.Join(e.Notebooks, name)); err != nil {
			return n, err
		}
	}
	return len(missing), nil
}

// copyNew copies src to dst unless dst exists. It leaves no partial copy behind,
// which would later pass for the user's work.
func copyNew(dst, src string) error {
	content, err := os.ReadFile(src)
	if err != nil {
		return err
	}
	f, err := os.OpenFile(dst, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	_, err = f.Write(content)
	if err = errors.Join(err, f.Close()); err != nil {
		os.Remove(dst)
	}
	return err
}
