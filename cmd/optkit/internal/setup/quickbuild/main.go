// Command quickbuild builds the notebook cell in the working directory by
// calling Go's compiler and linker directly:
//
//	quickbuild GO OUTPUT
//
// Nearly half the time of `go build` on a cell goes into finding that some two
// hundred packages are up to date. quickbuild asks the go command once, and
// again only when something that the answer rests on has changed.
//
// It takes plain cells only. If it fails, for whatever reason, the caller runs
// `go build`, which either succeeds or gives the usual message. Set-up compiles
// it on its own, so it may import nothing but the standard library.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// scratch is the folder, beside the cell, for all that quickbuild writes.
const scratch = ".quickbuild"

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: quickbuild GO OUTPUT")
	}
	if err := build(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func build(goCommand, output string) error {
	imports, err := plainImports()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(scratch, 0o700); err != nil {
		return err
	}
	p := loadPlan()
	if !p.covers(imports) {
		if err := p.extend(goCommand); err != nil {
			return err
		}
	}

	var packages bytes.Buffer
	for path, archive := range p.Archives {
		fmt.Fprintf(&packages, "packagefile %s=%s\n", path, archive)
	}
	config, object := filepath.Join(scratch, "importcfg"), filepath.Join(scratch, "main.a")
	if err := os.WriteFile(config, packages.Bytes(), 0o600); err != nil {
		return err
	}
	tool := func(name string, args ...string) error {
		cmd := exec.Command(filepath.Join(p.ToolDir, name), append([]string{"-importcfg", config}, args...)...)
		cmd.Env = append(cmd.Environ(), "GOROOT="+p.GoRoot, "GOGC=off", "GOMEMLIMIT=1GiB") // too brief to be worth collecting
		cmd.Stdout, cmd.Stderr = os.Stderr, os.Stderr
		return cmd.Run()
	}
	if err := tool("compile", "-o", object, "-p", "main", "-lang", p.Language, "-complete", "-nolocalimports", "-dwarf=false", "-pack", "./main.go"); err != nil {
		return err
	}
	return tool("link", "-o", output, "-s", "-X", "runtime.godebugDefault="+p.GoDebug, object)
}

// plainImports returns the cell's imports, or an error if the cell uses
// anything that the go command itself must see to.
func plainImports() ([]string, error) {
	entries, err := os.ReadDir(".")
	if err != nil {
		return nil, err
	}
	special := []string{".go", ".s", ".S", ".c", ".cc", ".cpp", ".syso", ".pgo", ".work"}
	for _, entry := range entries {
		if name := entry.Name(); name == "vendor" || name != "main.go" && slices.Contains(special, filepath.Ext(name)) {
			return nil, fmt.Errorf("the cell comes with %s", name)
		}
	}
	source, err := os.ReadFile("main.go")
	if err != nil {
		return nil, err
	}
	if bytes.Contains(source, []byte("//go:")) {
		return nil, errors.New("the cell has a directive")
	}
	file, err := parser.ParseFile(token.NewFileSet(), "main.go", source, parser.ImportsOnly)
	if err != nil {
		return nil, err
	}
	imports := []string{"runtime"}
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		parts := strings.Split(path, "/")
		// runtime/debug reads the build information that only the go command adds.
		if path == "C" || path == "runtime/debug" || slices.Contains(parts, "internal") || slices.Contains(parts, "vendor") {
			return nil, fmt.Errorf("the cell imports %s", path)
		}
		imports = append(imports, path)
	}
	return imports, nil
}
