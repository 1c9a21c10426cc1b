package lab

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const program = `package main

import (
	"fmt"

	"github.com/optkit-go/lab/optkit"
	"gonum.org/v1/gonum/mat"
)

func main() {
	fit := optkit.Must(optkit.Lasso(mat.NewDiagDense(2, []float64{1, 1}), []float64{3, -1}, 1))
	fmt.Printf("objective %.3f", fit.Objective)
}
`

// TestAnotherModuleDependsOnALocalClone follows the recipe in docs/install.md.
func TestAnotherModuleDependsOnALocalClone(t *testing.T) {
	if _, err := os.Stat(".git"); err != nil || testing.Short() {
		t.Skip("needs a git checkout, and compiles gonum afresh")
	}
	var environ []string
	run := func(dir, name string, args ...string) string {
		t.Helper()
		cmd := exec.Command(name, args...)
		cmd.Dir = dir
		cmd.Env = append(cmd.Environ(), environ...)
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", cmd, err, out)
		}
		return strings.TrimSpace(string(out))
	}
	clone, service := filepath.Join(t.TempDir(), "lab.git"), t.TempDir()
	run(".", "git", "init", "--quiet", "--bare", "--initial-branch=main", clone)
	run(".", "git", "--git-dir", clone, "fetch", "--quiet", "--update-shallow", ".", "HEAD:refs/heads/main")
	run(".", "go", "mod", "download")

	// A module cache of its own keeps this commit out of the user's, which
	// serves the dependencies in place of the network.
	environ = []string{
		"GOPRIVATE=github.com/optkit-go/lab",
		"GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://" + clone + ".insteadOf",
		"GIT_CONFIG_VALUE_0=https://github.com/optkit-go/lab",
		"GIT_ALLOW_PROTOCOL=file",
		"GOPROXY=file://" + run(".", "go", "env", "GOMODCACHE") + "/cache/download",
		"GOMODCACHE=" + t.TempDir(), "GOSUMDB=off", "GOWORK=off", "GOFLAGS=-modcacherw -buildvcs=false",
	}
	if err := os.WriteFile(filepath.Join(service, "main.go"), []byte(program), 0o644); err != nil {
		t.Fatal(err)
	}
	run(service, "go", "mod", "init", "service")
	run(service, "go", "get", "github.com/optkit-go/lab/optkit@main")
	if got := run(service, "go", "run", "."); got != "objective 3.000" {
		t.Errorf("the program printed %q", got)
	}
}
