package chart

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"sort"
)

// A ramp is a colour scale, as evenly spaced stops.
type ramp []uint32

var (
	greys     = ramp{0x000000, 0xffffff}
	viridis   = ramp{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	diverging = ramp{0x08467d, 0x3b8bc2, 0xa3cbe3, 0xf4f3f1, 0xf6bd8b, 0xdd7226, 0x8f3400}
)

func (r ramp) at(t float64) color.NRGBA {
	t *= float64(len(r) - 1)
	i := min(int(t), len(r)-2)
	a, b := opaque(r[i]), opaque(r[i+1])
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (t-float64(i))*(float64(b)-float64(a)))) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

// A raster is a heat map or image made ready to draw.
type raster struct {
	*cells
	label  string
	x, y   []float64 // the positions of the edges of columns and rows
	values span
	ramp   ramp
	image  *image.Paletted // covers the part of the cells that is in view
	box    [2]span         // where the image goes
}

func newRaster(l layer, p *panel) *raster {
	return &raster{cells: l.cells, label: l.text, x: edges(l.x, p.x), y: edges(l.y, p.y), values: spanOf(l.cells.z)}
}

// edges returns the boundaries of the cells with the given centres.
func edges(centres []float64, a axis) []float64 {
	c := apply(a.position, centres)
	n := len(c)
	if n == 1 {
		if a.flip {
			return []float64{c[0] + 0.5, c[0] - 0.5}
		}
		half := max(0.5, math.Abs(c[0])*1e-6)
		return []float64{c[0] - half, c[0] + half}
	}
	e := []float64{c[0] - (c[1]-c[0])/2}
	for i := 1; i < n; i++ {
		e = append(e, (c[i-1]+c[i])/2)
	}
	return append(e, c[n-1]+(c[n-1]-c[n-2])/2)
}

// paintRasters chooses the colour scales and makes the images. All photographs
// share a scale, and a heat map keeps its own from frame to frame.
func paintRasters(scenes []scene, all []*view) {
	var photos span
	maps := make([]span, len(scenes[0].views))
	shared := func(i int, r *raster) *span {
		if r.photo {
			return &photos
		}
		return &maps[i%len(maps)]
	}
	n := 0
	for i, v := range all {
		if v.raster != nil {
			shared(i, v.raster).join(v.raster.values)
			n++
		}
	}
	side := 512 // The more pictures, the smaller each.
	if n > 16 {
		side = 128
	} else if n > 2 {
		side = 256
	}
	for i, v := range all {
		r := v.raster
		if r == nil {
			continue
		}
		r.values, r.ramp = *shared(i, r), viridis
		if !r.values.ok {
			v.notes = append(v.notes, "The matrix has no finite entry.")
		}
		reach := max(-r.values.lo, r.values.hi)
		if v.shades.ok {
			r.values = v.shades
		} else if !r.photo && min(-r.values.lo, r.values.hi) > 1e-6*reach { // Round-off is no sign.
			r.values = span{-reach, reach, true}
		} else if r.values.size() == 0 {
			r.values = spanOf([]float64{0, r.values.lo, 1})
		}
		if r.photo {
			r.ramp = greys
		} else if r.values.lo == -r.values.hi {
			r.ramp = diverging
		}
		r.paint(v, side)
	}
}

func (r *raster) paint(v *view, side int) {
	const shades = 255 // Index 255 is for NaN.
	colors := make(color.Palette, shades+1)
	for i := range shades {
		colors[i] = r.ramp.at(float64(i) / (shades - 1))
	}
	colors[shades] = color.NRGBA{}
	if r.photo { // The page showing through would pass for white or black.
		colors[shades] = opaque(0x6fa8cf)
	}
	var cols, rows [][2]int
	cols, r.box[0] = blocks(r.x, v.x.span, side)
	rows, r.box[1] = blocks(r.y, v.y.span, side)
	if len(cols) == 0 || len(rows) == 0 {
		return
	}
	slices.Reverse(rows) // An image starts at the top.
	r.image = image.NewPaletted(image.Rect(0, 0, len(cols), len(rows)), colors)
	halved := span{lo: r.values.lo / 2, hi: r.values.hi / 2} // Its size cannot overflow.
	for i, row := range rows {
		for j, col := range cols {
			index := uint8(shades)
			if t := halved.fraction(r.merge(row, col) / 2); !math.IsNaN(t) {
				index = uint8(math.Round(min(max(t, 0), 1) * (shades - 1)))
			}
			r.image.SetColorIndex(j, i, index)
		}
	}
}

// merge sums up a block of entries in one pixel: by their mean in a
// photograph, and in a heat map by the largest, so that a lone spike shows.
// A photograph keeps its share of missing pixels.
func (r *raster) merge(rows, cols [2]int) float64 {
	stride := len(r.x) - 1
	peak, sum, n := r.z[rows[0]*stride+cols[0]], 0.0, 0.0
	if r.photo && math.IsNaN(peak) {
		return peak
	}
	for i := rows[0]; i < rows[1]; i++ {
		for _, z := range r.z[i*stride+cols[0] : i*stride+cols[1]] {
			if math.IsNaN(z) {
				continue
			}
			sum, n = sum+z, n+1
			if !(math.Abs(peak) >= math.Abs(z)) {
				peak = z
			}
		}
	}
	if r.photo {
		return sum / n
	}
	return peak
}

// blocks divides the cells that are in view into at most side even pixels. It
// returns the cells under each, in order of position, and the span they cover.
func blocks(edges []float64, view span, side int) (pixels [][2]int, box span) {
	all, n := spanOf(edges), len(edges)-1
	box = span{max(all.lo, view.lo), min(all.hi, view.hi), true}
	if box.size() <= 0 {
		return nil, box
	}
	sorted := slices.Sorted(slices.Values(edges))
	even := box == all
	for i, e := range sorted {
		even = even && math.Abs(all.fraction(e)*float64(n)-float64(i)) < 1e-3
	}
	if even {
		side = min(side, n)
	}
	cell := func(pixel float64) int {
		at := box.at((pixel + 1e-2) / float64(side))
		return sort.Search(n, func(i int) bool { return sorted[i+1] > at })
	}
	for p := range side {
		lo := min(cell(float64(p)), n-1)
		hi := max(cell(float64(p+1)), lo+1)
		if edges[0] > edges[n] {
			lo, hi = n-hi, n-lo
		}
		pixels = append(pixels, [2]int{lo, hi})
	}
	return pixels, box
}

func dataURL(img image.Image) string {
	var buf bytes.Buffer
	_ = png.Encode(&buf, img) // It fails only for an empty image or a failing writer.
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(buf.Bytes())
}
