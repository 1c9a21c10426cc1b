// Command mpi measures optkit-mpi on this machine, and prints Markdown tables:
//
//	go run ./bench/mpi [scaling] [traffic] [blocks]
//
// Run it from a checkout, with Open MPI installed. With no argument it does all three.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"

	"github.com/optkit-go/lab/datasets"
)

var (
	rows    = flag.Int("rows", 200_000, "rows of data for scaling")
	repeats = flag.Int("repeats", 3, "runs of each timing, of which the best is kept")
)

var tables = map[string]func(*bench){"scaling": scaling, "traffic": traffic, "blocks": blocks}

func main() {
	log.SetFlags(0)
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"scaling", "traffic", "blocks"}
	}
	for _, name := range names {
		if tables[name] == nil {
			log.Fatalf("no table %q; there are scaling, traffic and blocks", name)
		}
	}
	if *rows < 8 || *repeats < 1 {
		log.Fatal("-rows must be at least 8, and -repeats at least 1")
	}
	b := newBench()
	defer os.RemoveAll(b.dir)
	for _, name := range names {
		tables[name](b)
	}
}

// scaling fits the same 8 files on more and more ranks, each with one thread.
func scaling(b *bench) {
	files := b.write(datasets.SparseClassification(*rows, 100, 10, 0.5, 3, 1), 8)
	ranks := []int{1, 2, 4, 8}
	best := make([]report, len(ranks))
	for round := range *repeats {
		for i, n := range ranks {
			if round > 0 && n > runtime.NumCPU() {
				continue
			}
			if r := b.run(n, files, "logistic", "--lambda", fmt.Sprint(float64(*rows)/1000)); round == 0 || r.wall < best[i].wall {
				best[i] = r
			}
		}
	}
	fmt.Printf("\nLogistic lasso, %d×100 in 8 files, on %d cores\n\n", *rows, runtime.NumCPU())
	fmt.Println("| Ranks | Iterations | Read (s) | Fit (s) | Whole job (s) | Speed-up of fit | Speed-up of job | Peak MiB on a rank |\n|---|---|---|---|---|---|---|---|")
	for i, r := range best {
		times := fmt.Sprintf("%.2f | %.2f | %.2f | %.2f× | %.2f×", r.read, r.fit, r.wall, best[0].fit/r.fit, best[0].wall/r.wall)
		if ranks[i] > runtime.NumCPU() {
			times = "| | | |" // the ranks took turns
		}
		fmt.Printf("| %d | %d | %s | %.0f |\n", ranks[i], r.iterations, times, r.memory)
	}
}

// traffic counts what a rank passes to all-reduce, over the first 20 iterations.
func traffic(b *bench) {
	fmt.Println("\n| Rows n | Columns p | All-reduces an iteration | Bytes an iteration |\n|---|---|---|---|")
	for _, size := range [][2]int{{1000, 100}, {10_000, 100}, {100_000, 100}, {1000, 1000}, {1000, 4000}} {
		files := b.write(datasets.SparseRegression(size[0], size[1], 10, 0.9, 3, 1), 2)
		r := b.run(2, files, "lasso", "--lambda", "10", "--tol", "0", "--max-iter", "20")
		fmt.Printf("| %d | %d | %.1f | %.0f |\n", size[0], size[1], r.calls, r.bytes)
	}
}

// blocks counts iterations as fixed data is cut finer. The count does not depend
// on how the files are dealt to ranks, so two ranks stand in for any number.
func blocks(b *bench) {
	fmt.Println("\n| Iterations, by number of files | 1 | 4 | 16 | 64 | 256 | 1000 |\n|---|---|---|---|---|---|---|")
	for _, c := range []struct {
		name, model string
		lambda      float64
		d           *datasets.Dataset
	}{
		{"Gaussian", "lasso", 100, datasets.SparseRegression(100_000, 50, 10, 0.5, 3, 1)},
		{"Gaussian", "logistic", 100, datasets.SparseClassification(100_000, 50, 10, 0.5, 3, 1)},
		{"Diabetes, raw", "lasso", 3, datasets.Diabetes()},
		{"Breast cancer, raw", "logistic", 3, datasets.BreastCancer()},
	} {
		n, p := c.d.X.Dims()
		fmt.Printf("| %s, %d×%d, `%s` at λ = %v |", c.name, n, p, c.model, c.lambda)
		for _, count := range []int{1, 4, 16, 64, 256, 1000} {
			if count <= n {
				r := b.run(min(count, 2), b.write(c.d, count), c.model, "--lambda", fmt.Sprint(c.lambda), "--intercept")
				if fmt.Printf(" %d", r.iterations); !r.converged {
					fmt.Print(", not converged")
				}
			}
			fmt.Print(" |")
		}
		fmt.Println()
	}
}

// round keeps the files short.
func round(v float64) float64 { return math.Round(v*1e6) / 1e6 }
