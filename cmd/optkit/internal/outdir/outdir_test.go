package outdir

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

type tree = map[string]string

func source(files tree) fstest.MapFS {
	src := fstest.MapFS{}
	for name, text := range files {
		src[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return src
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (d Dir) expect(t *testing.T, want tree) {
	t.Helper()
	files, err := list(os.DirFS(d.Path))
	must(t, err)
	got := tree{}
	for _, file := range files {
		if d.join(file.Path) != d.manifestPath() {
			data, err := os.ReadFile(d.join(file.Path))
			must(t, err)
			got[file.Path] = string(data)
		}
	}
	if !maps.Equal(got, want) {
		t.Errorf("folder holds %v, want %v", got, want)
	}
}

func TestReplaceRemovesOnlyItsOwnUneditedFiles(t *testing.T) {
	d := Dir{filepath.Join(t.TempDir(), "new folder"), "render"}
	must(t, d.Replace(source(tree{"a": "1", "old/b": "1", "edited": "1"})))
	must(t, os.WriteFile(d.join("thesis"), []byte("mine"), 0o666))
	must(t, os.WriteFile(d.join("edited"), []byte("mine"), 0o666))
	must(t, d.Replace(source(tree{"a": "2"})))
	d.expect(t, tree{"a": "2", "thesis": "mine", "edited": "mine"})
	if _, err := os.Stat(d.join("old")); err == nil {
		t.Error("an emptied folder was left behind")
	}
}

func TestAddKeepsEarlierFilesReplaceable(t *testing.T) {
	d := Dir{t.TempDir(), "assign"}
	must(t, d.Add(source(tree{"a": "1"})))
	must(t, d.Add(source(tree{"b": "1"})))
	must(t, d.Add(source(tree{"a": "2"})))
	d.expect(t, tree{"a": "2", "b": "1"})
}

func TestAFileInTheWayStopsEverything(t *testing.T) {
	d := Dir{t.TempDir(), "render"}
	must(t, d.Replace(source(tree{"a": "1", "edited": "1"})))
	must(t, os.WriteFile(d.join("foreign"), []byte("mine"), 0o666))
	must(t, os.WriteFile(d.join("edited"), []byte("mine"), 0o666))
	for _, name := range []string{"foreign", "edited"} {
		for _, err := range []error{d.Check(name), d.Replace(source(tree{"a": "2", name: "2"}))} {
			if err == nil || !strings.Contains(err.Error(), name+" is in the way") {
				t.Errorf("%s: got error %v", name, err)
			}
		}
	}
	d.expect(t, tree{"a": "1", "foreign": "mine", "edited": "mine"})
}

func TestManifestMatchesGolden(t *testing.T) {
	d := Dir{t.TempDir(), "render"}
	must(t, d.Replace(source(tree{"index.html": "abc", "_static/empty.css": ""})))
	got, err := os.ReadFile(d.manifestPath())
	must(t, err)
	want, err := os.ReadFile("testdata/manifest-v1.json")
	must(t, err)
	if string(got) != string(want) {
		t.Errorf("manifest is\n%s\nwant\n%s", got, want)
	}
}

func TestBadManifestIsRefused(t *testing.T) {
	for text, want := range (tree{
		`{"version": 2}`:    "has version 2",
		`{"version": 1, "f`: "is damaged",
		`{"version": 1, "files": [{"path": "../x"}]}`: "outside the folder",
	}) {
		d := Dir{t.TempDir(), "render"}
		must(t, os.WriteFile(d.manifestPath(), []byte(text), 0o666))
		if err := d.Replace(source(tree{"a": "1"})); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want %q", text, err, want)
		}
	}
}
