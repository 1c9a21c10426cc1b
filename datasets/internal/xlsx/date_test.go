package xlsx

import "testing"

// The serial values are those that ECMA-376 gives as examples of its date systems.
func TestDatesOfTheStandard(t *testing.T) {
	for system, dates := range map[dateSystem]map[float64]string{
		from1900: {1: "1900-01-01", 59: "1900-02-28", 61: "1900-03-01", 3687: "1910-02-03", 38749: "2006-02-01", 2958465: "9999-12-31"},
		from1904: {0: "1904-01-01", 2225: "1910-02-03", 37287: "2006-02-01", 2957003: "9999-12-31"},
		from1899: {-2338: "1893-08-05", 2: "1900-01-01", 3687: "1910-02-03", 2958465: "9999-12-31"},
	} {
		for days, want := range dates {
			if got, ok := system.date(days); !ok || got != want {
				t.Errorf("day %v of system %d is %q, want %s", days, system, got, want)
			}
		}
	}
}
