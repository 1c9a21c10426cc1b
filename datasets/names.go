package datasets

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// uniqueNames names blank columns V1, V2, … by position, and tells repeated
// names apart as a, a.1, a.2, ….
func uniqueNames(header []string) (names, notes []string) {
	names = make([]string, len(header))
	owner := make(map[string]int, len(header)) // the first column to have a name keeps it
	for j, name := range slices.Backward(header) {
		names[j] = cleanText(name)
		owner[names[j]] = j
	}
	suffix := map[string]int{}
	for j, name := range names {
		if name == "" {
			name = "V" + strconv.Itoa(j+1)
		}
		unique := name
		for k, taken := owner[unique]; taken && k != j; k, taken = owner[unique] {
			suffix[name]++
			unique = name + "." + strconv.Itoa(suffix[name])
		}
		if unique != name && len(notes) < 5 {
			notes = append(notes, fmt.Sprintf("column %d repeats the name %q and is called %q", j+1, name, unique))
		}
		names[j], owner[unique] = unique, j
	}
	return names, notes
}

func foldName(name string) string {
	lower := strings.ToLower(strings.ToUpper(strings.Join(strings.Fields(cleanText(name)), " ")))
	return strings.ReplaceAll(lower, "ß", "ss")
}

// findName looks for an exact match, then for a single one whatever the case
// and spacing.
func findName(kind string, names []string, name string) (int, error) {
	if j := slices.Index(names, cleanText(name)); j >= 0 {
		return j, nil
	}
	want := foldName(name)
	var matches []string
	for _, n := range names {
		if foldName(n) == want {
			matches = append(matches, n)
		}
	}
	switch len(matches) {
	case 0:
		return 0, fmt.Errorf("there is no %s %q; %s", kind, name, suggest(names, want))
	case 1:
		return slices.Index(names, matches[0]), nil
	}
	return 0, fmt.Errorf("the %s name %q is ambiguous: it matches %s", kind, name, quoteSome(matches))
}

func suggest(names []string, want string) string {
	distance := map[string]int{}
	var near []string
	for _, name := range names {
		folded := foldName(name)
		if len(folded) > 200 || len(want) > 200 {
			continue
		}
		d := editDistance([]rune(folded), []rune(want))
		if d <= 1+len(want)/4 || min(len(want), len(folded)) > 2 && (strings.Contains(folded, want) || strings.Contains(want, folded)) {
			near, distance[name] = append(near, name), d
		}
	}
	if near == nil {
		return "the names are " + quoteSome(names)
	}
	slices.SortStableFunc(near, func(a, b string) int { return cmp.Compare(distance[a], distance[b]) })
	return "near names are " + quoteSome(near)
}

// editDistance is the Levenshtein distance.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

func quoteSome(names []string) string {
	return listSome(len(names), func(i int) string { return excerpt(names[i]) })
}

// listSome joins the first few of n items.
func listSome(n int, item func(int) string) string {
	shown := make([]string, min(n, 12))
	for i := range shown {
		shown[i] = item(i)
	}
	if n > len(shown) {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), n-len(shown))
	}
	return strings.Join(shown, ", ")
}
