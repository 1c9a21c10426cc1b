package optkit

import (
	"errors"
	"fmt"
	"slices"
)

// GroupL2 returns the penalty of the group lasso, whose prox soft-thresholds
// each block:
//
//	h(x) = λ Σ_G ‖x_G‖₂,  prox_t(v)_G = max(1 − λt/‖v_G‖₂, 0)·v_G.
//
// Each group lists indices of x, from 0. Groups must not overlap, and an entry
// in none is not penalised.
func GroupL2(lambda float64, groups [][]int) Proximal {
	last, err := lastGrouped(groups)
	groups = slices.Clone(groups)
	for g := range groups {
		groups[g] = slices.Clone(groups[g])
	}
	return build[Proximal](&operator{
		name: "GroupL2",
		err:  firstError(checkNonNegative("lambda", lambda), err),
		check: func(n int) error {
			if last >= n {
				return fmt.Errorf("a group holds index %d, but x has length %d", last, n)
			}
			return nil
		},
		value: func(x []float64) (sum float64) {
			eachBlock(groups, nil, x, func(block []float64) { sum += norm(block) })
			return lambda * sum
		},
		prox: func(dst, v []float64, t float64) {
			copy(dst, v)
			eachBlock(groups, dst, v, func(block []float64) { shrinkBlock(block, block, lambda*t) })
		},
		subgrad: func(dst, x []float64) {
			w := borrowCopy(x)
			defer w.release()
			clear(dst)
			eachBlock(groups, dst, w.x, func(block []float64) { withLength(block, block, lambda) })
		},
	})
}

// eachBlock gathers each block of x for f, and scatters it to dst if not nil.
func eachBlock(groups [][]int, dst, x []float64, f func(block []float64)) {
	w := borrow(len(x))
	defer w.release()
	for _, group := range groups {
		for k, i := range group {
			w.x[k] = x[i]
		}
		f(w.x[:len(group)])
		for k := 0; dst != nil && k < len(group); k++ {
			dst[group[k]] = w.x[k]
		}
	}
}

// lastGrouped returns the largest index in groups, which must be disjoint.
func lastGrouped(groups [][]int) (last int, err error) {
	if len(groups) == 0 {
		return 0, errors.New("groups is empty")
	}
	owner := map[int]int{}
	for g, group := range groups {
		if len(group) == 0 {
			return 0, fmt.Errorf("groups[%d] is empty", g)
		}
		for _, i := range group {
			if i < 0 {
				return 0, fmt.Errorf("groups[%d] holds the negative index %d", g, i)
			}
			if other, taken := owner[i]; taken {
				return 0, fmt.Errorf("index %d is in groups[%d] and again in groups[%d]", i, other, g)
			}
			owner[i], last = g, max(last, i)
		}
	}
	return last, nil
}
