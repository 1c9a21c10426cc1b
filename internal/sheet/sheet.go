// Package sheet keeps text as text in files that spreadsheets open.
package sheet

import "strings"

// Text returns s as a CSV cell that no spreadsheet runs as a formula.
func Text(s string) string {
	trimmed := strings.TrimLeft(s, " ")
	if trimmed != "" && strings.ContainsRune("=+-@\t\r\n", rune(trimmed[0])) {
		return "'" + s
	}
	return s
}
