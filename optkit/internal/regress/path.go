package regress

import (
	"iter"
	"math"
	"slices"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/stopping"
)

// leastPath is the fewest values of λ that are worth working ahead for.
const leastPath = 8

// A Path is a Fit on its way through values of λ that do not rise.
//
// In general it descends from each solution to the next. Least squares on a dense X
// has a path of straight pieces, so there it works ahead, a stretch at a time. It
// follows the pieces on the features that are likeliest to matter, and keeps the first
// and last solution on each as corners. One pass over X then certifies them all, and
// ranks the features for the next stretch. A solution that still misses the
// tolerance is handed to descent.
type Path struct {
	*Fit
	lambdas []float64 // in the units of the data
	warm    []float64
	reach   int // how many of lambdas may be found ahead

	corners []corner // those of this stretch that hold, after the one that it began from
	shown   corner   // the point in beta
	survey  survey

	// By feature.
	perLambda []float64 // turns xⱼᵀr into units of λ
	pulls     []float64 // the gradient at the last corner, in those units
	scores    []float64 // higher for a feature that may join the support sooner
}

// Along returns the Path through lambdas, which starts from warm unless that is nil.
// Each λ must be stepped through in turn.
func (f *Fit) Along(lambdas, warm []float64) *Path {
	p := &Path{Fit: f, lambdas: lambdas, warm: warm}
	_, plain := f.loss.(squared)
	if !plain || len(lambdas) < leastPath || f.Groups != nil || f.farMeans || f.null == 0 || !f.X.layout().dense() {
		return p
	}
	for slightest := slices.Min(f.weight); p.reach < len(lambdas) && !f.isFree(p.inner(p.reach)*slightest, 0); {
		p.reach++
	}
	return p
}

// inner returns λ number k in the inner units.
func (p *Path) inner(k int) float64 { return min(p.lambdas[k]/p.unit, huge) }

// Steps is Fit.Steps at λ number k, from the solution before.
func (p *Path) Steps(k int, tol float64) iter.Seq[stopping.Iterate] {
	return func(yield func(stopping.Iterate) bool) {
		shown := -1 // the last step that was found ahead
		if len(p.corners) > 0 && k < p.reach {
			if shown = 0; !yield(p.certify(0, &p.shown, p.inner(k))) {
				return
			}
			if p.advance(k) {
				if shown = 1; !yield(p.certify(1, &p.shown, p.inner(k))) {
					return
				}
			}
		}
		if len(p.corners) > 0 {
			p.moveTo(&p.shown)
		}
		if p.SetLambda(p.lambdas[k]); k == 0 && p.warm != nil {
			p.SetPoint(p.warm)
		}
		for it := range p.Fit.Steps(tol) {
			if it.K += max(shown, 0); it.K > shown && !yield(it) {
				break
			}
		}
		p.resume(k)
	}
}

// advance shows the solution at λ number k, and reports whether it could.
func (p *Path) advance(k int) bool {
	for tries := 0; p.corners[len(p.corners)-1].at < k; tries++ {
		if tries == 3 || !p.explore(k) {
			return false
		}
	}
	for _, t := range p.shown.terms {
		p.beta[t.feature] = 0
	}
	next := slices.IndexFunc(p.corners, func(c corner) bool { return c.at >= k })
	if to := &p.corners[next]; p.inner(to.at) == p.inner(k) {
		p.shown.mix(to, to, 0)
	} else {
		from := &p.corners[next-1]
		p.shown.mix(from, to, (p.inner(from.at)-p.inner(k))/(p.inner(from.at)-p.inner(to.at)))
	}
	p.show(&p.shown)
	return true
}

// resume takes the point that descent has reached at λ number k as the one on show,
// and as the start of the next stretch unless there are corners to come.
func (p *Path) resume(k int) {
	if k+1 >= p.reach || p.ctx.Err() != nil {
		p.corners = p.corners[:0]
		return
	}
	p.capture(&p.shown)
	if n := len(p.corners); n > 0 && p.corners[n-1].at > k {
		return
	}
	if p.room(len(p.shown.terms), k+1) == 0 {
		p.corners = p.corners[:0]
		return
	}
	if p.pulls == nil {
		p.pulls, p.scores, p.perLambda = make([]float64, p.p), make([]float64, p.p), make([]float64, p.p)
		for j, w := range p.weight {
			p.perLambda[j] = 1 / (p.scale[j] * w)
		}
		p.corners = make([]corner, kernel.ThinWidth()+1)
	}
	for j, g := range p.grad {
		p.pulls[j] = g / p.weight[j]
		p.scores[j] = math.Abs(p.pulls[j])
	}
	p.corners = p.corners[:1]
	p.corners[0].mix(&p.shown, &p.shown, 0)
	p.corners[0].at = k
}

// Vectors returns a source of so many vectors with room for β, or of nils. On wide
// data their fresh pages can cost as much as the path, so another goroutine gets them.
func (f *Fit) Vectors(count int) (next func() []float64) {
	p := f.p
	if count < leastPath || count*p < 1<<16 {
		return func() []float64 { return nil }
	}
	vectors := make(chan []float64, count)
	go func() {
		for range count {
			v := make([]float64, p)
			clear(v) // make need not touch them
			vectors <- v
		}
	}()
	return func() []float64 { return <-vectors }
}
