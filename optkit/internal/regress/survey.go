package regress

import (
	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A survey finds the squared loss and its gradient at several corners in one pass
// over a dense X. It keeps no residuals: each task takes its rows a band at a time.
type survey struct {
	fit     *Fit
	factors []float64 // one for each corner; the residuals are multiplied by them
	grad    []float64

	picks        kernel.Picks
	coefficients []float64 // a row for each of picks, with an entry for each corner
	row          []int32   // by feature: one more than its row in coefficients, or 0
	parts        []surveyPart
	task         func(int)
}

// A surveyPart is what one task needs for its share of the rows.
type surveyPart struct {
	band          kernel.Band
	residuals     []float64
	sums, squares byCorner // of the residuals
	grad          *vec.Scratch
}

// byCorner has room for a number for each corner of a stretch.
type byCorner [kernel.MaxThinWidth]float64

// run completes the corners but for their excess. It gives grad a row for each
// feature, of xⱼᵀr at each corner times that one's factor.
func (v *survey) run(f *Fit, grad []float64, corners []corner, factors *byCorner) {
	if v.fit == nil {
		v.fit, v.task, v.row = f, v.readPart, make([]int32, f.p)
		v.parts = make([]surveyPart, max(1, min(8, max(2, f.n/4096), f.n/192, f.n*f.p>>18)&^1))
	}
	count := len(corners)
	v.grad, v.factors = grad, factors[:count]
	v.describe(corners)
	kernel.For(len(v.parts), v.task)
	all := &v.parts[0]
	for i := 1; i < len(v.parts); i++ {
		own := &v.parts[i]
		kernel.Axpy(1, own.sums[:], all.sums[:])
		kernel.Axpy(1, own.squares[:], all.squares[:])
		kernel.Axpy(1, own.grad.X, grad)
		own.grad.Release()
	}
	if f.Intercept {
		kernel.Thin(f.p, count, 1, -1, f.center, 1, 0, all.sums[:], grad, count, nil)
	}
	for k, factor := range v.factors {
		c, sum := &corners[k], all.sums[k]/factor
		if c.shift = 0; f.Intercept {
			c.shift = sum / float64(f.n)
		}
		c.loss = max(all.squares[k]/factor/factor-c.shift*sum, 0) / 2
		for i, t := range c.terms {
			c.terms[i].grad = grad[t.feature*count+k] / factor / f.scale[t.feature]
		}
	}
}

// describe lists the columns that any of the corners uses, with their coefficients.
func (v *survey) describe(corners []corner) {
	f, width := v.fit, kernel.ThinWidth()
	v.coefficients = v.coefficients[:0]
	v.picks.Reset(0)
	clear(v.row)
	for k, c := range corners {
		for _, t := range c.terms {
			j := t.feature
			if v.row[j] == 0 {
				v.picks.Add(j*f.X.layout().across, f.center[j], 1/f.scale[j])
				v.row[j], v.coefficients = int32(v.picks.Len()), append(v.coefficients, make([]float64, width)...)
			}
			v.coefficients[int(v.row[j]-1)*width+k] = t.b * v.factors[k]
		}
	}
}

func (v *survey) readPart(task int) {
	f, own, count, width := v.fit, &v.parts[task], len(v.factors), kernel.ThinWidth()
	l, y, grad := f.X.layout(), f.loss.(squared), v.grad
	if task > 0 {
		own.grad = vec.Borrow(len(grad))
		grad = own.grad.X
	}
	clear(grad)
	own.sums, own.squares = byCorner{}, byCorner{}
	own.residuals = resize(own.residuals, width*kernel.BandHeight)
	var unused, zeros byCorner
	lo, hi := part(task, len(v.parts), f.n)
	step := max(40, min(kernel.BandHeight, 1<<15/f.p&^7)) // a band and the next fit the cache
	for ; lo < hi; lo += step {
		height := min(step, hi-lo)
		x, response, r := l.data[lo*l.down:], y[lo:][:height], own.residuals[:height*width]
		clear(r)
		kernel.Thin(height, count, 1, 1, response, 1, 0, v.factors[:width], r, width, nil)
		own.band.Reset(height, v.picks.Len())
		own.band.Fill(0, v.picks.Len(), &v.picks, x, l.down, nil)
		own.band.AddProduct(r, -1, v.coefficients, count)
		kernel.Moments(own.sums[:count], own.squares[:], unused[:], zeros[:], r, width, response)
		var next []float64
		if following := min(step, hi-lo-height); l.rowMajor && l.down == f.p && following > 0 {
			next = x[height*f.p:][:following*f.p]
		}
		kernel.Thin(f.p, count, height, 1, x, l.across, l.down, r, grad, count, next)
	}
}

// deduce does the work of a survey with no pass over X, where the Gram matrix holds
// every feature. The gradient is then as accurate. The loss is a difference, so deduce
// reports false if that would lose more than four digits.
func (p *Path) deduce(grad []float64, factors *byCorner) bool {
	s, m, start, count := &p.set, &p.model, &p.corners[0], len(p.corners)-1
	if len(s.b)-s.firstFeature() < p.p {
		return false
	}
	for k, factor := range factors[:count] {
		c := &p.corners[k+1]
		p.spread(m.step, c)
		p.spread(m.move, start)
		kernel.Axpy(-1, m.move, m.step)
		m.gram.Product(m.move, m.step)
		c.loss, c.shift = start.loss, start.shift
		for i := s.firstFeature(); i < len(s.b); i++ {
			j := s.columns[i].feature
			before := p.pulls[j] * p.weight[j]
			c.loss -= m.step[i] * (before - m.move[i]/2)
			grad[j*count+k] = (before - m.move[i]) * p.coefficientScale(j) * factor
		}
		if !(c.loss > 1e-4*(p.null+kernel.Dot(m.step, m.step))) {
			return false
		}
		for i, t := range c.terms {
			c.terms[i].grad = grad[t.feature*count+k] / factor / p.scale[t.feature]
		}
	}
	return true
}
