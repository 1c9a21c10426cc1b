package chart

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit"
)

var nan, inf = math.NaN(), math.Inf(1)

// resolve returns the scenes of a figure that must be sound.
func resolve(t *testing.T, f *Figure) []scene {
	t.Helper()
	scenes, _, err := f.scenes()
	if err != nil {
		t.Fatal(err)
	}
	return scenes
}

func firstView(t *testing.T, f *Figure) *view {
	t.Helper()
	return resolve(t, f)[0].views[0]
}

func traceOf(name string, objectives ...float64) *optkit.Trace {
	tr := &optkit.Trace{Name: name}
	for k, v := range objectives {
		tr.Steps = append(tr.Steps, optkit.Step{K: k, Objective: v, Gap: nan})
	}
	return tr
}

func line(y ...float64) *Figure { return New("x", "y").Line("a", nil, y) }

func TestMistakesNameTheirCause(t *testing.T) {
	tr, one := traceOf("run", 3, 2, 1), []float64{1}
	frame := func(float64) *Figure { return line(1) }
	for want, f := range map[string]*Figure{
		"nil or empty; start":        nil,
		"start one with New":         new(Figure).Line("a", nil, one),
		"no layers":                  New("x", "y"),
		"1 x values and 2 y values":  New("x", "y").Line("a", one, []float64{1, 2}).XRange(2, 1),
		"1 lower values and 0 upper": New("x", "y").Band("a", nil, one, nil),
		"longest run has 2":          New("x", "y").Runs("a", one, [][]float64{{1, 2}}),
		"x range is 2 to 1":          line(1).XRange(2, 1),
		"y range is 0 to NaN":        line(1).YRange(0, nan),
		"starts at 0":                line(1).YRange(0, 1).LogY(),
		"placed at NaN":              line(1).HLine("h", nan),
		"Curve \"c\" has a nil":      line(1).Curve("c", nil, 0, 1),
		"at least one trace":         Convergence("gap"),
		"trace 2 is nil":             Convergence("objective", tr, nil),
		"objectve":                   Convergence("objectve", tr),
		"does not record":            Convergence("gap", tr),
		"optimal value is NaN":       Convergence("objective", tr).Minus(nan),
		"must follow the line":       New("x", "y").Bound("b", math.Sqrt),
		"Iterates: true":             Plane(0, 1, 0, 1).Iterates(tr),
		"has 1 coordinates":          Plane(0, 1, 0, 1).Walk("w", [][]float64{one}),
		"needs a fixed view":         line(1).Contour(func([]float64) float64 { return 0 }),
		"infinite throughout":        Plane(0, 1, 0, 1).Contour(func([]float64) float64 { return inf }),
		"Set was given nil":          Plane(0, 1, 0, 1).Set("s", nil),
		"Heatmap was given a nil":    Heatmap((*mat.Dense)(nil)),
		"0×0 matrix":                 Image(&mat.Dense{}),
		"a row for each of 1":        New("x", "y").Cells("z", one, one, mat.NewDense(2, 1, nil)),
		"finite and increase":        New("x", "y").Cells("z", []float64{2, 1}, one, mat.NewDense(1, 2, nil)),
		"needs positive axis values": Heatmap(mat.NewDense(2, 2, nil)).LogX(),
		"none may be nil":            Path([]*optkit.Result{nil}),
		"0 means and 0 standard":     CrossValidation(&optkit.CrossValidation{Lambdas: one}),
		"among 0 values":             CrossValidation(&optkit.CrossValidation{}),
		"2 names for 1":              Path([]*optkit.Result{{X: one}}, "a", "b"),
		"in figure 2 of the Row":     Row(line(1), line(1).XRange(1, 1)),
		"must be outermost":          Row(Slider("s", one, frame)),
		"at least one value":         Slider("s", nil, frame),
		"frame for s = 1 is nil":     Slider("s", one, func(float64) *Figure { return nil }),
		"needs a Slider":             line(1).Start(1),
		"has 2 panels": Slider("s", []float64{1, 2}, func(n float64) *Figure {
			return Row(slices.Repeat([]*Figure{line(1)}, int(n))...)
		}),
	} {
		t.Run(want, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "figure.svg")
			_, errHTML := f.HTML("")
			var errShow error
			func() {
				defer func() { errShow, _ = recover().(error) }()
				f.Show("")
			}()
			for call, err := range map[string]error{"HTML": errHTML, "Save": f.Save(path), "Show": errShow} {
				if err == nil || !strings.Contains(err.Error(), want) {
					t.Errorf("%s: got error %v", call, err)
				}
			}
			if _, err := os.Stat(path); err == nil {
				t.Error("Save left a file")
			}
		})
	}
}

func TestDataAreCopied(t *testing.T) {
	y, m := []float64{1, 2}, mat.NewDense(1, 2, []float64{1, 2})
	left := line(y...)
	f := Row(left, Heatmap(m))
	before := optkit.Must(f.HTML(""))
	y[0] = 7
	m.Set(0, 0, 7)
	left.Minus(5).LogX()
	if optkit.Must(f.HTML("")) != before {
		t.Error("the figure changed with what it was made from")
	}
}

func TestMinusLeavesLaterBoundsAlone(t *testing.T) {
	tr := traceOf("run", 15, 6, 5)
	tr.Steps[2].K = 10 // as in a thinned trace
	v := firstView(t, Convergence("objective", tr).Minus(5).Bound("b", func(k float64) float64 { return 100 / k }))
	if got, want := v.marks[0].points, []point{{0, 1}, {1, 0}, {10, v.y.lo}}; !slices.Equal(got, want) {
		t.Errorf("excess at %v, want %v", got, want)
	}
	if got, want := v.marks[1].points, []point{{1, 2}, {10, 1}}; !slices.Equal(got, want) {
		t.Errorf("bound at %v, want %v", got, want)
	}
	if v.y.lo >= 0 || len(v.notes) != 1 {
		t.Errorf("the zero is at %g with notes %q, want it below the rest and explained", v.y.lo, v.notes)
	}
}

func TestRunsGivePercentiles(t *testing.T) {
	runs := [][]float64{{nan, nan}, {}}
	for i := 1.0; i <= 20; i++ {
		runs = append(runs, []float64{i, -i})
	}
	runs[2] = runs[2][:1] // It stays at 1, which lifts the second column by one rank.
	layers := New("", "").Runs("r", nil, runs).frames[0][0].layers
	got := slices.Concat(layers[0].y, layers[1].y, layers[0].top)
	if want := []float64{2, -19, 10.5, -10.5, 18, -3}; !slices.Equal(got, want) {
		t.Errorf("got lows, medians and highs %v, want %v", got, want)
	}
}

func TestSliderHoldsAxesAndColoursStill(t *testing.T) {
	scenes := resolve(t, Slider("s", []float64{1, 100}, func(s float64) *Figure {
		f := New("x", "y")
		if s == 1 {
			f.Line("early", nil, []float64{0, s})
		}
		return f.Line("always", nil, []float64{0, s}).Line(number(s, 3), nil, []float64{s, 0})
	}))
	a, b := scenes[0], scenes[1]
	if y := a.views[0].y.span; y != b.views[0].y.span || !y.holds(100) {
		t.Errorf("y ranges %v and %v, want one that holds every frame", y, b.views[0].y.span)
	}
	if a.legend[1] != b.legend[0] || b.legend[0].pen == b.legend[1].pen {
		t.Errorf("legends %v and %v, want one colour for each name", a.legend, b.legend)
	}
}

func TestSliderReadingsTellLargeValuesApart(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		s := slider{values: []float64{sign * 1234567, sign * 1234568}}
		if texts := s.readings(); texts[0] == texts[1] {
			t.Errorf("both of %v read %s", s.values, texts[0])
		}
	}
}

func TestSliderStoresSharedPartsOnce(t *testing.T) {
	size := func(frames int) int {
		return len(optkit.Must(Slider("s", Linspace(0, 1, frames), func(s float64) *Figure {
			return Plane(-1, 1, -1, 1).Contour(func(x []float64) float64 { return x[0]*x[0] + 5*x[1]*x[1] }).Text("x", s, s)
		}).HTML("")))
	}
	if each := (size(11) - size(1)) / 10; each > 400 {
		t.Errorf("a frame that moves one label takes %d bytes", each)
	}
}

func TestPathListsCoefficientsAsTheyEnter(t *testing.T) {
	fits := []*optkit.Result{
		{Lambda: 1, X: []float64{1, 0, 3, -2}},
		{Lambda: 10, X: []float64{0, 0, 1, 0}},
	}
	s := resolve(t, Path(fits))[0]
	var names []string
	for _, k := range s.legend {
		names = append(names, k.name)
	}
	if want := []string{"β₃", "β₄", "β₁"}; !slices.Equal(names, want) {
		t.Errorf("legend %v, want %v", names, want)
	}
	if got, want := s.views[0].marks[1].points, []point{{1, 0}, {0, -2}}; !slices.Equal(got, want) {
		t.Errorf("β₄ at %v, want %v", got, want)
	}
}

func TestCrossValidationMarksBothChoices(t *testing.T) {
	marks := firstView(t, CrossValidation(&optkit.CrossValidation{
		Lambdas: []float64{100, 1, 10}, Mean: []float64{9, 5, 4}, StdErr: []float64{6, 1, 5}, Best: 2, OneSE: 0,
	})).marks
	if got, want := marks[0].points, []point{{0, 4}, {1, -1}, {2, 3}, {2, 15}, {1, 9}, {0, 6}}; !slices.Equal(got, want) {
		t.Errorf("band %v, want %v", got, want)
	}
	labels := marks[len(marks)-2:]
	if labels[0].text != "least loss" || labels[0].points[0].x != 1 || labels[1].points[0].x != 2 {
		t.Errorf("labels %v, want the least loss at λ = 10 and the rule at λ = 100", labels)
	}
}

func TestLogspace(t *testing.T) {
	if got := Logspace(3, 3000, 4); got[0] != 3 || got[3] != 3000 || math.Abs(got[2]/got[1]-10) > 1e-12 {
		t.Errorf("got %v, want 3, 30, 300, 3000", got)
	}
	defer func() {
		if err, _ := recover().(error); err == nil || !strings.Contains(err.Error(), "want positive") {
			t.Errorf("from zero: got %v", err)
		}
	}()
	Logspace(0, 1, 3)
}
