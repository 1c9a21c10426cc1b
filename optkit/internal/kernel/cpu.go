package kernel

// An instructionSet names one version of the inner loops. Each includes those before it.
type instructionSet int

const (
	portable instructionSet = iota
	avx2
	avx512
)

// level is the version in use, and cacheBytes the size of a core's level-2 cache.
var level, cacheBytes = detect()

const defaultCacheBytes = 512 << 10

// tileHeight is the number of rows of C that one call of tile computes.
func tileHeight() int {
	if level == avx512 {
		return 8
	}
	return 4
}

// panelWidth is the number of columns in a packed panel, and so in a tile.
func panelWidth() int { return 3 * tileHeight() }

// The largest values of tileHeight and panelWidth; the others divide them.
const maxTileHeight, maxPanelWidth = 8, 24
