package kernel

// ThinWidth returns the most columns that Thin takes, which is also the stride of its B.
func ThinWidth() int { return panelWidth() }

// MaxThinWidth bounds ThinWidth.
const MaxThinWidth = maxPanelWidth

// Thin adds alpha·A·B to the m×n matrix C, for an A that is read in place: entry (i, p)
// is a[i*rowStep+p*colStep]. It suits a large A that is used once, and a small k.
// It runs on the calling goroutine, and draws next into the cache.
func Thin(m, n, k int, alpha float64, a []float64, rowStep, colStep int, b, c []float64, ldc int, next []float64) {
	h, i := tileHeight(), 0
	share := min(ceilDiv(len(next), max(m/h, 1)), 8*k)
	for ; i+h <= m; i += h {
		ahead := next[:min(share, len(next))]
		tile(h, n, k, alpha, a[i*rowStep:], rowStep, colStep, b, 1, c[i*ldc:], ldc, ahead)
		next = next[len(ahead):]
	}
	if i < m { // a tile reads all its rows, so the last few are copied
		space := workspaces.get()
		edge := space.a.take(h * k)
		for p := range k {
			for r := range m - i {
				edge[p*h+r] = a[(i+r)*rowStep+p*colStep]
			}
		}
		tile(m-i, n, k, alpha, edge, 1, h, b, 1, c[i*ldc:], ldc, nil)
		workspaces.put(space)
	}
}
