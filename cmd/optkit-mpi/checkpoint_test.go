package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/datasets"
	"github.com/optkit-go/lab/internal/ranks"
	"github.com/optkit-go/lab/optkit"
)

// checkTrace requires trace.json to hold each iteration of fit once.
func checkTrace(t *testing.T, fit *optkit.Result) {
	t.Helper()
	steps := optkit.Must(optkit.Load[*optkit.Trace]("trace.json")).Steps
	for k, s := range steps {
		if s.K != k || k > 0 && s.Time < steps[k-1].Time {
			t.Fatalf("step %d of the trace is %+v", k, s)
		}
	}
	if last := steps[len(steps)-1]; last.K != fit.Iterations || last.Gap != fit.Gap {
		t.Errorf("the trace ends with %+v, but the fit is %v", last, fit)
	}
}

func TestResumingKeepsTheProgress(t *testing.T) {
	t.Chdir(t.TempDir())
	d := datasets.BreastCancer()
	line := "logistic --lambda 3 --intercept --trace trace.json" + writeShards(t, d, false)
	whole := fits(t, 2, line, d.X, d.Y)
	line += " --checkpoint run.json"
	if out, code := onGoroutines(t, 2, line+" --max-iter 70"); code != exitNotConverged || !strings.Contains(out, "iteration limit") {
		t.Fatalf("exit code %d\n%s", code, out)
	}
	resumed := fits(t, 3, line, d.X, d.Y)
	if checkTrace(t, resumed); resumed.Iterations <= 70 || resumed.Iterations-70 >= whole.Iterations {
		t.Errorf("%d iterations with a break at 70, and %d without", resumed.Iterations, whole.Iterations)
	}
	if again := fits(t, 1, line, d.X, d.Y); again.Iterations != resumed.Iterations {
		t.Errorf("a finished run went on from %d iterations to %d", resumed.Iterations, again.Iterations)
	}
}

func TestASignalToOneRankStopsAll(t *testing.T) {
	t.Chdir(t.TempDir())
	args := strings.Fields("lasso --lambda 3 --out fit.json" + writeShards(t, datasets.Diabetes(), false))
	ranks.Run(t, 3, func(r *ranks.Rank) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if r.Rank() == 2 {
			cancel()
		}
		if code, err := command(ctx, r, args, io.Discard, io.Discard); code != exitNotConverged || err != nil {
			t.Errorf("rank %d: exit code %d, error %v", r.Rank(), code, err)
		}
	})
	if fit := optkit.Must(optkit.Load[*optkit.Result]("fit.json")); fit.Status != optkit.Canceled {
		t.Errorf("got %v", fit)
	}
}

const (
	goldenA    = "a,b,y\n1,2,3\n2,1,1\n0,1,2\n"
	goldenB    = "a,b,y\n4,1,2\n3,3,5\n"
	goldenLine = "lasso --target y --lambda 0.5 --intercept --checkpoint run.json a.csv b.csv"
)

// withGolden moves to a folder that holds the golden checkpoint and its data.
func withGolden(t *testing.T) string {
	golden := string(optkit.Must(os.ReadFile("testdata/checkpoint-v1.json")))
	t.Chdir(t.TempDir())
	write(t, "run.json", golden)
	write(t, "a.csv", goldenA)
	write(t, "b.csv", goldenB)
	return golden
}

func TestGoldenCheckpoint(t *testing.T) {
	golden := withGolden(t)
	if again := optkit.Must(json.Marshal(optkit.Must(readCheckpoint("run.json")))); string(again)+"\n" != golden {
		t.Errorf("the stored form has changed to\n%s", again)
	}
	if out, _ := onGoroutines(t, 2, goldenLine+" --max-iter 4"); !strings.Contains(out, "resuming from iteration 3") {
		t.Error(out)
	}
	// A shard is known by its numbers, not its name, place or spelling.
	write(t, "c.tsv", "a\tb\ty\n4.0\t1\t2\n3\t3\t5\n")
	fits(t, 2, strings.Replace(goldenLine, "a.csv b.csv", "c.tsv a.csv", 1),
		mat.NewDense(5, 2, []float64{1, 2, 2, 1, 0, 1, 4, 1, 3, 3}), []float64{3, 1, 2, 2, 5})
}

func TestAnotherRunsCheckpointIsRefused(t *testing.T) {
	golden := withGolden(t)
	write(t, "changed.csv", strings.Replace(goldenB, "5", "6", 1))
	refused := func(checkpoint, line, want string) {
		t.Helper()
		write(t, "run.json", checkpoint)
		if out, code := onGoroutines(t, 2, line); code != exitError || !strings.Contains(out, "run.json") || !strings.Contains(out, want) {
			t.Errorf("%s: exit code %d, and want %q in\n%s", line, code, want, out)
		}
		if kept, _ := os.ReadFile("run.json"); string(kept) != checkpoint {
			t.Errorf("%s: the checkpoint was changed", line)
		}
	}
	refused(golden, goldenLine+" --lambda 0.6", `"lasso --lambda 0.5 --intercept", not "lasso --lambda 0.6 --intercept"`)
	refused(golden, goldenLine+" --standardize", "other settings")
	refused(golden, goldenLine+" --target a", "other columns")
	refused(golden, strings.Replace(goldenLine, "b.csv", "changed.csv", 1), "changed.csv is new or has changed")
	refused(golden, strings.TrimSuffix(goldenLine, "b.csv"), "also had b.csv")
	refused(golden[:len(golden)/2], goldenLine, "truncated")
	refused(strings.Replace(golden, `"version":1`, `"version":2`, 1), goldenLine, "newer")
	refused(strings.Replace(golden, `"x":[`, `"x":[1,`, 1), goldenLine, "damaged")
	refused(`{"format":"optkit/result","version":1}`, goldenLine, "holds the format")
}
