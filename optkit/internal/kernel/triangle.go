package kernel

// StripHeight is the number of rows of a Triangle that share a stride.
const StripHeight = maxTileHeight

// A Triangle stores a lower triangular matrix, or half a symmetric one, in about
// half the space of a square. It grows without moving the rows that it has. The
// zero value has no rows.
type Triangle struct{ strips [][]float64 }

// Rows returns the number of rows that t has room for.
func (t *Triangle) Rows() int { return StripHeight * len(t.strips) }

// Reserve makes room for n rows. New rows are zero.
func (t *Triangle) Reserve(n int) {
	const block = StripHeight * StripHeight
	have, want := len(t.strips), ceilDiv(n, StripHeight)
	if want <= have {
		return
	}
	slab := new(buffer).take(block * (want*(want+1) - have*(have+1)) / 2)
	t.strips = append(make([][]float64, 0, want), t.strips...)
	for s := have + 1; s <= want; s++ {
		t.strips, slab = append(t.strips, slab[:block*s]), slab[block*s:]
	}
}

// Row returns row i up to the diagonal.
func (t *Triangle) Row(i int) []float64 {
	data, _ := t.from(i)
	return data[:i+1]
}

// from returns the rest of a strip from row i on, and its stride.
func (t *Triangle) from(i int) (data []float64, stride int) {
	strip := uint(i) / StripHeight
	stride = int(strip+1) * StripHeight
	return t.strips[strip][int(uint(i)%StripHeight)*stride:], stride
}

// Clear sets rows lo to hi to zero.
func (t *Triangle) Clear(lo, hi int) {
	for i := lo; i < hi; i++ {
		data, stride := t.from(i)
		clear(data[:stride])
	}
}

// Cross adds a[i]ᵀb[j] to entry (i, j) of t, for lo ≤ i < hi and j ≤ i. All the
// vectors have one length. An entry does not depend on its place, nor on which of
// its vectors is in a. Cross runs on the calling goroutine.
func (t *Triangle) Cross(lo, hi int, a, b [][]float64) {
	var sums [16]float64
	for i := lo; i < hi; i += 4 {
		end := min(i+4, hi)
		for j := 0; j < end; j += 4 {
			cross(a[i:end], b[j:min(j+4, end)], &sums)
			for r := max(i, j); r < end; r++ {
				out := t.Row(r)[j:min(j+4, r+1)]
				for c := range out {
					out[c] += sums[4*(r-i)+c]
				}
			}
		}
	}
}

// Substitute is forward substitution on rows lo to hi at once. With L the first
// done rows of t, it replaces the first done entries x of each by L⁻¹x. It returns
// done, which is lo rounded down to a multiple of four.
func (t *Triangle) Substitute(lo, hi int) (done int) {
	var sums [16]float64
	var rows, above [4][]float64
	for ; done+4 <= lo; done += 4 {
		for c := range above {
			above[c] = t.Row(done + c)[:done]
		}
		a, b, c, d := above[0][done:done+1], above[1][done:done+2], above[2][done:done+3], above[3][done:done+4]
		for i := lo; i < hi; i += 4 {
			count := min(4, hi-i)
			for r := range count {
				rows[r] = t.Row(i + r)[:done]
			}
			cross(rows[:count], above[:], &sums)
			for r := range count {
				x, s := rows[r][done:done+4], sums[4*r:4*r+4]
				x[0] = (x[0] - s[0]) / a[0]
				x[1] = (x[1] - s[1] - b[0]*x[0]) / b[1]
				x[2] = (x[2] - s[2] - c[0]*x[0] - c[1]*x[1]) / c[2]
				x[3] = (x[3] - s[3] - d[0]*x[0] - d[1]*x[1] - d[2]*x[2]) / d[3]
			}
		}
	}
	return done
}

// corner returns rows i to i+3 of t from column i to the diagonal, the whole rows,
// and their stride. i is a multiple of four.
func (t *Triangle) corner(i int) (a, b, c, d, rows []float64, stride int) {
	rows, stride = t.from(i)
	return rows[i:][:1], rows[stride+i:][:2], rows[2*stride+i:][:3], rows[3*stride+i:][:4], rows, stride
}

// Product sets y = Sx, for the symmetric S whose lower half is the first len(x) rows
// of t. Zeros at the end of x save time.
func (t *Triangle) Product(y, x []float64) {
	n, used := len(x), len(x)
	for used > 0 && x[used-1] == 0 {
		used--
	}
	var sums [4]float64
	i := 0
	for ; i+4 <= n; i += 4 {
		a, b, c, d, rows, stride := t.corner(i)
		if i >= used {
			dot4(rows, stride, x[:used], (*[4]float64)(y[i:]))
			continue
		}
		w, out := (*[4]float64)(x[i:]), (*[4]float64)(y[i:])
		dotAxpy4(rows, stride, x[:i], &sums, w, y[:i])
		out[0] = sums[0] + a[0]*w[0] + b[0]*w[1] + c[0]*w[2] + d[0]*w[3]
		out[1] = sums[1] + b[0]*w[0] + b[1]*w[1] + c[1]*w[2] + d[1]*w[3]
		out[2] = sums[2] + c[0]*w[0] + c[1]*w[1] + c[2]*w[2] + d[2]*w[3]
		out[3] = sums[3] + d[0]*w[0] + d[1]*w[1] + d[2]*w[2] + d[3]*w[3]
	}
	for ; i < n; i++ {
		row := t.Row(i)
		y[i] = dot(row, x)
		Axpy(x[i], row[:i], y)
	}
}

// Forward replaces x by L⁻¹x, for the first len(x) rows L of t. So many entries, a
// multiple of four, are done already.
func (t *Triangle) Forward(x []float64, done int) {
	var s [4]float64
	i := done
	for ; i+4 <= len(x); i += 4 {
		a, b, c, d, rows, stride := t.corner(i)
		dot4(rows, stride, x[:i], &s)
		v := (*[4]float64)(x[i:])
		v[0] = (v[0] - s[0]) * (1 / a[0]) // the divisions need not wait for each other
		v[1] = (v[1] - s[1] - b[0]*v[0]) * (1 / b[1])
		v[2] = (v[2] - s[2] - c[0]*v[0] - c[1]*v[1]) * (1 / c[2])
		v[3] = (v[3] - s[3] - d[0]*v[0] - d[1]*v[1] - d[2]*v[2]) * (1 / d[3])
	}
	for ; i < len(x); i++ {
		row := t.Row(i)
		x[i] = (x[i] - dot(row[:i], x)) / row[i]
	}
}

// Backward replaces x by L⁻ᵀx, for the first len(x) rows L of t.
func (t *Triangle) Backward(x []float64) {
	i := len(x)
	for i%4 != 0 {
		i--
		row := t.Row(i)
		x[i] /= row[i]
		Axpy(-x[i], row[:i], x)
	}
	for i -= 4; i >= 0; i -= 4 {
		a, b, c, d, rows, stride := t.corner(i)
		v := (*[4]float64)(x[i:])
		v[3] *= 1 / d[3]
		v[2] = (v[2] - d[2]*v[3]) * (1 / c[2])
		v[1] = (v[1] - d[1]*v[3] - c[1]*v[2]) * (1 / b[1])
		v[0] = (v[0] - d[0]*v[3] - c[0]*v[2] - b[0]*v[1]) * (1 / a[0])
		axpy4(rows, stride, &[4]float64{-v[0], -v[1], -v[2], -v[3]}, x[:i])
	}
}
