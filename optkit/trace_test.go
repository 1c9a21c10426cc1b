package optkit_test

import (
	"encoding/csv"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/optkit-go/lab/optkit"
)

func TestTraceThinsItself(t *testing.T) {
	for _, c := range []struct{ limit, n int }{{0, 1_000_000}, {8, 1000}, {9, 777}, {101, 5000}, {100, 100}, {-1, 20_000}} {
		tr := optkit.Trace{Limit: c.limit}
		limit := map[int]int{0: 10_000, -1: c.n}[c.limit] + max(c.limit, 0)
		for k := range c.n {
			objective := 1.0
			if k == c.n/2+1 {
				objective = -1 // a record low that thinning may drop
			}
			tr.Add(optkit.Step{K: k, Objective: objective})
			if n := len(tr.Steps); n > limit || tr.Steps[n-1].K != k {
				t.Fatalf("limit %d: after step %d it holds %d steps, ending at %d", c.limit, k, n, tr.Steps[n-1].K)
			}
		}
		ks, head := optkit.Must(tr.Column("k")), limit/4
		if len(ks) < limit/2 || ks[head] != float64(head) || tr.Steps[len(ks)-1].Best != -1 {
			t.Errorf("limit %d: %d steps, step %d is %v, best %v", c.limit, len(ks), head, ks[head], tr.Steps[len(ks)-1].Best)
		}
		for i := head + 2; i < len(ks)-1; i++ {
			if ks[i]-ks[i-1] != ks[head+1]-ks[head] {
				t.Fatalf("limit %d: uneven spacing at %v", c.limit, ks[i-2:i+1])
			}
		}
	}
}

func TestTraceRecordsARun(t *testing.T) {
	g, h, x0 := plantLasso(20, 6, 1).terms()
	tr := &optkit.Trace{Iterates: true}
	first := optkit.Metric("first", func(x []float64) float64 { return x[0] })
	optkit.Must(optkit.FISTA(g, h, x0, optkit.Record(tr)))
	r := optkit.Must(optkit.ISTA(g, h, x0, optkit.Record(tr), first, optkit.MaxIter(7)))
	if len(tr.Steps) != 8 || !slices.Equal(tr.Steps[7].X, r.X) || !slices.Equal(tr.Steps[0].X, x0) {
		t.Fatalf("trace does not run from x0 to the result:\n%v", tr)
	}
	for i, v := range optkit.Must(tr.Column("first")) {
		if s := tr.Steps[i]; v != s.X[0] || math.Abs(s.Objective-g.Value(s.X)-h.Value(s.X)) > 1e-12 {
			t.Errorf("step %d disagrees with its own iterate", i)
		}
	}
	if _, err := tr.Column("frist"); err == nil || !strings.Contains(err.Error(), "first") {
		t.Errorf("a misspelt column gives %v, want the list of columns", err)
	}
}

func TestTraceCSV(t *testing.T) {
	tr := optkit.Trace{Iterates: true}
	tr.Add(optkit.Step{K: 1_000_000, X: []float64{0.1}, Objective: math.Inf(1), Gap: math.NaN(),
		Metrics: map[string]float64{"=1+1": -2, "a,\"b\"": 1e-300}})
	if tr.WriteCSV(nil) == nil {
		t.Error("a nil writer gave no error")
	}
	var b strings.Builder
	if err := tr.WriteCSV(&b); err != nil {
		t.Fatal(err)
	}
	rows := optkit.Must(csv.NewReader(strings.NewReader(b.String())).ReadAll())
	want := [][]string{
		{"k", "time", "objective", "best", "gap", "residual", "primal", "dual", "size", "trials", "'=1+1", "a,\"b\"", "x0"},
		{"1000000", "0", "+Inf", "+Inf", "", "0", "0", "0", "0", "0", "-2", "1e-300", "0.1"},
	}
	if !slices.EqualFunc(rows, want, slices.Equal) {
		t.Errorf("got  %q\nwant %q", rows, want)
	}
}

func TestReusedTraceIsNamedForItsLastSolver(t *testing.T) {
	g, h, x0 := plantLasso(10, 3, 1).terms()
	for name, want := range map[string]string{"": "FISTA", "mine": "mine", "ISTA": "ISTA"} {
		tr := &optkit.Trace{Name: name}
		optkit.Must(optkit.ISTA(g, h, x0, optkit.Record(tr)))
		if optkit.Must(optkit.FISTA(g, h, x0, optkit.Record(tr))); tr.Name != want {
			t.Errorf("a trace first named %q is now %q, want %q", name, tr.Name, want)
		}
	}
}
