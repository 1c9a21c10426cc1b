package regress

import (
	"math"
	"slices"
)

// These shape the working set. They affect speed only.
const (
	nearScore = 0.93 // a block that scores more may be admitted
	farScore  = 0.8  // a zero block that scores less may be dropped
	leeway    = 0.15 // off both in a stream, where each admission costs a pass over X
	fewNew    = 0.1  // with a smaller share of newcomers, the set is taken as final
)

// A candidate is a block outside the working set. Its score is ‖g‖/t, which is
// above 1 if the block ought not to be zero.
type candidate struct {
	id    int
	score float64
}

// choose updates the working set from the current gradient. It returns the
// number of blocks outside the old set that ought not to be zero, as a share of
// the size of the new one.
func (f *Fit) choose() (unsettled float64) {
	s := &f.set
	violators, near := 0, f.lowered(nearScore)
	f.candidates = f.candidates[:0]
	for k, pull := range f.pull {
		// On a path this acts as the strong rule does.
		if t, _ := f.penalty(k); pull > near*t && !s.member[k] {
			f.candidates = append(f.candidates, candidate{k, pull / max(t, 1e-200)})
			if pull > t {
				violators++
			}
		}
	}
	outgrown := len(s.b) > f.model.gram.limit // as after a dense warm start
	if outgrown {
		f.prune(1, 0, 0)
		f.store(len(s.b))
	}
	if violators == 0 {
		return 0
	}
	support := f.trim()
	count := f.vacancies(support)
	if (f.model.gram.size > 0 || outgrown) && f.Groups == nil {
		count = f.fitGram(count, support)
	}
	f.admitBest(count)
	return float64(violators) / float64(max(1, len(s.blocks)))
}

// lowered returns a score less the leeway that applies.
func (f *Fit) lowered(score float64) float64 {
	if f.stream != nil {
		return score - leeway
	}
	return score
}

// trim prunes the blocks that are far from the support, if they are enough to
// matter, and returns the size of the support.
func (f *Fit) trim() int { return f.prune(f.lowered(farScore), 0, 8+len(f.set.blocks)/8) }

// vacancies returns how many blocks one step may admit. A pass over X costs about
// as much as the Gram matrix of a few √p columns.
func (f *Fit) vacancies(support int) int {
	return max(16, int(4*math.Sqrt(float64(f.p))*float64(len(f.pull))/float64(f.p)), support)
}

// fitGram returns how many of count newcomers to admit to a set that needs its Gram
// matrix, and prunes to make way for them. The set must not outgrow that matrix
// without cause. Nor, without a ridge term, has it use for many more columns than
// rows.
func (f *Fit) fitGram(count, support int) int {
	s, limit := &f.set, f.model.gram.limit
	size := limit
	if f.ridge == nil {
		size = min(limit, f.n+f.n/5+100)
	}
	if support+16 >= limit || len(s.b)+min(count, len(f.candidates)) <= size {
		return count
	}
	if f.prune(1, 0, 0); len(s.b)+min(16, len(f.candidates)) > limit {
		f.prune(0, math.Inf(-1), 0) // every zero block
	}
	return max(16, size-len(s.b))
}

// admitBest admits up to k of the candidates.
func (f *Fit) admitBest(k int) {
	f.chosen = f.chosen[:0]
	for _, c := range best(f.candidates, k) {
		f.chosen = append(f.chosen, c.id)
	}
	slices.Sort(f.chosen)
	f.admit(f.chosen)
}

// best moves the k candidates of highest score to the front, and returns them.
func best(c []candidate, k int) []candidate {
	if k >= len(c) {
		return c
	}
	for lo, hi := 0, len(c)-1; lo < hi; {
		pivot, i, j := c[k].score, lo, hi
		for i <= j {
			for c[i].score > pivot {
				i++
			}
			for c[j].score < pivot {
				j--
			}
			if i <= j {
				c[i], c[j] = c[j], c[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
	return c[:k]
}

// prune drops the blocks that are zero and have ‖g‖ < floor·t − margin, if there are
// more than few. It returns the number of penalised blocks that are nonzero.
func (f *Fit) prune(floor, margin float64, few int) (support int) {
	return f.drop(few, func(b *block) bool { return f.pull[b.id] < floor*b.t-margin })
}

// drop is prune for the zero blocks that are idle.
func (f *Fit) drop(few int, idle func(*block) bool) (support int) {
	s := &f.set
	f.chosen = f.chosen[:0]
	for i := range s.blocks {
		switch b := &s.blocks[i]; {
		case b.free:
		case b.norm(s.b) != 0:
			support++
		case idle(b):
			f.chosen = append(f.chosen, b.id)
		}
	}
	if len(f.chosen) > few {
		for _, k := range f.chosen {
			s.member[k] = false
		}
		f.chosen = resize(f.chosen, len(s.columns))
		s.remove(f.chosen)
		f.model.renumber(f.chosen)
	}
	return support
}

// admit adds blocks to the working set, with zero coefficients.
func (f *Fit) admit(ids []int) {
	if len(ids) == 0 {
		return
	}
	s := &f.set
	old := len(s.columns)
	s.blocks, s.columns, s.b = slices.Grow(s.blocks, len(ids)), slices.Grow(s.columns, len(ids)), slices.Grow(s.b, len(ids))
	for _, k := range ids {
		b := block{id: k, lo: len(s.columns)}
		members := []int{k}
		if f.Groups != nil {
			members = f.Groups[k]
		}
		for _, j := range members {
			s.b, s.columns = append(s.b, 0), append(s.columns, column{feature: j})
		}
		b.hi = len(s.columns)
		b.t, b.mu = f.penalty(k)
		s.blocks, s.member[k] = append(s.blocks, b), true
	}
	f.store(old)
}
