package kernel

import (
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/blas/testblas"
	"gonum.org/v1/gonum/mat"
)

func TestGonumConformance(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		ours := accelerated{}
		testblas.DdotTest(t, ours)
		testblas.DaxpyTest(t, ours)
		testblas.DgemvTest(t, ours)
		testblas.DgerTest(t, ours)
		testblas.Dsyr2Test(t, ours)
		testblas.TestDgemm(t, ours)
		testblas.DsyrkTest(t, ours)
		testblas.Dsyr2kTest(t, ours)
		testblas.DtrsmTest(t, ours)
		testblas.DtrmmTest(t, ours)
	})
}

// Random arguments, mostly invalid, must cause the same panic as in gonum, or none.
func TestPanicsAreGonums(t *testing.T) {
	outcome := func(call func(blas.Float64), impl blas.Float64) (r any) {
		defer func() { r = recover() }()
		call(impl)
		return nil
	}
	s, panics := newSource(), 0
	size := func() int { return []int{-1, 1, 2, 2, 3, 3}[s.IntN(6)] }
	step := func() int { return []int{0, 1, 1, 3, 3, 4}[s.IntN(6)] }
	data := func() []float64 { return make([]float64, []int{0, 2, 8, 16, 16, 16}[s.IntN(6)]) }
	for range 1000 {
		m, n, k, p, q, r, a, b, c := size(), size(), size(), step(), step(), step(), data(), data(), data()
		tr := []blas.Transpose{blas.NoTrans, blas.Trans, blas.ConjTrans, 0}[s.IntN(4)]
		ul := []blas.Uplo{blas.Upper, blas.Lower, blas.All}[s.IntN(3)]
		side, diag := []blas.Side{blas.Left, blas.Right, 0}[s.IntN(3)], []blas.Diag{blas.Unit, blas.NonUnit, 0}[s.IntN(3)]
		for i, call := range []func(blas.Float64){
			func(f blas.Float64) { f.Ddot(n, a, p, b, q) },
			func(f blas.Float64) { f.Daxpy(n, 1, a, p, b, q) },
			func(f blas.Float64) { f.Dgemv(tr, m, n, 1, a, p, b, q, 1, c, r) },
			func(f blas.Float64) { f.Dger(m, n, 1, a, p, b, q, c, r) },
			func(f blas.Float64) { f.Dsyr2(ul, n, 1, a, p, b, q, c, r) },
			func(f blas.Float64) { f.Dgemm(tr, blas.Trans, m, n, k, 1, a, p, b, q, 1, c, r) },
			func(f blas.Float64) { f.Dsyrk(ul, tr, n, k, 1, a, p, 1, c, r) },
			func(f blas.Float64) { f.Dsyr2k(ul, tr, n, k, 1, a, p, b, q, 1, c, r) },
			func(f blas.Float64) { f.Dtrsm(side, ul, tr, diag, m, n, 1, a, p, b, q) },
			func(f blas.Float64) { f.Dtrmm(side, ul, tr, diag, m, n, 1, a, p, b, q) },
		} {
			got, want := outcome(call, accelerated{}), outcome(call, reference)
			if got != want {
				t.Fatalf("routine %d: panic %v, want %v", i, got, want)
			}
			if want != nil {
				panics++
			}
		}
	}
	if panics == 0 {
		t.Error("no call was invalid")
	}
}

func TestInstallLeavesAChosenBLAS(t *testing.T) {
	type chosen struct{ gonum.Implementation }
	before := blas64.Implementation()
	defer blas64.Use(before)
	if _, ours := before.(accelerated); ours != (level != portable) {
		t.Errorf("at level %s, blas64 starts with %T", levelNames[level], before)
	}
	blas64.Use(chosen{})
	install()
	if _, kept := blas64.Implementation().(chosen); !kept {
		t.Errorf("the chosen BLAS gave way to %T", blas64.Implementation())
	}
}

// LAPACK passes overlapping views and strided vectors, here past its block sizes.
func TestFactorisationsReconstruct(t *testing.T) {
	const m, n = 170, 150
	a := mat.NewDense(m, n, newSource().normals(m*n))
	var gram mat.SymDense
	gram.SymOuterK(1, a.T())
	check := func(name string, want mat.Matrix, factors ...mat.Matrix) {
		var got mat.Dense
		got.Product(factors...)
		if !mat.EqualApprox(&got, want, 1e-10) {
			t.Errorf("%s does not reconstruct its input", name)
		}
	}
	var (
		svd     mat.SVD
		eigen   mat.EigenSym
		qr      mat.QR
		chol    mat.Cholesky
		u, v    mat.Dense
		w, q, r mat.Dense
		root    mat.TriDense
	)
	if !svd.Factorize(a, mat.SVDThin) || !eigen.Factorize(&gram, true) || !chol.Factorize(&gram) {
		t.Fatal("a factorisation failed")
	}
	qr.Factorize(a)
	svd.UTo(&u)
	svd.VTo(&v)
	eigen.VectorsTo(&w)
	qr.QTo(&q)
	qr.RTo(&r)
	chol.UTo(&root)
	check("SVD", a, &u, mat.NewDiagDense(n, svd.Values(nil)), v.T())
	check("EigenSym", &gram, &w, mat.NewDiagDense(n, eigen.Values(nil)), w.T())
	check("QR", a, &q, &r)
	check("Cholesky", &gram, root.T(), &root)
}
