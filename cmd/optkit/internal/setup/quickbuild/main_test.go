//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// write writes a file dated a little earlier, as if it had settled.
func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o755); err != nil {
		t.Fatal(err)
	}
	earlier := time.Now().Add(-time.Second)
	for _, p := range []string{path, filepath.Dir(path)} {
		if err := os.Chtimes(p, earlier, earlier); err != nil {
			t.Fatal(err)
		}
	}
}

// notebook moves to a new notebook's module, beside a local library and a go
// command that logs its calls.
func notebook(t *testing.T) (goCommand string) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	root := t.TempDir()
	t.Setenv("GOFLAGS", "-buildvcs=false")
	write(t, root+"/cell/go.mod", "module cell\ngo 1.26.0\nrequire lib v0.0.0\nreplace lib => ../lib\n")
	t.Chdir(root + "/cell")
	write(t, "../go", "#!/bin/sh\necho \"$1\" >>../calls\nexec go \"$@\"\n")
	write(t, "../lib/go.mod", "module lib\ngo 1.26.0\n")
	write(t, "../lib/data/word", "one")
	write(t, "../lib/lib.go", "package lib\nimport _ \"embed\"\n//go:embed data/word\nvar Word string\n")
	return root + "/go"
}

func cell(imports, expression string) string {
	return "package main\nimport (" + imports + ")\nfunc main() { print(" + expression + ") }\n"
}

func TestBuildFollowsEveryChange(t *testing.T) {
	goCommand := notebook(t)
	for _, c := range []struct {
		path, content string
		want          string
		asksGo        bool
	}{
		{"main.go", cell(`"lib"`, `lib.Word`), "one", true},
		{"main.go", cell(`"lib"`, `lib.Word + "!"`), "one!", false},
		{"main.go", cell(`"strings"`, `strings.ToUpper("a")`), "A", true},
		{"main.go", cell(`"lib"; "strings"`, `strings.ToUpper(lib.Word)`), "ONE", false},
		{"../lib/data/word", "two", "TWO", true},
		{"../lib/more.go", "package lib\nfunc init() { Word += \"x\" }\n", "TWOX", true},
		{"../lib/more.go", "package lib\nfunc init() { Word += \"y\" }\n", "TWOY", true},
		{"go.mod", "module cell\ngo 1.26.0 // edited\nrequire lib v0.0.0\nreplace lib => ../lib\n", "TWOY", true},
	} {
		write(t, c.path, c.content)
		os.Remove("../calls")
		if err := build(goCommand, "cell"); err != nil {
			t.Fatal(err)
		}
		_, err := os.Stat("../calls")
		asked := err == nil
		if got, err := exec.Command("./cell").CombinedOutput(); err != nil || string(got) != c.want || asked != c.asksGo {
			t.Errorf("after writing %s: got %q (%v), asking go %t; want %q, %t", c.path, got, err, asked, c.want, c.asksGo)
		}
	}
}

func TestBuildLeavesSpecialCellsToGo(t *testing.T) {
	for name, change := range map[string]func(t *testing.T){
		"directive":    func(t *testing.T) { write(t, "main.go", "//go:debug panicnil=1\n"+cell("", "1")) },
		"internal":     func(t *testing.T) { write(t, "main.go", cell(`_ "internal/abi"`, "1")) },
		"another file": func(t *testing.T) { write(t, "other.go", "package main\n") },
		"workspace":    func(t *testing.T) { write(t, "go.work", "go 1.26.0\nuse .\n") },
		"flags":        func(t *testing.T) { t.Setenv("GOFLAGS", "-gcflags=-N") },
	} {
		t.Run(name, func(t *testing.T) {
			goCommand := notebook(t)
			write(t, "main.go", cell("", "1"))
			if err := build(goCommand, "cell"); err != nil {
				t.Fatal(err)
			}
			change(t)
			if err := build(goCommand, "cell"); err == nil {
				t.Error("quickbuild took the cell")
			}
		})
	}
}
