package render_test

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/optkit-go/lab/cmd/optkit/internal/e2e"
	"github.com/optkit-go/lab/cmd/optkit/internal/render"
)

const falseClaim = `import "github.com/optkit-go/lab/optkit/check"
%%
check.AtMost("two-is-small", 2.0, 1.0, 1e-9)`

func expectError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error should mention %q, and is:\n%v", part, err)
		}
	}
}

func TestFailuresNameNotebookCellAndCause(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	e2e.Notebook(t, filepath.Join(dir, "claim.ipynb"), e2e.Markdown("# Claim"), e2e.Code(falseClaim))
	e2e.Notebook(t, filepath.Join(dir, "compile.ipynb"), e2e.Code("%%\nfmt.Println(nowhere)"))
	e2e.Must(t, os.WriteFile(filepath.Join(dir, "cut.ipynb"), []byte(`{"cells": [`), 0o666))
	before := e2e.Files(t, dir)

	_, err := e2e.Render(t, render.Options{Notebooks: []string{dir}, Out: out})
	expectError(t, err,
		"claim.ipynb: cell 2", `claim "two-is-small" fails`,
		"compile.ipynb: cell 1", "undefined: nowhere",
		"cut.ipynb: not a readable notebook")
	if len(e2e.Files(t, out)) > 0 || !maps.Equal(before, e2e.Files(t, dir)) {
		t.Error("a failed render wrote to the output folder or the sources")
	}
}

func TestTimeOut(t *testing.T) {
	path := e2e.Notebook(t, filepath.Join(t.TempDir(), "slow.ipynb"), e2e.Code("%%\ntime.Sleep(time.Hour)"))
	_, err := e2e.Render(t, render.Options{Notebooks: []string{path}, Timeout: 3 * time.Second})
	expectError(t, err, "slow.ipynb: cell 1", "timed out after 3 s")
}

func TestAllowErrorsShowsTheFailureAndCarriesOn(t *testing.T) {
	path := e2e.Notebook(t, filepath.Join(t.TempDir(), "draft.ipynb"), e2e.Code(falseClaim), e2e.Code("%%\nfmt.Println(111*111)"))
	index, err := e2e.Render(t, render.Options{Notebooks: []string{path}, AllowErrors: true})
	e2e.Must(t, err)
	page := e2e.Files(t, filepath.Dir(index))["draft.html"]
	if !strings.Contains(page, "fails:") || !strings.Contains(page, "12321") {
		t.Error("the page lacks the error, or the output after it")
	}
}

func TestRefusalsComeBeforeExecution(t *testing.T) {
	path := e2e.Notebook(t, filepath.Join(t.TempDir(), "claim.ipynb"), e2e.Code(falseClaim))
	out := t.TempDir()
	e2e.Must(t, os.WriteFile(filepath.Join(out, "index.html"), []byte("mine"), 0o666))
	_, err := e2e.Render(t, render.Options{Notebooks: []string{path}, Out: out})
	expectError(t, err, "index.html is in the way")
	_, err = e2e.Render(t, render.Options{Notebooks: []string{path, "99-absent"}})
	expectError(t, err, "99-absent is neither a notebook nor the name of a chapter")
}
