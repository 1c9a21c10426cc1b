package kernel

import (
	"math"
	"slices"
	"testing"
)

func TestVectorLoopsMatchTheirTwins(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := range 100 {
			x, y := s.vector(n), s.vector(n+9)
			a, lda := s.matrix(4, n)
			weights := [4]float64(s.vector(4))
			got, want := slices.Clone(y), slices.Clone(y)
			var gotSums, wantSums [4]float64

			same(t, []float64{Dot(x, y)}, []float64{dotGo(x, y)}, "dot", n)
			Axpy(-3, x, got)
			axpyGo(-3, x, want)
			same(t, got, want, "axpy", n)
			same(t, []float64{WeightedSquares(x, y)}, []float64{weightedSquaresGo(x, y)}, "weightedSquares", n)
			AxpyMul(2, x, y, got)
			axpyMulGo(2, x, y, want)
			same(t, got, want, "axpyMul", n)
			for _, h := range [][]float64{nil, y} {
				same(t, []float64{AxpyDot(2, x, h, got, a)}, []float64{axpyDotGo(2, x, h, want, a)}, "axpyDot's sum", n)
				same(t, got, want, "axpyDot", n)
			}
			Soft(5, got[:n])
			softGo(5, want[:n])
			same(t, got, want, "soft", n)
			scale(0.5, got[:n])
			scaleGo(0.5, want[:n])
			same(t, got, want, "scale", n)
			dot4(a, lda, x, &gotSums)
			dot4Go(a, lda, x, &wantSums)
			same(t, gotSums[:], wantSums[:], "dot4", n)
			axpy4(a, lda, &weights, got[:n])
			axpy4Go(a, lda, &weights, want[:n])
			same(t, got, want, "axpy4", n)
			dotAxpy4(a, lda, y[:n], &gotSums, &weights, got[:n])
			dotAxpy4Go(a, lda, y[:n], &wantSums, &weights, want[:n])
			same(t, append(got, gotSums[:]...), append(want, wantSums[:]...), "dotAxpy4", n)
		}
	})
}

func TestTilesMatchTheirTwin(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s, h, w := newSource(), tileHeight(), panelWidth()
		for m := 1; m <= h; m++ {
			for n := 1; n <= w; n++ {
				k, alpha := 1+s.IntN(20), s.alpha()
				a, lda := s.matrix(h, k)
				src, ld := s.matrix(k, w)
				b, twin := make([]float64, k*w), make([]float64, k*w)
				pack(k, src, ld, b)
				packGo(k, src, ld, twin)
				same(t, b, twin, "pack", k)

				got, ldc, beta := s.output(m, n)
				want := slices.Clone(got)
				tile(m, n, k, alpha, a, lda, 1, b, beta, got, ldc, src[:s.IntN(2)*len(src)])
				for i := 0; i < m; i += 4 {
					tileGo(min(4, m-i), n, k, alpha, a[i*lda:], lda, 1, b, beta, want[i*ldc:], ldc)
				}
				same(t, got, want, "tile", m, n, k)
			}
		}
	})
}

func TestTransposeMatchesItsTwin(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		shapes := [][2]int{{300, 517}, {1, 20000}, {20000, 1}}
		for i := range 400 {
			shapes = append(shapes, [2]int{i / 20, i % 20})
		}
		for _, shape := range shapes {
			m, n := shape[0], shape[1]
			a, lda := s.matrix(m, n)
			got, ldb, _ := s.output(n, m)
			want := slices.Clone(got)
			Transpose(m, n, a, lda, got, ldb)
			transposeGo(m, n, a, lda, want, ldb)
			same(t, got, want, m, n)
		}
	})
}

func TestNonFiniteValuesReachDot(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		x, zeros := make([]float64, 45), make([]float64, 45)
		for i := range x {
			x[i] = math.Inf(1)
			if got := Dot(x, zeros); !math.IsNaN(got) {
				t.Errorf("∞·0 at %d gave %v", i, got)
			}
			x[i] = 0
		}
	})
}

func TestLargestIsFoundInAnyPlace(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := 2; n < 45; n++ {
			for i := range n {
				x := s.vector(n + 1)
				x[i], x[(i+1+s.IntN(n-1))%n], x[n] = 9*float64(1-i%2*2), math.NaN(), 100
				same(t, []float64{Largest(x[:n]), Largest(nil)}, []float64{9, 0}, n, i)
			}
		}
	})
}
