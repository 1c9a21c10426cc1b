package coursework

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/optkit-go/lab/cmd/optkit/internal/e2e"
)

func TestReportKeepsTextAsText(t *testing.T) {
	marks := func(name string, err error, m ...mark) *student {
		return &student{name: name, results: []*result{{Notebook: "+week1", Marks: m, err: err}}}
	}
	dir := t.TempDir()
	e2e.Must(t, writeReport(dir, []*student{
		marks("=1+1", nil, mark{Exercise: "a", Score: 0.1, Points: 0.1}, mark{Exercise: "-b", Score: 0.2, Points: 0.2}),
		marks("Smith, <b>", nil, mark{Exercise: "a", Score: 0.1, Points: 0.1},
			mark{Exercise: "-b", Points: 0.2, Answer: "</pre><b>", Failure: "<b>\npanic: got \"x\";=2\n\nexit status 2"}),
		marks("unlucky", errors.New("out of disk"), mark{Exercise: "a", Points: 0.1}, mark{Exercise: "-b", Points: 0.2}),
	}))
	files := e2e.Files(t, dir)
	want, err := os.ReadFile("testdata/marks.csv")
	e2e.Must(t, err)
	if files[marksFile] != string(want) {
		t.Errorf("the table is\n%s\nwant\n%s", files[marksFile], want)
	}
	if page := files["feedback/Smith, <b>.html"]; strings.Contains(page, "<b>") || strings.Count(page, "&lt;b&gt;") != 4 {
		t.Errorf("markup in a name, answer or output did not stay text:\n%s", page)
	}
}
