package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/datasets"
	"github.com/optkit-go/lab/internal/ranks"
	"github.com/optkit-go/lab/optkit"
)

// onGoroutines runs a command line on n stand-in ranks, which must all agree on
// the exit code. It returns that and what they wrote.
func onGoroutines(t *testing.T, n int, line string) (string, int) {
	t.Helper()
	codes, outs := make([]int, n), make([]strings.Builder, n)
	ranks.Run(t, n, func(r *ranks.Rank) {
		var err error
		i := r.Rank()
		if codes[i], err = command(t.Context(), r, strings.Fields(line), &outs[i], &outs[i]); err != nil {
			t.Errorf("rank %d failed alone: %v", i, err)
		}
		if i > 0 && outs[i].Len() > 0 {
			t.Errorf("rank %d wrote %s", i, &outs[i])
		}
	})
	if slices.Min(codes) != slices.Max(codes) {
		t.Errorf("%s: the exit codes are %v", line, codes)
	}
	return outs[0].String(), codes[0]
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// writeShards cuts d into three uneven files in the working folder, and returns
// the end of a command line for them.
func writeShards(t *testing.T, d *datasets.Dataset, libsvm bool) string {
	n, p := d.X.Dims()
	cuts, line := []int{0, 3, n / 4, n}, " --target y"
	for k := range 3 {
		var b strings.Builder
		for j := 0; j <= p && !libsvm; j++ {
			b.WriteString([]string{fmt.Sprintf("x%d,", j), "y\n"}[j/p])
		}
		for i := cuts[k]; i < cuts[k+1]; i++ {
			if libsvm {
				fmt.Fprint(&b, d.Y[i])
			}
			for j, v := range d.X.RawRowView(i) {
				if !libsvm {
					fmt.Fprint(&b, v, ",")
				} else if v != 0 {
					fmt.Fprintf(&b, " %d:%v", j+1, v)
				}
			}
			if !libsvm {
				fmt.Fprint(&b, d.Y[i])
			}
			b.WriteString("\n")
		}
		path := fmt.Sprintf("part%d", k)
		write(t, path, b.String())
		line += " " + path
	}
	return line
}

// audit holds fit.json to the single-process model on the pooled data, for the
// flags in line and a tolerance of 1e-8.
func audit(t *testing.T, line string, X mat.Matrix, y []float64) *optkit.Result {
	t.Helper()
	fit, err := optkit.Load[*optkit.Result]("fit.json")
	if err != nil {
		t.Fatal(err)
	}
	var opts []optkit.Option
	for flag, o := range map[string]optkit.Option{"--intercept": optkit.Intercept(), "--standardize": optkit.Standardize()} {
		if strings.Contains(line, flag) {
			opts = append(opts, o)
		}
	}
	model, gapOpts := optkit.Lasso, opts
	if strings.HasPrefix(line, "logistic") {
		model, gapOpts = optkit.LogisticLasso, append(slices.Clip(opts), optkit.Binomial())
	}
	want := optkit.Must(model(X, y, fit.Lambda, append(opts, optkit.Tol(1e-11))...))
	limit := 1e-8 * optkit.Must(model(X, y, fit.Lambda, append(opts, optkit.MaxIter(0))...)).Objective
	gap := optkit.Must(optkit.LassoGap(X, y, fit.Lambda, fit.X, gapOpts...))
	if !fit.Converged() || fit.Gap > limit || math.Abs(gap-fit.Gap) > 0.05*limit || math.Abs(fit.Objective-want.Objective) > limit {
		t.Errorf("%s: the gap recomputes as %g, and the limit is %g\ngot %v\nwant %v", line, gap, limit, fit, want)
	}
	got, predicted := optkit.Must(fit.Predict(X)), optkit.Must(want.Predict(X))
	if floats.Distance(got, predicted, 2) > 1e-3*floats.Norm(predicted, 2) {
		t.Errorf("%s: the predictions differ from those of one process", line)
	}
	return fit
}
