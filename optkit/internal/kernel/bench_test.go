package kernel

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/blas"
)

// rate runs call as a sub-benchmark, and reports its work in units of 10⁹ a second.
func rate(b *testing.B, name string, work int, unit string, call func()) {
	b.Run(name, func(b *testing.B) {
		call()
		b.ReportAllocs()
		for b.Loop() {
			call()
		}
		b.ReportMetric(float64(work)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), unit)
	})
}

func BenchmarkGemm(b *testing.B) {
	s := newSource()
	x, y, c := s.normals(1e6), s.normals(1e6), make([]float64, 1e6)
	for _, shape := range [][3]int{{1000, 1000, 1000}, {1000, 20, 1000}, {1000, 60, 1000}, {30, 1000, 1000}, {1000, 1000, 32}, {40, 40, 1000}} {
		m, n, k := shape[0], shape[1], shape[2]
		for i := range 3 {
			tA, tB := transposes[i/2], transposes[i%2]
			_, lda := opShape(tA, m, k)
			_, ldb := opShape(tB, k, n)
			rate(b, fmt.Sprintf("%c%c/%dx%dx%d", tA, tB, m, n, k), m*n*k, "GFMA/s", func() {
				Gemm(tA, tB, m, n, k, 1, x, lda, y, ldb, 0, c, n)
			})
		}
	}
}

func BenchmarkSyrk(b *testing.B) {
	a, c := newSource().normals(25e6), make([]float64, 1e6)
	for _, shape := range [][2]int{{1000, 1000}, {500, 50000}, {200, 1000}} {
		n, k := shape[0], shape[1]
		for _, t := range transposes {
			_, lda := opShape(t, n, k)
			rate(b, fmt.Sprintf("%c/%dx%d", t, n, k), n*n/2*k, "GFMA/s", func() { Syrk(blas.Upper, t, n, k, 1, a, lda, 0, c, n) })
		}
	}
}

func BenchmarkMatrixVector(b *testing.B) {
	s := newSource()
	a, x, y := s.normals(25e6), s.normals(5e4), make([]float64, 1e7)
	for _, shape := range [][2]int{{300, 300}, {1000, 1000}, {1000, 10000}, {50000, 500}} {
		m, n := shape[0], shape[1]
		for _, t := range transposes {
			rate(b, fmt.Sprintf("Gemv/%c/%dx%d", t, m, n), 8*m*n, "GB/s", func() { Gemv(t, m, n, 1, a, n, x, 0, y) })
		}
		if m == n {
			rate(b, fmt.Sprintf("Symv/%d", n), 4*n*n, "GB/s", func() { Symv(blas.Upper, n, 1, a, n, x, 0, y) })
		}
		if m*n <= len(y) {
			rate(b, fmt.Sprintf("Transpose/%dx%d", m, n), 8*m*n, "GB/s", func() { Transpose(m, n, a, n, y, m) })
		}
	}
}
