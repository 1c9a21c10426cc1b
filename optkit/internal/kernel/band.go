package kernel

import "slices"

// BandHeight is the most rows that a Band holds.
const BandHeight = 96

// A Band is a few rows of chosen columns of a matrix, packed for the inner loop
// of gemm. Summing over bands gives the Gram matrix of those columns without a
// copy of them. Fill and AddGram run on the calling goroutine; calls of either on
// separate columns may run together.
type Band struct {
	height int
	panels []float64
	store  buffer
}

// Picks describes the columns of a Band. Entry i of a column is
// (a[i*step+offset] − shift)·factor, for the a and step given to Fill.
type Picks struct {
	offset        []int
	shift, factor []float64 // these three are padded to whole vectors
	count, reach  int       // the number of columns, and the length of a that a row needs
	constant      bool
}

// Reset empties p. If constant is not zero, p starts with a column of that value.
func (p *Picks) Reset(constant float64) {
	*p = Picks{offset: p.offset[:0], shift: p.shift[:0], factor: p.factor[:0], constant: constant != 0}
	if p.constant {
		p.Add(0, 0, constant)
	}
}

// Add appends a column.
func (p *Picks) Add(offset int, shift, factor float64) {
	if offset < 0 {
		panic("kernel: negative offset")
	}
	for len(p.offset) < roundUp(p.count+1, maxTileHeight) {
		p.offset, p.shift, p.factor = append(p.offset, 0), append(p.shift, 0), append(p.factor, 0)
	}
	p.offset[p.count], p.shift[p.count], p.factor[p.count] = offset, shift, factor
	p.count, p.reach = p.count+1, max(p.reach, offset+1)
}

// Len returns the number of columns.
func (p *Picks) Len() int { return p.count }

// Reset gives b a new shape, and unspecified entries.
func (b *Band) Reset(height, width int) {
	b.height, b.panels = height, b.store.take(BandHeight*roundUp(width, maxPanelWidth))
}

// FillWidth divides the first column of every Fill.
const FillWidth = maxPanelWidth

// Fill sets columns lo to hi, with row i times weight[i]. An empty weight stands
// for ones.
func (b *Band) Fill(lo, hi int, p *Picks, a []float64, step int, weight []float64) {
	if lo >= hi {
		return
	}
	if len(weight) == 0 {
		weight = unitWeights
	}
	w, rows, end := panelWidth(), b.height, roundUp(hi, tileHeight())
	// Gathers wait for each line in turn. If they need most lines of a long row, it
	// is quicker to ask for all, a little ahead.
	if 64 <= p.reach && p.reach <= min(step, 16*(hi-lo)) {
		rows = 1
	}
	a = a[:len(a):len(a)][:(b.height-1)*step+p.reach]
	for i := 0; i < b.height; i += rows {
		if i+2*rows < b.height {
			prefetch(a[(i+2)*step:][:p.reach])
		}
		pick(b.panels[lo*b.height+i*w:], w*b.height, a[i*step:], step, p.offset[lo:end], p.shift[lo:end], p.factor[lo:end], weight[i:i+rows])
	}
	for i := 0; i < b.height && p.constant && lo == 0; i++ {
		b.panels[i*w] = p.factor[0] * weight[i]
	}
}

var unitWeights = slices.Repeat([]float64{1}, BandHeight)

// AddGram adds rows lo to hi of BᵀB to t; lo is a multiple of StripHeight.
// Meanwhile it draws next into the cache, or as much as there is time for, so
// that the wait for memory is hidden behind the arithmetic.
func (b *Band) AddGram(t *Triangle, lo, hi int, next []float64) {
	h, w, k := tileHeight(), panelWidth(), b.height
	count := 0
	for i := lo; i < hi; i += h {
		count += ceilDiv(min(i+h, hi), w)
	}
	share := min(ceilDiv(len(next), max(count, 1)), 8*k)
	for j := 0; j < hi; j += w {
		for i := max(lo, j); i < hi; i += h {
			end, ahead := min(i+h, hi), next[:min(share, len(next))]
			c, ldc := t.from(i)
			tile(end-i, min(w, end-j), k, 1, b.panels[i/w*w*k+i%w:], 1, w, b.panels[j*k:], 1, c[j:], ldc, ahead)
			next = next[len(ahead):]
		}
	}
}

// AddProduct adds alpha·B·C to dst. C has a row for each of the first columns of B.
// It and dst have n columns, at the stride ThinWidth.
func (b *Band) AddProduct(dst []float64, alpha float64, c []float64, n int) {
	w := panelWidth()
	for j := 0; j*w < len(c); j += w {
		Thin(b.height, n, min(w, len(c)/w-j), alpha, b.panels[j*b.height:], w, 1, c[j*w:], dst, w, nil)
	}
}
