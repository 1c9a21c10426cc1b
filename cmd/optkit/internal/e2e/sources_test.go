package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/optkit-go/lab/cmd/optkit/internal/ipynb"
)

func TestCommittedChapters(t *testing.T) {
	var promised []string
	for line := range strings.Lines(promisedClaims) {
		promised = append(promised, strings.Fields(line)[0])
	}
	for _, path := range Chapters(t, "../../../../notebooks") {
		name := ipynb.Stem(path)
		nb, err := ipynb.Read(path)
		Must(t, err)
		if !slices.Contains(promised, name) {
			t.Errorf("%s needs a line in testdata/claims.txt that lists its claims", name)
		}
		if len(nb.Cells) == 0 || !strings.HasPrefix(string(nb.Cells[0].Source), "# ") {
			t.Errorf("%s does not begin with a title", name)
		}
		for i, cell := range nb.Cells {
			if len(cell.Outputs) > 0 || cell.Count != nil {
				t.Errorf("%s, cell %d: clear its outputs before committing", name, i+1)
			}
		}
	}
}
