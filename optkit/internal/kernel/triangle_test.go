package kernel

import (
	"slices"
	"testing"
)

// triangle returns n rows of random entries, reserved a few at a time, and a copy.
func (s source) triangle(n int) (t *Triangle, rows [][]float64) {
	t = new(Triangle)
	for i := range n {
		t.Reserve(i + 1 + s.IntN(20))
		rows = append(rows, s.vector(i+1))
		copy(t.Row(i), rows[i])
	}
	return t, rows
}

func sameTriangle(t *testing.T, got *Triangle, want [][]float64, call ...any) {
	t.Helper()
	for i, row := range want {
		same(t, got.Row(i), row, append(call, "row", i)...)
	}
}

func TestTriangleKeepsItsRows(t *testing.T) {
	got, want := newSource().triangle(70)
	got.Clear(13, 42)
	for _, row := range want[13:42] {
		clear(row)
	}
	sameTriangle(t, got, want)
}

func TestCross(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := range 70 {
			const size = 21
			var a, b [][]float64
			for range size {
				a, b = append(a, s.vector(n)), append(b, s.vector(n))
			}
			got, want := s.triangle(size)
			lo := s.IntN(size)
			hi := lo + s.IntN(size-lo+1)
			got.Cross(lo, hi, a, b)
			for i := lo; i < hi; i++ {
				for j := range want[i] {
					want[i][j] += dotGo(a[i], b[j])
				}
			}
			sameTriangle(t, got, want, n, lo, hi)
		}

		x, y := slices.Repeat([][]float64{s.normals(37)}, 6), slices.Repeat([][]float64{s.normals(37)}, 6)
		var got Triangle
		got.Reserve(6)
		got.Cross(0, 1, y, x)
		got.Cross(1, 6, x, y)
		same(t, got.Row(5), slices.Repeat(got.Row(0), 6), "rounding by place")
	})
}

func TestSubstituteUndoesAProduct(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for lo := range 40 {
			hi := lo + 1 + s.IntN(10)
			got, want := s.triangle(hi + 1)
			for i := range lo {
				want[i][i] = s.alpha()
				got.Row(i)[i] = want[i][i]
			}
			for i := lo; i < hi; i++ {
				for j := range lo &^ 3 {
					got.Row(i)[j] = dotGo(want[j], want[i])
				}
			}
			if done := got.Substitute(lo, hi); done != lo&^3 {
				t.Errorf("%d of %d entries are done", done, lo)
			}
			sameTriangle(t, got, want, lo, hi)
		}
	})
}

func TestBandSumsAGramMatrix(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		var band Band
		var picks Picks
		for _, m := range s.Perm(80) {
			m++
			height, p := 1+s.IntN(BandHeight), 1+s.IntN(150)
			a, down := s.matrix(height, p)
			across := 1
			if s.IntN(2) == 0 {
				a, across = s.matrix(p, height)
				down = 1
			}
			weight, constant := s.vector(height*s.IntN(2)), float64(s.IntN(3))
			picks.Reset(constant)
			columns := make([][]float64, m)
			for k := range columns {
				columns[k] = slices.Repeat([]float64{constant}, height)
				if k > 0 || constant == 0 {
					j, shift, factor := s.IntN(p), s.vector(1)[0], s.alpha()
					picks.Add(j*across, shift, factor)
					for i := range height {
						columns[k][i] = (a[i*down+j*across] - shift) * factor
					}
				}
				for i, w := range weight {
					columns[k][i] *= w
				}
			}
			band.Reset(height, m)
			split := s.IntN(m/FillWidth+1) * FillWidth
			band.Fill(split, m, &picks, a, down, weight)
			band.Fill(0, split, &picks, a, down, weight)

			got, want := s.triangle(m + 9)
			lo := s.IntN(m/StripHeight+1) * StripHeight
			band.AddGram(got, lo, m, s.vector(s.IntN(2)*5000))
			for i := lo; i < m; i++ {
				for j := range want[i] {
					want[i][j] += dotGo(columns[i], columns[j])
				}
			}
			sameTriangle(t, got, want, m, height, lo)
		}
	})
}

func TestBandRefusesAColumnOutsideItsMatrix(t *testing.T) {
	var band Band
	var picks Picks
	picks.Add(5, 0, 1)
	band.Reset(2, 1)
	defer func() {
		if recover() == nil {
			t.Error("Fill read past the end")
		}
	}()
	band.Fill(0, 1, &picks, make([]float64, 100)[:11], 6, nil)
}

func TestTriangleProductsAndSolves(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for n := range 45 {
			tri, rows := s.triangle(n)
			for i, row := range rows {
				row[i] = s.alpha()
				tri.Row(i)[i] = row[i]
			}
			x := s.vector(n)
			clear(x[s.IntN(n+1):])
			lower, upper, both := make([]float64, n), make([]float64, n), make([]float64, n)
			for i, row := range rows {
				lower[i] = dotGo(row, x)
				axpyGo(x[i], row, upper)
			}
			for i, row := range rows {
				both[i] = lower[i] + upper[i] - row[i]*x[i]
			}
			got := s.normals(n)
			tri.Product(got, x)
			same(t, got, both, "Product", n)
			done := copy(lower, x[:s.IntN(n+1)&^3])
			tri.Forward(lower, done)
			same(t, lower, x, "Forward", n, done)
			tri.Backward(upper)
			same(t, upper, x, "Backward", n)
		}
	})
}

func TestThinProducts(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s, w := newSource(), ThinWidth()
		for m := 1; m < 60; m++ {
			n, k, alpha := 1+s.IntN(w), 1+s.IntN(60), s.alpha()
			a, rowStep := s.matrix(m, k)
			colStep := 1
			if m%2 == 0 {
				a, colStep = s.matrix(k, m)
				rowStep = 1
			}
			b, got := s.vector(k*w), s.vector(m*w)
			want, banded := slices.Clone(got), slices.Clone(got)
			var picks Picks
			for p := range k {
				picks.Add(p*colStep, 0, 1)
				for i := range m {
					axpyGo(alpha*a[i*rowStep+p*colStep], b[p*w:][:n], want[i*w:])
				}
			}
			Thin(m, n, k, alpha, a, rowStep, colStep, b, got, w, s.vector(s.IntN(2)*500))
			same(t, got, want, "Thin", m, n, k)
			var band Band
			band.Reset(m, k)
			band.Fill(0, k, &picks, a, rowStep, nil)
			band.AddProduct(banded, alpha, b, n)
			same(t, banded, want, "AddProduct", m, n, k)
		}
	})
}
