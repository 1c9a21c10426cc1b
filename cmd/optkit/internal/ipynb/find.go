package ipynb

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Extension ends the name of every notebook.
const Extension = ".ipynb"

// Find returns the absolute paths of the notebooks that args name, each once.
// An argument is a notebook, a folder of them, or the name of a chapter in the
// folder chapters, such as 05-svt. No arguments means every chapter.
func Find(chapters string, args []string) ([]string, error) {
	if len(args) == 0 {
		args = []string{chapters}
	}
	var paths []string
	for _, arg := range args {
		found, err := expand(chapters, arg)
		if err != nil {
			return nil, err
		}
		for _, path := range found {
			if path, err = filepath.Abs(path); err != nil {
				return nil, err
			}
			if !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	return paths, nil
}

func expand(chapters, arg string) ([]string, error) {
	info, err := os.Stat(arg)
	if err != nil {
		chapter := filepath.Join(chapters, strings.TrimSuffix(arg, Extension)+Extension)
		if _, chapterErr := os.Stat(chapter); chapterErr == nil {
			return []string{chapter}, nil
		}
		return nil, fmt.Errorf("%s is neither a notebook nor the name of a chapter: %w", arg, err)
	}
	if !info.IsDir() {
		return []string{arg}, nil
	}
	entries, err := os.ReadDir(arg)
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && filepath.Ext(name) == Extension && name[0] != '.' {
			paths = append(paths, filepath.Join(arg, name))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("the folder %s holds no notebooks", arg)
	}
	return paths, nil
}

// Stem returns a notebook's file name without its folder and extension.
func Stem(path string) string { return strings.TrimSuffix(filepath.Base(path), Extension) }
