package regress

import (
	"github.com/optkit-go/lab/optkit/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// A stream serves least squares on a tall row-major X, where nearly all the time
// goes in reading X. The working set then holds no columns: a step needs only
// their Gram matrix, which is summed over bands of rows.
//
// The first steps merely look for the support. They sum over a sample of the
// rows, and their error is corrected by the exact gradient of the next step.
type stream struct {
	*Fit
	x *rows

	every    int     // the Gram matrix comes from one row in so many
	previous float64 // the gap before the last sampled step

	parts                  []streamPart
	coefficients           []float64 // on the columns of X
	constant               float64
	gradientTask, gramTask func(int)
}

// A streamPart is what one task needs for its share of the rows.
type streamPart struct {
	grad, gram, band []float64
	columns          [][]float64 // of band
}

// newStream returns nil unless a stream suits f.
func newStream(f *Fit) *stream {
	x, ok := f.X.(*rows)
	if !ok || f.Logistic || f.Groups != nil || f.farMeans || f.n < 16*f.p || f.n*f.p < 1<<20 || f.p >= f.model.gram.limit {
		return nil
	}
	s := &stream{Fit: f, x: x, every: max(1, f.n/max(2000, 12*f.p)), previous: huge}
	s.parts, s.coefficients = make([]streamPart, min(8, f.n/f.p/8, f.n/2048, max(4, f.n/12000))&^1), make([]float64, f.p)
	s.gradientTask, s.gramTask = s.partGradient, s.partGram
	if s.every < 4 {
		s.every = 1
	}
	return s
}

// endStream gives the working set its columns, and goes on without a stream.
func (f *Fit) endStream() {
	f.stream.useAllRows()
	f.stream, f.model.gram.source = nil, nil
	first := 0
	if f.Intercept {
		first = 1
	}
	f.X.gather(f.set.columns[first:], f.set.feature[first:], f.center, f.scale)
}

// review is called before each step, and ends sampling once that has found the
// support or has stopped paying.
func (s *stream) review(gap float64) {
	worst := 0.0
	for k, pull := range s.pull {
		t, _ := s.penalty(k)
		worst = max(worst, pull/t)
	}
	if !(worst > 1.5 && gap < 0.9*s.previous) {
		s.useAllRows()
	}
	s.previous = gap
}

// sampling reports whether there is a stream and it is still sampling.
func (s *stream) sampling() bool { return s != nil && s.every > 1 }

func (s *stream) useAllRows() {
	if s.every > 1 {
		s.every = 1
		s.model.forget()
	}
}

// gradient is predict and then grad = Xᵀr, in one pass over X.
func (s *stream) gradient() {
	set := &s.set
	clear(s.coefficients)
	s.constant = 0
	for i, j := range set.feature {
		if j != interceptID {
			s.coefficients[j] = set.b[i] / s.scale[j]
			s.constant -= s.center[j] * s.coefficients[j]
		}
	}
	kernel.For(len(s.parts), s.gradientTask)
	clear(s.grad)
	for _, part := range s.parts {
		floats.Add(s.grad, part.grad)
	}
	if s.Intercept {
		shift := s.loss.shift(s.z)
		set.b[0] = shift / set.one
		floats.AddConst(shift, s.z)
		floats.AddScaled(s.grad, -shift*float64(s.n), s.center)
	}
	s.value = s.loss.eval(s.r, s.z)
}

func (s *stream) partGradient(task int) {
	x, y, own := s.x, s.loss.(squared), &s.parts[task]
	own.grad = resize(own.grad, s.p)
	clear(own.grad)
	lo, hi := part(task, len(s.parts), s.n)
	kernel.Misfit(own.grad, s.z[lo:hi], x.data[lo*x.stride:], x.stride, s.coefficients, y[lo:hi], s.constant)
}

// addGram fills the rows that g lacks, up to the diagonal.
func (s *stream) addGram(g *gram) {
	kernel.For(len(s.parts), s.gramTask)
	m := len(s.set.feature)
	for i := g.size; i < m; i++ {
		row := g.data[i*g.stride:][:i+1]
		clear(row)
		for _, part := range s.parts {
			kernel.Axpy(float64(s.every), part.gram[(i-g.size)*m:][:i+1], row)
		}
		if s.every > 1 {
			row[i] = max(row[i], 0.5) // a sample can miss a rare feature; no uⱼ is shorter
		}
	}
}

func (s *stream) partGram(task int) {
	const height, tile = 256, 32
	own, features, have := &s.parts[task], s.set.feature, s.model.gram.size
	m, stride := len(features), s.every*s.x.stride
	own.gram, own.band, own.columns = resize(own.gram, (m-have)*m), resize(own.band, m*(height+8)), resize(own.columns, m)
	clear(own.gram)
	lo, hi := part(task, len(s.parts), s.n/s.every)
	for ; lo < hi && s.ctx.Err() == nil; lo += height {
		rows := min(height, hi-lo)
		for k := range features {
			own.columns[k] = own.band[k*(height+8):][:rows]
		}
		for i := 0; i < rows; i += tile {
			x, end := s.x.data[(lo+i)*stride:], min(i+tile, rows)
			for k, j := range features {
				if j == interceptID {
					copy(own.columns[k][i:end], s.set.columns[0].value)
				} else {
					copyStrided(own.columns[k][i:end], x[j:], stride, s.center[j], 1/s.scale[j])
				}
			}
		}
		var next []float64 // the next band of X, if it is in one piece and fits the cache
		if following := min(height, hi-lo-rows); following > 0 && stride == s.p && height*s.p <= 3<<16 {
			next = s.x.data[(lo+rows)*stride:][:following*stride]
		}
		for i := have; i < m; i += 4 {
			end := min(i+4, m)
			share := int(float64(len(next)) * float64(end*end-i*i) / float64(m*m-i*i)) // of the triangle that is left
			kernel.CrossAhead(own.gram[(i-have)*m:], m, own.columns[i:end], own.columns[:end], next[:share])
			next = next[share:]
		}
	}
}
