package kernel

import "gonum.org/v1/gonum/blas"

// A factor is one side of a product, indexed by a row or column i of C and a
// term p of the sum.
type factor struct {
	data   []float64
	ld     int
	alongP bool // element (i, p) is data[i*ld+p], and otherwise data[p*ld+i]
}

func (f factor) same(g factor) bool {
	return &f.data[0] == &g.data[0] && f.ld == g.ld && f.alongP == g.alongP
}

// panels copies n indices from i and k terms from p into panels, each of k rows
// of panelWidth indices. The last panel is padded with zeros.
func (f factor) panels(to *buffer, i, n, p, k int) []float64 {
	w := panelWidth()
	dst := to.take(roundUp(n, w) * k)
	whole := n / w * w
	clear(dst[whole*k:])
	if f.alongP {
		for j := 0; j < n; j += w {
			transpose(min(w, n-j), k, f.data[(i+j)*f.ld+p:], f.ld, dst[j*k:], w)
		}
		return dst
	}
	const band = 8 // rows read side by side, few enough for the prefetcher to follow
	for q := 0; q < k; q += band {
		src, rows := f.data[(p+q)*f.ld+i:], min(band, k-q)
		for j := 0; j < whole; j += w {
			pack(rows, src[j:], f.ld, dst[j*k+q*w:])
		}
		for r := 0; whole < n && r < rows; r++ {
			copy(dst[whole*k+(q+r)*w:], src[r*f.ld:][whole:n])
		}
	}
	return dst
}

// A workspace is the scratch space of one task.
type workspace struct {
	a, b buffer
	edge [maxTileHeight * maxPanelWidth]float64
}

var workspaces freeList[workspace]

// A pass adds k terms to columns j0 to j1 of a block.
type pass struct {
	*product
	space     *workspace
	j0, j1, k int
	packed    []float64 // B
	beta      float64
	c         []float64
	ldc       int
}

// task computes one part of one block.
func (p *product) task(task int) {
	down, across := ceilDiv(p.m, p.height), ceilDiv(p.n, p.width)
	i0, i1 := piece(task/across%down, p.height, p.m)
	j0, j1 := piece(task%across, p.width, p.n)
	switch p.region {
	case blas.Upper:
		i1, j0 = min(i1, j1), max(j0, i0)
	case blas.Lower:
		i0, j1 = max(i0, j0), min(j1, i1)
	}
	if i0 >= i1 || j0 >= j1 {
		return
	}
	s := pass{product: p, space: workspaces.get(), j0: j0, j1: j1, beta: p.beta, c: p.c, ldc: p.ldc}
	part := task / (down * across)
	if part > 0 {
		s.beta, s.c, s.ldc = 0, p.partial[(part-1)*p.m*p.n:], p.n
	}
	from, to := piece(part, ceilDiv(p.k, p.parts), p.k)
	step := ceilDiv(to-from, ceilDiv(to-from, depth))
	for q := from; q < to; q += step {
		s.k = min(step, to-q)
		s.packed = p.b.panels(&s.space.b, j0, j1-j0, q, s.k)
		s.rows(i0, i1, q)
		s.beta = 1
	}
	workspaces.put(s.space)
}

// rows runs the pass, whose terms start at q, over rows i0 to i1.
func (s *pass) rows(i0, i1, q int) {
	h, w, a := tileHeight(), panelWidth(), s.a
	i := i0
	for ; a.alongP && i+h <= i1; i += h {
		s.strip(i, h, a.data[i*a.ld+q:], a.ld, 1)
	}
	for i < i1 {
		end := min(i+4*maxPanelWidth, i1)
		var packed []float64
		if !a.alongP && a.same(s.b) && s.j0 <= i && end <= s.j1 {
			packed = s.packed[(i-s.j0)*s.k:]
		} else {
			packed = a.panels(&s.space.a, i, end-i, q, s.k)
		}
		for r := 0; i < end; i, r = i+h, r+h {
			s.strip(i, min(h, end-i), packed[r/w*w*s.k+r%w:], 1, w)
		}
	}
}

// strip computes the tiles of m rows from row i.
func (s *pass) strip(i, m int, a []float64, rowStep, colStep int) {
	w := panelWidth()
	lo, hi := s.columns(i, i+m, s.j0, s.j1)
	for j := lo - (lo-s.j0)%w; j < hi; j += w {
		n, b := min(w, hi-j), s.packed[(j-s.j0)*s.k:]
		if s.region == blas.All || j >= i+m || j+n <= i {
			tile(m, n, s.k, s.alpha, a, rowStep, colStep, b, s.beta, s.c[i*s.ldc+j:], s.ldc, nil)
			continue
		}
		// The diagonal crosses this tile, and the other triangle is not ours
		// even to read, so the tile is computed in a copy.
		edge := s.space.edge[:]
		clear(edge)
		for r := range m {
			if from, to := s.columns(i+r, i+r+1, j, j+n); from < to {
				copy(edge[r*w+from-j:], s.c[(i+r)*s.ldc:][from:to])
			}
		}
		tile(m, n, s.k, s.alpha, a, rowStep, colStep, b, s.beta, edge, w, nil)
		for r := range m {
			if from, to := s.columns(i+r, i+r+1, j, j+n); from < to {
				copy(s.c[(i+r)*s.ldc:][from:to], edge[r*w+from-j:])
			}
		}
	}
}
