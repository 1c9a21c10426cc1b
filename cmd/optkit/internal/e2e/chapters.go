package e2e

import (
	_ "embed"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/optkit-go/lab/cmd/optkit/internal/ipynb"
	"github.com/optkit-go/lab/cmd/optkit/internal/render"
)

// parts is the number of packages chapters1, chapters2, … that share out the
// course. go test gives each package ten minutes, too few for all of it.
const parts = 4

// promisedClaims has a line for each chapter: its name, then its claims.
//
//go:embed testdata/claims.txt
var promisedClaims string

// Chapters returns the paths of the chapters that OPTKIT_CHAPTERS selects.
func Chapters(t *testing.T, folder string) []string {
	t.Helper()
	selected, err := regexp.Compile(os.Getenv("OPTKIT_CHAPTERS"))
	Must(t, err)
	all, err := ipynb.Find(folder, nil)
	Must(t, err)
	var paths []string
	for _, path := range all {
		if selected.MatchString(ipynb.Stem(path)) {
			paths = append(paths, path)
		}
	}
	if len(paths) == 0 {
		t.Fatalf("OPTKIT_CHAPTERS=%s selects no chapter", selected)
	}
	return paths
}

// RunChapters executes one part of the course, counted from 1, and checks the
// resulting pages.
func RunChapters(t *testing.T, part int) {
	folder := Env(t).Notebooks
	var paths []string
	for i, path := range Chapters(t, folder) {
		if i%parts == part-1 {
			paths = append(paths, path)
		}
	}
	if len(paths) == 0 {
		t.Skip("no chapter falls in this part")
	}
	before := Files(t, folder)
	index, err := Render(t, render.Options{Notebooks: paths})
	Must(t, err)
	site := filepath.Dir(index)

	t.Run("sources are untouched", func(t *testing.T) {
		if !maps.Equal(before, Files(t, folder)) {
			t.Errorf("the render changed or added a file in %s", folder)
		}
	})
	t.Run("claims are checked and indexed", func(t *testing.T) {
		files := Files(t, site)
		for line := range strings.Lines(promisedClaims) {
			fields := strings.Fields(line)
			page, rendered := files[fields[0]+".html"]
			for _, claim := range fields[1:] {
				if rendered && !(strings.Contains(page, `data-claim="`+claim+`"`) && strings.Contains(files["claims.html"], ">"+claim+"</a>")) {
					t.Errorf("%s: the claim %s is missing from the page or the index", fields[0], claim)
				}
			}
			if rendered && !(strings.Contains(page, "optkit-figure") && strings.Contains(page, `class="math`)) {
				t.Errorf("%s has no figure, or no maths", fields[0])
			}
		}
	})
	t.Run("browser", func(t *testing.T) { NewBrowser(t).CheckSite(site) })
}
