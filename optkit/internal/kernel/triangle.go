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
