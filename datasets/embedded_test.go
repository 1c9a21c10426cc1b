package datasets

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol) {
		t.Errorf("%s = %.12g, want %.12g ± %g", what, got, want, tol)
	}
}

func times(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

// The two ends of the lasso path of Efron et al. (2004) need no solver.
func TestDiabetesMatchesPublishedPath(t *testing.T) {
	d := Diabetes().Standardized()
	corr := times(d.X.T(), d.Y)
	near(t, "first knot", floats.Norm(corr, math.Inf(1)), 949.4353, 5e-5)
	if first := d.Features[floats.MaxIdx(corr)]; first != "bmi" {
		t.Errorf("%s enters first, want bmi", first)
	}
	var beta mat.VecDense
	if err := beta.SolveVec(d.X, mat.NewVecDense(len(d.Y), d.Y)); err != nil {
		t.Fatal(err)
	}
	near(t, "‖β‖₁ at λ = 0", beta.Norm(1), 3459.978, 5e-4)
}

func TestBreastCancer(t *testing.T) {
	d := BreastCancer()
	near(t, "malignant cases", float64(floats.Count(func(y float64) bool { return y == 1 }, d.Y)), 212, 0)
	near(t, "largest mean area", floats.Max(mat.Col(nil, slices.Index(d.Features, "mean area"), d.X)), 2501, 0)
	near(t, "largest worst area", floats.Max(mat.Col(nil, slices.Index(d.Features, "worst area"), d.X)), 4254, 0)
	if !slices.Equal(d.Standardized().Y, d.Y) {
		t.Error("standardising changed the labels")
	}
}

func TestDigits(t *testing.T) {
	d := Digits()
	if got := d.String(); got != "1797 observations of 64 features, 10 classes" {
		t.Error(got)
	}
	near(t, "most ink", mat.Max(d.X), 16, 0)
	if want := []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}; !slices.Equal(d.Y[:10], want) {
		t.Errorf("labels start %v", d.Y[:10])
	}
	near(t, "the blank corner, standardised", floats.Norm(mat.Col(nil, 0, d.Standardized().X), 2), 0, 0)
}

func TestCameraAveragesAreas(t *testing.T) {
	full := Camera(512)
	near(t, "top left", full.At(0, 0), 200.0/255, 1e-15)
	near(t, "a 4×4 block", Camera(128).At(20, 70), mat.Sum(full.Slice(80, 84, 280, 284))/16, 1e-14)
	for _, size := range []int{1, 100} {
		near(t, "mean brightness", mat.Sum(Camera(size))/float64(size*size), mat.Sum(full)/(512*512), 1e-12)
	}
}

func TestStandardized(t *testing.T) {
	for _, scale := range []float64{1, 1e-200, 1e200} {
		d := &Dataset{X: mat.NewDense(3, 2, []float64{0.1, 1, 0.1, 2, 0.1, 6}), Y: []float64{2, 3, 7}}
		d.X.Scale(scale, d.X)
		before := mat.DenseCopyOf(d.X)
		s := d.Standardized()
		r := math.Sqrt(14)
		if want := mat.NewDense(3, 2, []float64{0, -2 / r, 0, -1 / r, 0, 3 / r}); !mat.EqualApprox(s.X, want, 1e-14) {
			t.Errorf("scale %g: X = %v", scale, s.X)
		}
		if !slices.Equal(s.Y, []float64{-2, -1, 3}) || !mat.Equal(d.X, before) || d.Y[0] != 2 {
			t.Errorf("scale %g: Y = %v from %v", scale, s.Y, d.Y)
		}
	}
}

func TestOriginalUnitsPredictTheSame(t *testing.T) {
	raw := Diabetes()
	beta := GaussianVector(10, 1)
	for _, s := range []*Dataset{raw.Standardized(), raw.Standardized().Standardized()} {
		coef, intercept := s.OriginalUnits(beta)
		for i, v := range times(s.X, beta) {
			near(t, "residual", raw.Y[i]-intercept-floats.Dot(raw.X.RawRowView(i), coef), s.Y[i]-v, 1e-10)
		}
	}
}
