package render

import (
	"slices"
	"testing"
)

func TestPageNamesAreSafeAndDistinct(t *testing.T) {
	sources := []string{"a/05-svt.ipynb", "b/05-SVT.ipynb", "index.ipynb", "my work #1?.ipynb", "_static.ipynb", "?.ipynb", "λ.ipynb"}
	want := []string{"05-svt", "05-SVT-2", "index-2", "my-work-1", "static", "notebook", "λ"}
	var got []string
	for _, p := range namePages(sources) {
		got = append(got, p.Name)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
