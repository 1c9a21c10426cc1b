package pages

import (
	"slices"
	"testing"
)

func TestMakeGivesZerosAroundTheSizeOfAHugePage(t *testing.T) {
	for _, n := range []int{0, 1, huge/4 - 1, huge / 4, huge} {
		if x := Make(n); !slices.Equal(x, make([]float64, n)) {
			t.Errorf("Make(%d) has length %d, or is not zero", n, len(x))
		}
	}
}
