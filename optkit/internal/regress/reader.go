package regress

import (
	"context"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/blas"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A reader computes with the columns that a working set has released, straight
// from a dense X. A product costs a pass over X.
type reader struct {
	X             Matrix
	layout        layout
	n             int
	center, scale []float64
	centered      bool

	byFeature []float64
	picks     kernel.Picks
	band      kernel.Band

	// The arguments of the task under way.
	out, root                   []float64
	gram                        *gram
	top, first                  int // a row of X, and one of gram
	mulTask, fillTask, gramTask func(int)
}

func (r *reader) init(X Matrix, center, scale []float64, centered bool) {
	n, _ := X.Dims()
	*r = reader{X: X, layout: X.layout(), n: n, center: center, scale: scale, centered: centered}
	r.mulTask, r.fillTask, r.gramTask = r.mulPart, r.fillPart, r.gramPart
}

// pick describes columns in r.picks.
func (r *reader) pick(columns []column) {
	if r.picks.Reset(0); len(columns) > 0 && columns[0].feature == interceptID {
		r.picks.Reset(columns[0].value[0])
		columns = columns[1:]
	}
	for _, c := range columns {
		r.picks.Add(c.feature*r.layout.across, r.center[c.feature], 1/r.scale[c.feature])
	}
}

// mul is working.mul.
func (r *reader) mul(dst []float64, columns []column, x []float64) {
	p, l := len(r.scale), r.layout
	r.byFeature = resize(r.byFeature, p)
	clear(r.byFeature)
	used := false
	for k, c := range columns {
		if j := c.feature; j != interceptID && x[k] != 0 {
			r.byFeature[j], used = x[k]/r.scale[j], true
		}
	}
	switch {
	case !used:
		clear(dst)
	case r.centered:
		r.out = dst
		kernel.For((r.n+mulHeight-1)/mulHeight, r.mulTask)
	case l.rowMajor:
		kernel.Gemv(blas.NoTrans, r.n, p, 1, l.data, l.down, r.byFeature, 0, dst)
	default:
		kernel.Gemv(blas.Trans, p, r.n, 1, l.data, l.across, r.byFeature, 0, dst)
	}
	if len(columns) > 0 && columns[0].feature == interceptID {
		columns[0].addTo(dst, x[0], nil)
	}
}

// mulHeight is the number of rows in one task of mul.
const mulHeight = 256

// mulPart centres each entry before it is used, and so loses nothing to large means.
func (r *reader) mulPart(task int) {
	lo, l := task*mulHeight, r.layout
	out := r.out[lo:min(lo+mulHeight, r.n)]
	if l.rowMajor {
		for i := range out {
			out[i] = centeredDot(l.data[(lo+i)*l.down:], r.center, r.byFeature)
		}
		return
	}
	clear(out)
	for j, b := range r.byFeature {
		if shift := r.center[j]; b != 0 {
			for i, v := range l.data[j*l.across+lo:][:len(out)] {
				out[i] += (v - shift) * b
			}
		}
	}
}

// centeredDot returns (x − center)ᵀb.
func centeredDot(x, center, b []float64) float64 {
	var even, odd float64
	x, center = x[:len(b)], center[:len(b)]
	j := 1
	for ; j < len(b); j += 2 {
		even += (x[j-1] - center[j-1]) * b[j-1]
		odd += (x[j] - center[j]) * b[j]
	}
	if j == len(b) {
		even += (x[j-1] - center[j-1]) * b[j-1]
	}
	return even + odd
}

// transMul is working.transMul.
func (r *reader) transMul(dst []float64, columns []column, x []float64) {
	if len(columns) > 0 && columns[0].feature == interceptID {
		dst[0] = columns[0].dot(x)
		dst, columns = dst[1:], columns[1:]
	}
	if len(columns) == 0 {
		return
	}
	r.byFeature = resize(r.byFeature, len(r.scale))
	if r.centered {
		r.X.transMul(r.byFeature, x, r.center)
	} else {
		r.X.transMul(r.byFeature, x, nil)
	}
	for k, c := range columns {
		dst[k] = r.byFeature[c.feature] / r.scale[c.feature]
	}
}

// addGram adds to the rows of g from first on, which starts a strip. It takes X a
// band of rows at a time. A nil h stands for ones.
func (r *reader) addGram(ctx context.Context, g *gram, first int, columns []column, h []float64) {
	r.pick(columns)
	r.gram, r.first, r.root = g, first, r.root[:0]
	m, each := len(columns), kernel.For
	if r.n*m*(m-first+32) < 1<<25 { // less than is worth waking a core for
		each = serially
	}
	r.band.Reset(0, min(g.limit, 1<<bits.Len(uint(m)))) // few sizes, so as to leave little garbage
	for r.top = 0; r.top < r.n && ctx.Err() == nil; r.top += kernel.BandHeight {
		height := min(kernel.BandHeight, r.n-r.top)
		if h != nil {
			r.root = resize(r.root, height)
			for i := range r.root {
				r.root[i] = math.Sqrt(h[r.top+i])
			}
		}
		r.band.Reset(height, m)
		each((m+fillWidth-1)/fillWidth, r.fillTask)
		each((m-first+gramHeight-1)/gramHeight, r.gramTask)
	}
}

func serially(n int, do func(int)) {
	for i := range n {
		do(i)
	}
}

// The columns of a band that one task fills, and the rows of the Gram matrix that
// one task computes.
const fillWidth, gramHeight = 4 * kernel.FillWidth, 3 * kernel.StripHeight

func (r *reader) fillPart(task int) {
	lo, l := task*fillWidth, r.layout
	r.band.Fill(lo, min(lo+fillWidth, r.picks.Len()), &r.picks, l.data[r.top*l.down:], l.down, r.root)
}

func (r *reader) gramPart(task int) {
	lo := r.first + task*gramHeight
	r.band.AddGram(&r.gram.Triangle, lo, min(lo+gramHeight, r.picks.Len()), nil)
}
