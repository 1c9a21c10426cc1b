package render

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const extension = ".ipynb"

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
		chapter := filepath.Join(chapters, strings.TrimSuffix(arg, extension)+extension)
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
		if name := entry.Name(); !entry.IsDir() && filepath.Ext(name) == extension && name[0] != '.' {
			paths = append(paths, filepath.Join(arg, name))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("the folder %s holds no notebooks", arg)
	}
	return paths, nil
}

// page is one notebook on its way into the book.
type page struct {
	Name     string `json:"name"` // of the HTML file, without its extension
	Source   string `json:"source"`
	Executed string `json:"executed"`
}

var unsafeInURL = regexp.MustCompile(`[^\pL\pN_.-]+`)

// namePages gives each notebook a name that is safe in a URL and differs, even
// where file names ignore case, from the others and from Sphinx's own.
func namePages(sources []string) []*page {
	taken := map[string]bool{"index": true, "claims": true, "search": true, "genindex": true, "modindex": true, "self": true}
	var pages []*page
	for _, source := range sources {
		stem := strings.TrimSuffix(filepath.Base(source), extension)
		stem = cmp.Or(strings.Trim(unsafeInURL.ReplaceAllString(stem, "-"), "-._"), "notebook")
		name := stem
		for n := 2; taken[strings.ToLower(name)]; n++ {
			name = fmt.Sprintf("%s-%d", stem, n)
		}
		taken[strings.ToLower(name)] = true
		pages = append(pages, &page{Name: name, Source: source})
	}
	return pages
}

// htmlFiles lists the pages that a render will write, the one to open first.
func htmlFiles(pages []*page, singleFile bool) []string {
	switch {
	case singleFile && len(pages) == 1:
		return []string{pages[0].Name + ".html"}
	case singleFile:
		return []string{"book.html"}
	}
	files := []string{"index.html", "claims.html", "search.html"}
	for _, p := range pages {
		files = append(files, p.Name+".html")
	}
	return files
}
