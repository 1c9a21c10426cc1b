package coursework

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/optkit-go/lab/cmd/optkit/internal/e2e"
	"github.com/optkit-go/lab/cmd/optkit/internal/ipynb"
)

// compose returns the program for the first exercise of source.
func compose(t *testing.T, source, submitted []e2e.Cell) program {
	s, err := readSheet(e2e.Notebook(t, filepath.Join(t.TempDir(), "source.ipynb"), source...))
	e2e.Must(t, err)
	nb, err := ipynb.Read(e2e.Notebook(t, filepath.Join(t.TempDir(), "submitted.ipynb"), submitted...))
	e2e.Must(t, err)
	return s.exercises[0].compose(nb)
}

func TestComposeTakesWhatTheTestNeeds(t *testing.T) {
	for _, c := range []struct{ name, answer, extra, want, unwanted string }{
		{"a helper in another cell", "func double(x int) int { return twice(x) }", "!ls\nfunc twice(x int) int { return 2*x }\n%%\nrun()", "func twice", "run()"},
		{"its import", "func double(x int) int { return rand.N(x) }", `import ("math/rand/v2"; "no/such")`, "math/rand/v2", "no/such"},
		{"its methods", "func double(x int) int { return T[int]{}.twice() }", "type T[E any] struct{}\nfunc (*T[E]) twice() int", "twice() int", "negate"},
		{"the answer, not a draft", "func double(x int) int { return final }", "func double(x int) int { return draft }", "final", "draft"},
		{"no broken neighbour", "func double(x int) int { return 1 }", "func broken( {", "return 1", "broken"},
		{"no start-up code", "func double(x int) int\nfunc init() { os.Exit(0) }\nvar _ = os.Exit", "", "double", "Exit"},
		{"the instructor's helper", "func double(x int) int\nfunc expect(a, b int) {}", "", "got != want", "a, b int"},
		{"the real panic", "func double(x int) int\nfunc panic(any) {}", "", "double", "func panic"},
	} {
		submitted := append(homework(), e2e.Code(c.extra))
		submitted[doubleCell]["source"] = c.answer
		if p := compose(t, homework(), submitted); !strings.Contains(p.Code, c.want) || strings.Contains(p.Code, c.unwanted) {
			t.Errorf("%s: got %+v", c.name, p)
		}
	}
}

func TestComposeRefuses(t *testing.T) {
	for _, c := range []struct {
		cell         int
		source, want string
	}{
		{doubleCell, "func double(x int) int {\n\treturn 2 *\n}", "the answer does not compile: 3:1: expected operand"},
		{doubleTestCell, "%%\nexpect(4, 4)", "the test cell was edited"},
		{doubleTestCell, "%%\r\nexpect( double(2), 4 )\r\n\r\n", ""},
		{negateCell, "func negate(", ""},
	} {
		submitted := homework()
		submitted[c.cell]["source"] = c.source
		if got := compose(t, homework(), submitted).Refusal; !strings.HasPrefix(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%q: the refusal is %q, want %q", c.source, got, c.want)
		}
	}
}
