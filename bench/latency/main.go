// Command latency times a notebook cell that solves a small lasso and draws it,
// against hello-world on a stock GoNB kernel. Run it from a checkout:
//
//	go run ./bench/latency
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

//go:embed measure.py
var measure string

func main() {
	log.SetFlags(0)
	rounds := flag.Int("rounds", 21, "times to run each cell")
	flag.Parse()
	if *rounds < 1 {
		log.Fatal("-rounds must be at least 1")
	}

	doctor := exec.Command("go", "run", "github.com/optkit-go/lab/cmd/optkit", "doctor", "--install")
	doctor.Stderr = os.Stderr
	report, err := doctor.Output()
	if err != nil {
		log.Fatal(err)
	}
	python := filepath.Join(folder(report, "python"), "bin", "python")
	cmd := exec.Command(python, "-I", "-c", measure, folder(report, "kernel"), folder(report, "tools"), fmt.Sprint(*rounds))
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	if err := cmd.Run(); err != nil {
		log.Fatal(err)
	}
}

// folder finds a part of the set-up in doctor's lines, "ok NAME TITLE: FOLDER".
func folder(report []byte, name string) string {
	for line := range strings.Lines(string(report)) {
		label, dir, found := strings.Cut(line, ": ")
		if words := strings.Fields(label); found && len(words) > 1 && words[1] == name {
			return strings.TrimSuffix(dir, "\n")
		}
	}
	log.Fatalf("doctor does not say where %s is:\n%s", name, report)
	return ""
}
