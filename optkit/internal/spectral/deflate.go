package spectral

import (
	"cmp"
	"math"
	"slices"
)

// deflate sets up m's secular equation, and gathers its rows of q in old.
//
// A row whose zᵢ is negligible is an eigenvector already. Two rows with nearly
// equal dᵢ are rotated until one of them is. The matrix has norm about 1.
func (t *divider) deflate(m *merge) {
	const negligible = 2 * eps
	lo, hi, half := m.lo, m.hi, m.mid-m.lo
	d, z := t.d[lo:hi], t.scalars[0][lo:hi]
	order, span := t.indices[0][lo:hi], t.indices[1][lo:hi]
	sign := math.Copysign(1, t.e[m.mid-1])
	for i := range d {
		order[i] = i
		if row := t.row(t.q, m, i); i < half {
			z[i], span[i] = row[half-1]/math.Sqrt2, firstHalf
			clear(row[half:])
		} else {
			z[i], span[i] = sign*row[half]/math.Sqrt2, secondHalf
			clear(row[:half])
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(d[a], d[b]) })

	m.rows = t.indices[2][lo:hi]
	kept, dropped := 0, len(d)
	for _, i := range order {
		if m.rho*math.Abs(z[i]) <= negligible {
			dropped--
			m.rows[dropped] = i
			continue
		}
		if kept > 0 {
			j := m.rows[kept-1]
			if squares := z[i]*z[i] + z[j]*z[j]; math.Abs((d[i]-d[j])*z[i]*z[j]) <= negligible*squares {
				r := math.Sqrt(squares)
				c, s := z[i]/r, z[j]/r
				rotate(t.row(t.q, m, i), t.row(t.q, m, j), c, s)
				shift := (d[i] - d[j]) * s * s
				d[i], d[j], z[i] = d[i]-shift, d[j]+shift, r
				if span[i] != span[j] {
					span[i] = bothHalves
				}
				kept--
				dropped--
				m.rows[dropped] = j
			}
		}
		m.rows[kept] = i
		kept++
	}

	m.d, m.z = t.scalars[1][lo:][:kept], t.scalars[2][lo:][:kept]
	m.pole, m.offset = t.scalars[3][lo:][:kept], t.scalars[4][lo:][:kept]
	m.place = t.indices[3][lo:][:kept]
	var counts [3]int
	for _, row := range m.rows[:kept] {
		counts[span[row]]++
	}
	m.before, m.after = counts[firstHalf], counts[secondHalf]
	next := [3]int{0, m.before, kept - m.after}
	for i, row := range m.rows {
		place := i
		if i < kept {
			place = next[span[row]]
			next[span[row]]++
			m.d[i], m.z[i], m.place[i] = d[row], z[row], place
		}
		copy(t.row(t.old, m, place), t.row(t.q, m, row))
	}
}

// rotate replaces x and y by cx + sy and cy − sx.
func rotate(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for i, v := range x {
		x[i], y[i] = c*v+s*y[i], c*y[i]-s*v
	}
}
