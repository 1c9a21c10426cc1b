package setup

import (
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/optkit-go/lab"
)

func TestCopyChapters(t *testing.T) {
	type files = map[string]string
	env := &Env{Notebooks: t.TempDir()}
	if err := writeFiles(env.Notebooks, files{"00.ipynb": "zero", "01.ipynb": "one", "chapters_test.go": ""}); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ before, after files }{
		"new folder":    {nil, files{"00.ipynb": "zero", "01.ipynb": "one"}},
		"data only":     {files{"a.csv": "x"}, files{"a.csv": "x", "00.ipynb": "zero", "01.ipynb": "one"}},
		"edited":        {files{"00.ipynb": "mine"}, files{"00.ipynb": "mine", "01.ipynb": "one"}},
		"own notebooks": {files{"thesis.ipynb": "mine"}, files{"thesis.ipynb": "mine"}},
	} {
		dir := filepath.Join(t.TempDir(), "my [work]")
		if err := writeFiles(dir, c.before); err != nil {
			t.Fatal(err)
		}
		n, err := env.CopyChapters(dir)
		if got := readTree(t, dir); err != nil || n != len(c.after)-len(c.before) || !maps.Equal(got, c.after) {
			t.Errorf("%s: copied %d (%v), leaving %v, want %v", name, n, err, got, c.after)
		}
	}
}

func TestFindCheckout(t *testing.T) {
	root := t.TempDir()
	if err := writeFiles(root, map[string]string{
		"ours/go.mod": "module " + modulePath + "\n", "ours/a/b/go.mod": "module nested\n", "other/go.mod": "module other\n",
	}); err != nil {
		t.Fatal(err)
	}
	for dir, want := range map[string]string{"ours/a/b": filepath.Join(root, "ours"), "other": ""} {
		t.Chdir(filepath.Join(root, dir))
		if got := findCheckout(); got != want {
			t.Errorf("from %s: got %q, want %q", dir, got, want)
		}
	}
}

func TestEveryPackageThatCellsNeedIsEmbedded(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", modulePath+"/optkit/...", modulePath+"/datasets/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for pkg := range strings.FieldsSeq(string(out)) {
		if dir, ours := strings.CutPrefix(pkg, modulePath+"/"); ours {
			if _, err := fs.Stat(lab.Sources, dir); err != nil {
				t.Errorf("sources.go does not embed %s", dir)
			}
		}
	}
}

// readTree returns the content of each file under dir, by relative path.
func readTree(t *testing.T, dir string) map[string]string {
	t.Helper()
	tree := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, path))
		tree[path] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return tree
}
