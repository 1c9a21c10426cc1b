package kernel

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
)

func TestMomentsAndMisfit(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := 1; n < 70; n++ {
			m, gap := 1+s.IntN(14), n+9
			a, lda := s.matrix(m, n)
			y, shift, got := s.vector(m), s.vector(n), s.vector(3*gap)
			want := slices.Clone(got)
			Moments(got[:n], got[gap:], got[2*gap:], shift, a, lda, y)
			momentsGo(want[:n], want[gap:], want[2*gap:], shift, a, lda, y)
			same(t, got, want, "Moments", m, n)

			z, wantZ := make([]float64, m), slices.Repeat([]float64{0.5}, m)
			Misfit(got, z, a, lda, shift, y, 0.5)
			naiveGemv(blas.NoTrans, m, n, 1, a, lda, shift, 1, 1, wantZ, 1)
			naiveGemv(blas.Trans, m, n, 1, a, lda, y, 1, 1, want, 1)
			naiveGemv(blas.Trans, m, n, -1, a, lda, wantZ, 1, 1, want, 1)
			same(t, z, wantZ, "Misfit's z", m, n)
			same(t, got, want, "Misfit's g", m, n)
		}
	})
}

func TestGatherResidual(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for _, w := range []int{1, 8, 13, 16, 24, 72} {
			for count := range 20 {
				const rows = 7
				x, f, y, index := s.vector(w), s.vector(rows*w), s.vector(count), make([]int32, count)
				got := s.vector(w + 9)
				want, squares := slices.Clone(got), 0.0
				clear(want[:w])
				for e := range index {
					index[e] = s.Int32N(rows)
					row := f[int(index[e])*w:][:w]
					c := y[e] - dotGo(x, row)
					axpyGo(c, row, want)
					squares += c * c
				}
				gotSquares := GatherResidual(got, x, f, index, y)
				same(t, append(got, gotSquares), append(want, squares), w, count)
			}
		}
		for _, bad := range []int32{-1, 2} {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("row %d of 2 was accepted", bad)
					}
				}()
				GatherResidual(make([]float64, 8), make([]float64, 8), make([]float64, 16), []int32{bad}, []float64{1})
			}()
		}
	})
}

func TestSparseDots(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		x, start := s.vector(50), []int{3}
		x[0] = math.NaN() // where a lane outside the mask would look
		for _, count := range s.Perm(80) {
			start = append(start, start[len(start)-1]+count)
		}
		value := s.vector(start[80])
		index := make([]int32, len(value))
		for k := range index {
			index[k] = 1 + s.Int32N(49)
		}
		got := s.vector(89)
		want := slices.Clone(got)
		SparseDots(got[:80], start, index, value, x)
		for j := range 80 {
			want[j] = 0
			for k := start[j]; k < start[j+1]; k++ {
				want[j] += value[k] * x[index[k]]
			}
		}
		same(t, got, want)
	})
}
