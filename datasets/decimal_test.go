package datasets

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"testing"
)

func TestPlainNumberRoundsLikeStrconv(t *testing.T) {
	check := func(text string) {
		want := must(strconv.ParseFloat(text, 64))
		for _, rest := range []string{"", ",987654321098765432109876543210"} {
			got, _, n := scanNumber([]byte(text+rest), '.', ',')
			if n != len(text) || math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("%s: got %v from %d bytes, want %v", text+rest, got, n, want)
			}
		}
	}
	s, trials := newStream("decimal", 1), 50000
	if testing.Short() {
		trials = 2000
	}
	for range trials {
		v := s.NormFloat64() * math.Pow10(s.IntN(70)-35)
		check(fmt.Sprint(v))
		check(fmt.Sprintf("%.*e", s.IntN(22), v))
		check(fmt.Sprintf("%.*f", s.IntN(30), v))
		check(fmt.Sprintf("%de%d", s.Uint64()>>s.IntN(64), s.IntN(60)-30))

		// The hard cases lie halfway between two floats, or as near as 19 digits get.
		middle := new(big.Float).SetPrec(100).SetFloat64(v)
		middle.Add(middle, big.NewFloat(math.Nextafter(v, 0)))
		check(middle.Quo(middle, big.NewFloat(2)).Text('e', 18))
		odd := 1<<53 | s.Uint64()>>11 | 1
		check(fmt.Sprint(odd << s.IntN(10)))
		check(fmt.Sprintf("%de-2", 25*odd))
	}
}
