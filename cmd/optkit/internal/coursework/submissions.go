package coursework

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/optkit-go/lab/cmd/optkit/internal/ipynb"
)

// student is one person's submissions and, once graded, their marks.
type student struct {
	name     string
	handedIn map[*sheet]string // path of the submitted notebook
	notes    []string          // about files that were not marked
	results  []*result         // one for each sheet
}

// readStudents finds the submissions in dir: a folder for each student, or a
// single notebook named after them.
func readStudents(dir string, sheets []*sheet) ([]*student, error) {
	if _, err := os.ReadDir(dir); err != nil {
		return nil, fmt.Errorf("reading the folder of submissions: %w", err)
	}
	students := map[string]*student{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if path == "." {
			return err
		}
		if strings.HasPrefix(entry.Name(), ".") || entry.Name() == "__MACOSX" {
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		}
		if !entry.IsDir() && filepath.Ext(path) != ipynb.Extension {
			return nil
		}
		name, _, _ := strings.Cut(path, "/")
		name = ipynb.Stem(name)
		if students[name] == nil {
			students[name] = &student{name: name, handedIn: map[*sheet]string{}}
		}
		if err == nil && !entry.IsDir() {
			err = students[name].handIn(filepath.Join(dir, path), entry, sheets)
		}
		if err != nil {
			students[name].notes = append(students[name].notes, fmt.Sprintf("%s was not marked: %v", entry.Name(), err))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(students) == 0 {
		return nil, fmt.Errorf("%s holds no submissions: it needs a folder or a notebook for each student", dir)
	}
	return slices.SortedFunc(maps.Values(students), func(a, b *student) int { return strings.Compare(a.name, b.name) }), nil
}

func (s *student) handIn(path string, entry fs.DirEntry, sheets []*sheet) error {
	// A link could point at the instructor's own copy.
	if !entry.Type().IsRegular() {
		return errors.New("it is not a regular file")
	}
	nb, err := ipynb.Read(path)
	if err != nil {
		return err
	}
	answered := identify(path, nb, sheets)
	if answered == nil {
		return errors.New("it holds none of the exercises")
	}
	// Of two copies, the one that kept its name counts; failing that, the first.
	if other, ok := s.handedIn[answered]; ok {
		if ipynb.Stem(path) == answered.name && ipynb.Stem(other) != answered.name {
			other, path = path, other
		}
		s.notes = append(s.notes, fmt.Sprintf("%s was not marked: %s answers the same notebook", filepath.Base(path), filepath.Base(other)))
		path = other
	}
	s.handedIn[answered] = path
	return nil
}

// identify returns the sheet with the file's name, or else, since course
// websites rename uploads, the one that shares most exercises with it.
func identify(path string, nb *ipynb.Notebook, sheets []*sheet) (best *sheet) {
	most := 0
	for _, s := range sheets {
		if s.name == ipynb.Stem(path) {
			return s
		}
		shared := 0
		for _, e := range s.exercises {
			if _, ok := findCell(nb, e.answerID); ok {
				shared++
			}
		}
		if shared > most {
			best, most = s, shared
		}
	}
	return best
}
