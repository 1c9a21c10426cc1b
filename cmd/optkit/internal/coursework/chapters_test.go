package coursework

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/optkit-go/lab/cmd/optkit/internal/e2e"
	"github.com/optkit-go/lab/cmd/optkit/internal/ipynb"
)

var secrets = regexp.MustCompile(`(?s)// BEGIN (?:SOLUTION|HIDDEN TESTS)(.*?)// END (?:SOLUTION|HIDDEN TESTS)`)

func TestChapters(t *testing.T) {
	env := e2e.Env(t)
	chapters, released := e2e.Chapters(t, env.Notebooks), t.TempDir()
	_, err := Assign(t.Context(), env, chapters, released)
	e2e.Must(t, err)

	for _, path := range chapters {
		t.Run(ipynb.Stem(path)+" leaks nothing", func(t *testing.T) {
			source, err := readSheet(path)
			e2e.Must(t, err)
			handOut, err := ipynb.Read(filepath.Join(released, filepath.Base(path)))
			e2e.Must(t, err)
			if len(source.exercises) < 3 || len(handOut.Cells) != len(source.notebook.Cells) {
				t.Fatalf("%d exercises, and %d of %d cells handed out", len(source.exercises), len(handOut.Cells), len(source.notebook.Cells))
			}
			for i, cell := range source.notebook.Cells {
				stub := ""
				if cell.IsAnswer() {
					stub = `panic("not answered yet: replace this line with your code")`
				}
				want := secrets.ReplaceAllLiteralString(string(cell.Source), stub)
				if got := string(handOut.Cells[i].Source); squeeze(got) != squeeze(want) {
					t.Errorf("cell %d is handed out as\n%s\nwant\n%s", i+1, got, want)
				}
			}
			for _, e := range source.exercises {
				if p := e.compose(handOut); p.Refusal != "" || !strings.Contains(p.Code, "not answered yet") {
					t.Errorf("the test of %s does not reach its stub: %+v", e.name(), p)
				}
				if !secrets.MatchString(string(e.test.Source)) {
					t.Errorf("%s has no hidden tests", e.name())
				}
			}
		})
	}

	// Grade refuses to go on unless the chapter's own solutions earn full marks.
	t.Run("solutions pass and stubs score zero", func(t *testing.T) {
		submissions := t.TempDir()
		e2e.Must(t, os.Rename(filepath.Join(released, filepath.Base(chapters[0])), filepath.Join(submissions, "idle.ipynb")))
		rows, _ := grade(t, GradeOptions{Submissions: submissions, Timeout: 3 * time.Minute})
		if row := rows["idle"]; row[0] != "0" || strings.Count(row[len(row)-1], "not answered yet") != len(row)-3 {
			t.Errorf("got %q", row)
		}
	})
}

func squeeze(code string) string { return strings.Join(strings.Fields(code), "") }
