package spectral

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// The references are gonum's from top to bottom, and share no kernel with us.
func init() { blas64.Use(gonum.Implementation{}) }

func gaussianMatrix(rng *rand.Rand, rows, cols int) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, a)
	return a
}

// orthonormal returns k random orthonormal columns of length n.
func orthonormal(rng *rand.Rand, n, k int) mat.Matrix {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(gaussianMatrix(rng, n, k))
	qr.QTo(&q)
	return q.Slice(0, n, 0, k)
}

// product returns U·diag(f(s))·Vᵀ.
func product(u mat.Matrix, s []float64, v mat.Matrix, f func(float64) float64) []float64 {
	var scaled, a mat.Dense
	scaled.Apply(func(_, j int, x float64) float64 { return x * f(s[j]) }, u)
	a.Mul(&scaled, v.T())
	return a.RawMatrix().Data
}

func identity(v float64) float64 { return v }

func distance(a, b []float64) float64 {
	if floats.HasNaN(a) {
		return math.Inf(1)
	}
	return floats.Distance(a, b, math.Inf(1))
}

// spectra give value i of n. The largest is about 1.
var spectra = []struct {
	name  string
	value func(i, n float64) float64
}{
	{"even", func(i, n float64) float64 { return 1 - i/n }},
	{"graded", func(i, n float64) float64 { return math.Pow(1e-15, i/n) }},
	{"steep", func(i, n float64) float64 { return math.Pow(0.1, i) }},
	{"equal", func(i, n float64) float64 { return 1 }},
	{"tied top", func(i, n float64) float64 { return choose(i < 6, 1, 0.45*(1-i/n)) }},
	{"close top", func(i, n float64) float64 { return choose(i < 6, 1-1e-13*i, 0.3*(1-i/n)) }},
	{"clusters", func(i, n float64) float64 { return math.Pow(1e-3, math.Floor(5*i/n)) * (1 - 1e-10*i) }},
	{"astride a half", func(i, n float64) float64 { return choose(i == 0, 1, 0.5+1e-9*(3.5-i)) }},
	{"one huge", func(i, n float64) float64 { return choose(i == 0, 1, 2e-9*(1-i/n)) }},
	{"low rank", func(i, n float64) float64 { return choose(i < 4, 1-i/8, 0) }},
	{"spiked", func(i, n float64) float64 { return choose(i < 5, 1-i/16, 9e-5*(1-i/n)) }},
}

func choose(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}

func spectrum(value func(i, n float64) float64, n int) []float64 {
	s := make([]float64, n)
	for i := range s {
		s[i] = value(float64(i), float64(n))
	}
	return s
}

func checkOrthonormal(t *testing.T, what string, vectors []float64, k, n int) {
	t.Helper()
	if k == 0 {
		return
	}
	var g mat.Dense
	v := mat.NewDense(k, n, vectors)
	g.Mul(v, v.T())
	for i := range k {
		g.Set(i, i, g.At(i, i)-1)
	}
	if off := distance(g.RawMatrix().Data, make([]float64, k*k)); off > 2e-14 {
		t.Errorf("%s: vectors are %.1e from orthonormal", what, off)
	}
}

func TestShrinkOnKnownSpectra(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	shapes := [][2]int{{1, 1}, {1, 7}, {7, 1}, {2, 2}, {3, 5}, {33, 17}, {110, 131}, {201, 160}}
	if testing.Short() {
		shapes = shapes[:7]
	}
	var w Workspace
	for _, shape := range shapes {
		rows, cols := shape[0], shape[1]
		n := min(rows, cols)
		u, v := orthonormal(rng, rows, n), orthonormal(rng, cols, n)
		for _, sp := range spectra {
			s := spectrum(sp.value, n)
			a, got := product(u, s, v, identity), make([]float64, rows*cols)
			for _, tau := range []float64{0, 1e-13, 1e-9, 1e-4, 0.02, 0.5, 0.97, 1, 2} {
				w.Shrink(got, a, rows, cols, tau)
				want := product(u, s, v, func(s float64) float64 { return max(s-tau, 0) })
				if e := floats.Distance(got, want, 2); !(e <= 1e-13) {
					t.Errorf("%v %s, τ = %g: error %.1e", shape, sp.name, tau, e)
				}
			}
			what := fmt.Sprint(shape, sp.name)
			if got, want := w.TraceNorm(a, rows, cols), floats.Sum(s); !(math.Abs(got-want) <= 1e-13*want) {
				t.Errorf("%s: trace norm %v, want %v", what, got, want)
			}
			if got := w.Norm(a, rows, cols); !(math.Abs(got-s[0]) <= 1e-14) {
				t.Errorf("%s: norm %v, want %v", what, got, s[0])
			}
			tr := w.Above(a, rows, cols, 0)
			checkOrthonormal(t, what, tr.U, len(tr.S), rows)
			checkOrthonormal(t, what, tr.V, len(tr.S), cols)
			if e := distance(append(slices.Clone(tr.S), make([]float64, n-len(tr.S))...), s); e > 2e-14 {
				t.Errorf("%s: singular values are out by %.1e", what, e)
			}
			if w.Compose(got, tr, rows, cols); floats.Distance(got, a, 2) > 1e-13 {
				t.Errorf("%s: the triplets miss the matrix by %.1e", what, floats.Distance(got, a, 2))
			}
		}
	}
	if c := w.eigen.tally; c.partial == 0 || c.full == 0 {
		t.Errorf("a route was never taken: %+v", c)
	}
}

// structured are matrices with exact zeros and ties, which rotation would blur.
var structured = []struct {
	name  string
	entry func(i, j, n int) float64
}{
	{"zero", func(i, j, n int) float64 { return 0 }},
	{"ones", func(i, j, n int) float64 { return 1 }},
	{"identity", func(i, j, n int) float64 { return choose(i == j, 1, 0) }},
	{"diagonal", func(i, j, n int) float64 { return choose(i == j, float64(i%7-3), 0) }},
	{"second difference", func(i, j, n int) float64 { return choose(i == j, 2, choose(j == i+1, -1, 0)) }},
	{"Wilkinson", func(i, j, n int) float64 { return choose(i == j, math.Abs(float64(i-n/2)), choose(j == i+1, 1, 0)) }},
	{"glued Wilkinson", func(i, j, n int) float64 {
		return choose(i == j, math.Abs(float64(i%21-10)), choose(j == i+1, choose(j%21 == 0, 1e-8, 1), 0))
	}},
	{"Clement", func(i, j, n int) float64 { return choose(j == i+1, math.Sqrt(float64(j*(n-j))), 0) }},
	{"Hilbert", func(i, j, n int) float64 { return 1 / float64(i+j+1) }},
	{"graded", func(i, j, n int) float64 { return math.Pow(0.1, float64(i+j)) * math.Cos(float64(i*j)) }},
	{"blocks", func(i, j, n int) float64 { return choose(i/10 == j/10, 1, 0) }},
	{"arrow", func(i, j, n int) float64 { return choose(i == j, -1, choose(i == 0, 1e-7, 0)) }},
}

func fill(entry func(i, j, n int) float64, n int) []float64 {
	a := make([]float64, n*n)
	for i := range n {
		for j := i; j < n; j++ {
			a[i*n+j] = entry(i, j, n)
		}
	}
	Mirror(a, n)
	return a
}

// fantopeByGonum projects with a full decomposition and bisection.
func fantopeByGonum(t *testing.T, a []float64, n, k int) (p, values []float64) {
	var e mat.EigenSym
	var v mat.Dense
	if !e.Factorize(mat.NewSymDense(n, a), true) {
		t.Fatal("gonum failed")
	}
	e.VectorsTo(&v)
	values = e.Values(nil)
	lo, hi := values[0]-1, values[n-1]
	weight := func(x float64) float64 { return min(max(x-(lo+hi)/2, 0), 1) }
	for range 100 {
		sum := 0.0
		for _, x := range values {
			sum += weight(x)
		}
		if sum > float64(k) {
			lo = (lo + hi) / 2
		} else {
			hi = (lo + hi) / 2
		}
	}
	p = product(&v, values, &v, weight)
	slices.Reverse(values)
	return p, values
}

func checkSymmetric(t *testing.T, w *Workspace, name string, a []float64, n int) {
	t.Helper()
	for _, k := range slices.Compact([]int{1, min(3, n), (n + 1) / 2, n}) {
		what := fmt.Sprintf("%s, n = %d, k = %d", name, n, k)
		want, all := fantopeByGonum(t, a, n, k)
		slack := 4e-14 * kernel.Largest(all)
		got := make([]float64, n*n)
		if w.Fantope(got, a, n, k); distance(got, want) > slack+1e-14 {
			t.Errorf("%s: the projection is out by %.1e", what, distance(got, want))
		}
		values, vectors := w.Top(a, n, k)
		if e := distance(values, all[:k]); e > slack {
			t.Errorf("%s: eigenvalues are out by %.1e", what, e)
		}
		checkOrthonormal(t, what, vectors, k, n)
		var av mat.Dense
		av.Mul(mat.NewDense(k, n, vectors), mat.NewDense(n, n, a))
		if e := distance(av.RawMatrix().Data, w.weigh(values, vectors, n)); e > slack {
			t.Errorf("%s: residual %.1e", what, e)
		}
		if e := distance(w.Eigenvalues(a, n), all); e > slack {
			t.Errorf("%s: the spectrum is out by %.1e", what, e)
		}
	}
}

func TestSymmetricAgainstGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	orders := []int{1, 2, 3, 4, 17, 33, 97, 147}
	if testing.Short() {
		orders = orders[:7]
	}
	for _, n := range orders {
		w := Workspace{Warm: n%2 == 1 && n > 100}
		for _, m := range structured {
			checkSymmetric(t, &w, m.name, fill(m.entry, n), n)
		}
		q := orthonormal(rng, n, n)
		for i, sp := range spectra {
			a := product(q, spectrum(sp.value, n), q, func(s float64) float64 { return s * []float64{1, 30, -5}[i%3] })
			Symmetrize(a, a, n)
			checkSymmetric(t, &w, sp.name, a, n)
		}
	}
}

func TestShrinkAgainstGonum(t *testing.T) {
	const n = 105
	var w Workspace
	for _, m := range structured {
		a, got := fill(m.entry, n), make([]float64, n*n)
		var svd mat.SVD
		var u, v mat.Dense
		svd.Factorize(mat.NewDense(n, n, a), mat.SVDThin)
		svd.UTo(&u)
		svd.VTo(&v)
		s := svd.Values(nil)
		for _, tau := range []float64{s[0], s[3], s[n/2], 1e-10 * s[0]} {
			want := product(&u, s, &v, func(s float64) float64 { return max(s-tau, 0) })
			for _, scale := range []float64{1, 1e-300, 1e-100, 1e100, 1e300} {
				w.Shrink(got, floats.ScaleTo(got, scale, a), n, n, tau*scale)
				if floats.Scale(1/scale, got); distance(got, want) > 2e-14*s[0] {
					t.Errorf("%s × %g, τ = %g: error %.1e", m.name, scale, tau, distance(got, want))
				}
			}
		}
	}
}

// A Krylov space holds one vector of each eigenspace, so Lanczos finds only one
// of two equal values; the certificate must notice.
func TestCertificateCatchesAMissedValue(t *testing.T) {
	const n = 200
	a := fill(func(i, j, n int) float64 { return choose(i == j, choose(i < 2, 3, choose(i < 100, 2, 1)), 0) }, n)
	s := new(eigensolver)
	s.vectors = make([]float64, 2*n)
	s.vectors[0], s.vectors[n+1] = 1, 1
	if s.certify(a, n, []float64{3}, 3-1e-12, 3) {
		t.Error("a missed value passed")
	}
	if !s.certify(a, n, []float64{3, 3}, 2+1e-12, 3) {
		t.Error("a complete set failed")
	}

	// A warm start from the wrong subspace converges at once, to the wrong answer.
	w := Workspace{Warm: true}
	a = fill(func(i, j, n int) float64 { return choose(i == j, choose(i == 0, 2, 1-float64(i)/200), 0) }, n)
	w.Top(a, n, 1)
	a[n+1] = 2 + 1e-9
	if values, _ := w.Top(a, n, 1); math.Abs(values[0]-a[n+1]) > 1e-14 || w.eigen.tally.refuted != 1 {
		t.Errorf("largest eigenvalue %v by %+v, want %v after a refutation", values[0], w.eigen.tally, a[n+1])
	}
}

func TestBracketHoldsTheLargestEigenvalue(t *testing.T) {
	const n = 300
	for _, sp := range spectra {
		d := spectrum(sp.value, n)
		var l Lanczos
		l.Start(n, nil)
		for step := 1; step <= 200; step++ {
			x, y := l.Next()
			floats.MulTo(y, d, x)
			if l.Advance(); step > 10 && step%50 != 0 {
				continue
			}
			lower, upper := l.Bracket()
			if !(lower <= 1+1e-14 && 1-1e-14 <= upper) || step == 200 && upper-lower > 1e-9 {
				t.Errorf("%s, step %d: [%v, %v] should close on 1", sp.name, step, lower, upper)
			}
		}
	}
}

func TestOrthonormalizeDependentVectors(t *testing.T) {
	var w Workspace
	v := []float64{3, 4, 0, 0, 6, 8, 0, 0, 0, 0, 0, 0, 3, 4, 1e-12, 0}
	w.Orthonormalize(v, 4, 4)
	checkOrthonormal(t, "dependent", v, 4, 4)
	if distance(v[:4], []float64{0.6, 0.8, 0, 0}) > 1e-15 {
		t.Errorf("the first vector turned: %v", v[:4])
	}
}

func TestRepeatsExactlyAndWithoutAllocating(t *testing.T) {
	const n = 150
	rng := rand.New(rand.NewPCG(3, 3))
	q := orthonormal(rng, n, n)
	a := product(q, spectrum(spectra[10].value, n), q, identity)
	var used Workspace
	for _, tau := range []float64{0.5, 5e-5} {
		first, again := make([]float64, n*n), make([]float64, n*n)
		new(Workspace).Shrink(first, a, n, n, tau)
		run := func() {
			used.Fantope(again, a, n, 2)
			used.Shrink(again, a, n, n, tau)
		}
		run()
		if allocs := testing.AllocsPerRun(10, run); allocs > 0 {
			t.Errorf("τ = %g: %v allocations", tau, allocs)
		}
		if !slices.Equal(first, again) {
			t.Errorf("τ = %g: the result depends on earlier calls", tau)
		}
	}
}
