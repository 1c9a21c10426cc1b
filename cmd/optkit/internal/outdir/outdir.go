// Package outdir copies generated files into a folder that may also hold the
// user's own. A manifest in the folder records what was written, and a file is
// replaced or removed only while it is still exactly as written.
package outdir

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/optkit-go/lab/internal/atomicfile"
)

const manifestVersion = 1

type manifest struct {
	Version int     `json:"version"`
	Files   []entry `json:"files"`
}

type entry struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

func newEntry(name string, data []byte) entry {
	return entry{name, fmt.Sprintf("%x", sha256.Sum256(data))}
}

// Dir is an output folder, as one command sees it.
type Dir struct {
	Path string
	// Command names the manifest, so that commands leave each other's files alone.
	Command string
}

// Check reports whether files with these slash-separated names could be
// written, so that a command can refuse before it does slow work.
func (d Dir) Check(names ...string) error {
	written, err := d.readManifest()
	if err != nil {
		return err
	}
	for _, name := range names {
		if err := d.checkReplaceable(name, written); err != nil {
			return err
		}
	}
	return nil
}

// Add copies the files of src into the folder. It writes nothing if that would
// overwrite a file of the user's.
func (d Dir) Add(src fs.FS) error { return d.write(src, false) }

// Replace is like Add, and also removes what earlier calls wrote and src lacks.
func (d Dir) Replace(src fs.FS) error { return d.write(src, true) }

func (d Dir) write(src fs.FS, prune bool) error {
	old, err := d.readManifest()
	if err != nil {
		return err
	}
	fresh, err := list(src)
	if err != nil {
		return err
	}
	// Listing both versions first lets a later run recover from an interruption.
	both := slices.Concat(old, fresh)
	for _, file := range fresh {
		if err := d.checkReplaceable(file.Path, both); err != nil {
			return err
		}
	}
	if err := d.writeManifest(both); err != nil {
		return err
	}
	for _, file := range fresh {
		data, err := fs.ReadFile(src, file.Path)
		if err != nil {
			return err
		}
		if err := writeAtomically(d.join(file.Path), data); err != nil {
			return err
		}
	}
	stale := slices.DeleteFunc(old, func(e entry) bool {
		return slices.ContainsFunc(fresh, func(f entry) bool { return f.Path == e.Path })
	})
	if !prune {
		return d.writeManifest(slices.Concat(stale, fresh))
	}
	if err := d.remove(stale); err != nil {
		return err
	}
	return d.writeManifest(fresh)
}

func list(src fs.FS) (files []entry, err error) {
	err = fs.WalkDir(src, ".", func(name string, info fs.DirEntry, err error) error {
		if err != nil || info.IsDir() {
			return err
		}
		data, err := fs.ReadFile(src, name)
		files = append(files, newEntry(name, data))
		return err
	})
	return files, err
}

func (d Dir) join(name string) string { return filepath.Join(d.Path, filepath.FromSlash(name)) }

// checkReplaceable returns nil if the named file is absent or is one of ours.
func (d Dir) checkReplaceable(name string, ours []entry) error {
	data, err := os.ReadFile(d.join(name))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return fmt.Errorf("cannot write to %s: %w", d.Path, err)
	case !slices.Contains(ours, newEntry(name, data)):
		return fmt.Errorf("%s is in the way: optkit %s did not write it, or it has been edited since; move it, or choose another --out",
			d.join(name), d.Command)
	}
	return nil
}

// remove deletes those of files that are unedited, and the folders that this empties.
func (d Dir) remove(files []entry) error {
	for _, file := range files {
		if d.checkReplaceable(file.Path, files) != nil {
			continue
		}
		if err := os.Remove(d.join(file.Path)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		for dir := path.Dir(file.Path); dir != "."; dir = path.Dir(dir) {
			if info, err := os.Lstat(d.join(dir)); err != nil || !info.IsDir() || os.Remove(d.join(dir)) != nil {
				break
			}
		}
	}
	return nil
}

func (d Dir) manifestPath() string { return d.join(".optkit-" + d.Command + ".json") }

func (d Dir) readManifest() ([]entry, error) {
	if d.Path == "" {
		return nil, errors.New("--out is empty: it must name a folder")
	}
	data, err := os.ReadFile(d.manifestPath())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write to %s: %w", d.Path, err)
	}
	var m manifest
	if err := json.Unmarshal(data, &m); err != nil {
		return nil, fmt.Errorf("%s is damaged (%w); choose another --out", d.manifestPath(), err)
	}
	if m.Version != manifestVersion {
		return nil, fmt.Errorf("%s has version %d, and this optkit reads version %d; choose another --out",
			d.manifestPath(), m.Version, manifestVersion)
	}
	for _, file := range m.Files {
		if !filepath.IsLocal(file.Path) {
			return nil, fmt.Errorf("%s lists %q, which is outside the folder", d.manifestPath(), file.Path)
		}
	}
	return m.Files, nil
}

func (d Dir) writeManifest(files []entry) error {
	data, err := json.MarshalIndent(manifest{manifestVersion, files}, "", "  ")
	if err != nil {
		return err
	}
	return writeAtomically(d.manifestPath(), append(data, '\n'))
}

func writeAtomically(name string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(name, data)
}
