package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// thinLine shortens a long line without changing its look. It cuts the line
// into buckets, by x if x only grows or only falls and else by index, and keeps
// the extremes and the first gap of each.
func (v *view) thinLine(points []point, buckets int) []point {
	if len(points) <= 2*buckets {
		return points
	}
	rises, falls, last := false, false, math.NaN()
	for _, p := range points {
		if !p.isGap() {
			rises, falls, last = rises || p.x > last, falls || p.x < last, p.x
		}
	}
	bucket := func(i int) int {
		if rises && falls {
			return i * buckets / len(points)
		}
		return int(math.Floor(min(max(v.x.fraction(points[i].x), -0.5/float64(buckets)), 1) * float64(buckets)))
	}
	var kept []point
	for start := 0; start < len(points); {
		if points[start].isGap() {
			if len(kept) > 0 && !kept[len(kept)-1].isGap() {
				kept = append(kept, gap)
			}
			start++
			continue
		}
		low, high, left, right, hole, final := start, start, start, start, -1, start
		end, b := start, bucket(start)
		for ; end < len(points) && (points[end].isGap() || bucket(end) == b); end++ {
			p := points[end]
			if p.isGap() {
				if hole < 0 {
					hole = end
				}
				continue
			}
			final = end
			if p.y < points[low].y {
				low = end
			} else if p.y > points[high].y {
				high = end
			}
			if p.x < points[left].x {
				left = end
			} else if p.x > points[right].x {
				right = end
			}
		}
		keep := []int{low, high}
		if rises && falls {
			keep = append(keep, left, right)
		}
		if len(kept) == 0 || kept[len(kept)-1].isGap() || b >= buckets {
			keep = append(keep, start)
		}
		if final < end-1 || end == len(points) || b < 0 {
			keep = append(keep, final)
		}
		if hole >= 0 && hole < final {
			keep = append(keep, hole)
		}
		slices.Sort(keep)
		for _, i := range slices.Compact(keep) {
			kept = append(kept, points[i])
		}
		start = final + 1
	}
	return kept
}

// thinDots drops dots that others hide, if there are more than limit.
func (v *view) thinDots(points []point, limit int) []point {
	if len(points) <= limit {
		return points
	}
	across := 300.0
	if len(points) > 5000 {
		across = 140
	}
	var kept []point
	seen := map[[2]int]bool{}
	for _, p := range points {
		if !v.holds(p) {
			continue
		}
		cell := [2]int{int(v.x.fraction(p.x) * across), int(v.y.fraction(p.y) * across * 0.7)}
		if !seen[cell] {
			seen[cell], kept = true, append(kept, p)
		}
	}
	return kept
}

// simplify drops the points of an outline that lie within a fraction of a pixel
// of the rest, by the Douglas–Peucker method.
func (v *view) simplify(points []point) (kept []point) {
	const tolerance = 4e-4
	var split func(part []point)
	split = func(part []point) {
		a, b := v.unit(part[0]), v.unit(part[len(part)-1])
		d := b.Sub(a)
		worst, at := tolerance, 0
		for i := 1; i < len(part)-1; i++ {
			p := v.unit(part[i]).Sub(a)
			if length := d.Dot(d); length > 0 {
				p = p.Sub(d.Scale(min(max(p.Dot(d)/length, 0), 1)))
			}
			if off := math.Sqrt(float64(p.Dot(p))); off > worst {
				worst, at = off, i
			}
		}
		if at == 0 {
			kept = append(kept, part[len(part)-1])
			return
		}
		split(part[:at+1])
		split(part[at:])
	}
	for _, part := range pieces(points) {
		kept = append(kept, part[0])
		split(part)
		kept = append(kept, gap)
	}
	return kept
}

// unit maps the view to the unit square. Far points are brought in along their
// direction, so that arithmetic on them stays accurate.
func (v *view) unit(p point) vg.Point {
	x := min(max(v.x.fraction(p.x), -1e300), 1e300)
	y := min(max(v.y.fraction(p.y), -1e300), 1e300)
	shrink := max(1, math.Abs(x)/1e7, math.Abs(y)/1e7)
	return vg.Point{X: vg.Length(x / shrink), Y: vg.Length(y / shrink)}
}

// clip cuts the points of a mark to the view.
func (v *view) clip(kind markKind, points []point) (kept []point) {
	if kind == dotMark || kind == probeMark {
		return slices.DeleteFunc(slices.Clone(points), func(p point) bool { return !v.holds(p) })
	}
	square := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 1, Y: 1}}}
	for _, part := range pieces(points) {
		if !slices.ContainsFunc(part, func(p point) bool { return !v.holds(p) }) {
			if len(part) > 1 {
				kept = append(append(kept, part...), gap)
			}
			continue
		}
		units := make([]vg.Point, len(part))
		for i, p := range part {
			units[i] = v.unit(p)
		}
		var cuts [][]vg.Point
		if kind == areaMark {
			cuts = append(cuts, square.ClipPolygonXY(units))
		} else {
			cuts = square.ClipLinesXY(units)
		}
		for _, cut := range cuts {
			if len(cut) < 2 {
				continue
			}
			for _, u := range cut {
				kept = append(kept, point{v.x.at(float64(u.X)), v.y.at(float64(u.Y))})
			}
			kept = append(kept, gap)
		}
	}
	return kept[:max(len(kept)-1, 0)]
}
