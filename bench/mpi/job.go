package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/optkit-go/lab/datasets"
	"github.com/optkit-go/lab/internal/ranks"
	"github.com/optkit-go/lab/optkit"
)

// A bench is a scratch folder with the program in it.
type bench struct{ dir string }

func newBench() *bench {
	dir, err := os.MkdirTemp("", "optkit-bench-")
	if err != nil {
		log.Fatal(err)
	}
	b := &bench{dir}
	out, err := exec.Command("go", "build", "-tags", "mpi", "-o", dir, "github.com/optkit-go/lab/cmd/optkit-mpi").CombinedOutput()
	b.check(err, out)
	return b
}

func (b *bench) check(err error, output []byte) {
	if err != nil {
		os.RemoveAll(b.dir)
		log.Fatalf("%v\n%s", err, output)
	}
}

// write cuts d into even CSV files, and returns their names.
func (b *bench) write(d *datasets.Dataset, count int) (files []string) {
	n, p := d.X.Dims()
	for k := range count {
		var text []byte
		for j := range p {
			text = fmt.Appendf(text, "x%d,", j)
		}
		text = append(text, "y\n"...)
		for i := k * n / count; i < (k+1)*n/count; i++ {
			for _, v := range d.X.RawRowView(i) {
				text = append(strconv.AppendFloat(text, round(v), 'f', -1, 64), ',')
			}
			text = fmt.Appendln(text, round(d.Y[i]))
		}
		files = append(files, fmt.Sprintf("part%d.csv", k))
		b.check(os.WriteFile(filepath.Join(b.dir, files[k]), text, 0o666), nil)
	}
	return files
}

// A report is what one job says of itself, and its time from start to exit.
type report struct {
	wall, read, fit, bytes, calls, memory float64
	iterations                            int
	converged                             bool
}

func (b *bench) run(n int, files []string, args ...string) (r report) {
	cmd := exec.Command("mpirun", slices.Concat(ranks.Flags, []string{"-n", fmt.Sprint(n), "./optkit-mpi", "--target", "y", "--out", "fit.json"}, args, files)...)
	cmd.Dir, cmd.Env = b.dir, append(os.Environ(), "GOMAXPROCS=1")
	start := time.Now()
	out, err := cmd.CombinedOutput()
	r.wall = time.Since(start).Seconds()
	_, summary, found := strings.Cut(string(out), "read in ")
	if !found {
		b.check(fmt.Errorf("the job did not finish: %v", err), out)
	}
	_, err = fmt.Sscanf(summary, "%f s, fitted in %f s; %f bytes in %f all-reduces an iteration; at most %f MiB", &r.read, &r.fit, &r.bytes, &r.calls, &r.memory)
	b.check(err, out)
	fit, err := optkit.Load[*optkit.Result](filepath.Join(b.dir, "fit.json"))
	b.check(err, out)
	r.iterations, r.converged = fit.Iterations, fit.Converged()
	return r
}
