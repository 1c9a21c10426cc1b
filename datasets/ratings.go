package datasets

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/optkit-go/lab/optkit"
)

// Ratings are the observed entries of a len(Users)×len(Items) matrix.
type Ratings struct {
	Entries []optkit.Entry // in the order of the file
	Users   []string       // the identifier of each row
	Items   []string       // the identifier of each column
	Notes   []string       // what was skipped or assumed, in words
}

// String summarises the ratings, with their notes.
func (r *Ratings) String() string {
	if r == nil {
		return "no ratings"
	}
	s := fmt.Sprintf("%s of %s by %s", plural(len(r.Entries), "rating"), plural(len(r.Items), "item"), plural(len(r.Users), "user"))
	for _, note := range r.Notes {
		s += "\nNote: " + note
	}
	return s
}

// ReadRatings reads triplets of user, item and rating from anything that
// [ReadTable] reads, or from a file separated by "::".
//
// The columns are found by names like userId, movieId and rating, and otherwise
// are the first three. Identifiers may be any text; those that occur are
// numbered from 0 in sorted order, whole numbers by value. A row with no rating
// is left out, with a note. A pair that is rated twice is an error.
func ReadRatings(path string, opts ...Option) (*Ratings, error) {
	return readFile(path, opts, parseRatings)
}

func parseRatings(s *source) (*Ratings, error) {
	var chosen [3]int
	s.ratings = &chosen
	t, err := parseTable(s)
	if err != nil {
		return nil, err
	}
	var columns [3]*column
	for k, index := range chosen {
		j := slices.IndexFunc(t.columns, func(c column) bool { return c.index == index })
		if j < 0 {
			return nil, fmt.Errorf("column %d, which should hold the ratings, is empty", index+1)
		}
		columns[k] = &t.columns[j]
	}
	user, item, rating := columns[0], columns[1], columns[2]
	if rating.categorical() {
		return nil, fmt.Errorf("column %q should hold the ratings, but holds text such as %s", rating.name, quoteSome(rating.levels[:min(1, len(rating.levels))]))
	}
	if err := s.checkMemory(float64(t.rows) * float64(8*t.width+bytesPerEntry)); err != nil {
		return nil, err
	}
	r := &Ratings{Entries: make([]optkit.Entry, 0, t.rows), Notes: t.notes}
	var rowOf, colOf []int
	r.Users, rowOf = sortIdentifiers(user.levels)
	r.Items, colOf = sortIdentifiers(item.levels)
	pairs := make([]int64, 0, t.rows)
	for i := range t.rows {
		row := t.row(i)
		u, okUser := textCode(row[user.index])
		v, okItem := textCode(row[item.index])
		switch value := rating.number(row[rating.index]); {
		case !okUser || !okItem:
			return nil, fmt.Errorf("line %d: the user or the item is missing", t.line(i))
		case math.IsInf(value, 0):
			return nil, fmt.Errorf("line %d: the rating is infinite", t.line(i))
		case !math.IsNaN(value):
			r.Entries = append(r.Entries, optkit.Entry{Row: rowOf[u], Col: colOf[v], Value: value})
			pairs = append(pairs, int64(u)<<32|int64(v))
		}
	}
	if len(r.Entries) == 0 {
		return nil, fmt.Errorf("column %q holds no ratings", rating.name)
	}
	if blank := t.rows - len(r.Entries); blank > 0 {
		r.Notes = append(r.Notes, "left out "+plural(blank, "row")+" with no rating")
	}
	slices.Sort(pairs)
	for k := 1; k < len(pairs); k++ {
		if pairs[k] == pairs[k-1] {
			return nil, t.ratedTwice(user, item, rating, int(pairs[k]>>32), int(pairs[k]&math.MaxUint32))
		}
	}
	return r, nil
}

func (t *Table) ratedTwice(user, item, rating *column, u, v int) error {
	var lines []int
	for i := range t.rows {
		a, _ := textCode(t.row(i)[user.index])
		b, _ := textCode(t.row(i)[item.index])
		if a == u && b == v && !math.IsNaN(rating.number(t.row(i)[rating.index])) {
			lines = append(lines, t.line(i))
		}
	}
	return fmt.Errorf("lines %d and %d: user %s rates item %s twice; keep one, or leave one out with datasets.SkipLines",
		lines[0], lines[1], excerpt(user.levels[u]), excerpt(item.levels[v]))
}

// ratingColumns returns the positions of user, item and rating.
func ratingColumns(l *layout) ([3]int, error) {
	var free []int
	for j, name := range l.header {
		if j != l.rowNames && (name != "" || !l.named) {
			free = append(free, j)
		}
	}
	if len(free) < 3 {
		return [3]int{}, fmt.Errorf("ratings need three columns, for user, item and rating, and there are %d", len(free))
	}
	chosen := [3]int{-1, -1, -1}
	for k, stems := range [3][]string{{"user", "customer", "row"}, {"item", "movie", "product", "book", "col", "column"}, {"rating", "score", "value", "stars"}} {
		at := slices.IndexFunc(free, func(j int) bool {
			return slices.Contains(stems, strings.TrimRight(strings.TrimSuffix(foldName(l.header[j]), "id"), " _-."))
		})
		if at >= 0 {
			chosen[k], free = free[at], slices.Delete(slices.Clone(free), at, at+1)
		}
	}
	for k := range chosen {
		if chosen[k] < 0 {
			chosen[k], free = free[0], free[1:]
		}
	}
	return chosen, nil
}

// sortIdentifiers returns them in order, and where each went.
func sortIdentifiers(ids []string) (sorted []string, place []int) {
	order := make([]int, len(ids))
	for i := range order {
		order[i] = i
	}
	numeric := !slices.ContainsFunc(ids, func(id string) bool { return strings.Trim(strings.TrimSuffix(id, ".0"), "0123456789") != "" })
	slices.SortFunc(order, func(a, b int) int {
		if numeric && len(ids[a]) != len(ids[b]) {
			return cmp.Compare(len(ids[a]), len(ids[b]))
		}
		return cmp.Compare(ids[a], ids[b])
	})
	sorted, place = make([]string, len(ids)), make([]int, len(ids))
	for k, i := range order {
		sorted[k], place[i] = ids[i], k
	}
	return sorted, place
}
