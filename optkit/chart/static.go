package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// layout returns how many of n panels go in a row, and the width and free
// height of each.
func layout(n int) (columns int, width, height vg.Length) {
	switch {
	case n == 1:
		return 1, 620, 340
	case n == 2 || n == 4:
		return 2, 340, 280
	}
	return 3, 250, 230
}

// tallest bounds the height of a data area whose shape is fixed.
const tallest = 380

// plot sets up the axes of a view, which run over the unit square.
func (v *view) plot(to surface, width, height vg.Length) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Min, a.Max, a.Padding = 0, 1, 0
		a.LineStyle = draw.LineStyle{Color: paint{grey, 1}, Width: 0.8}
		a.Tick.LineStyle, a.Tick.Length = a.LineStyle, 4
		label, tick := textStyle(to, ink), textStyle(to, grey)
		label.XAlign, label.YAlign = a.Label.TextStyle.XAlign, a.Label.TextStyle.YAlign
		tick.XAlign, tick.YAlign = a.Tick.Label.XAlign, a.Tick.Label.YAlign
		a.Label.TextStyle, a.Tick.Label, a.Label.Padding = label, tick, 6
	}
	p.Y.Tick.Label.YAlign = -0.66 // Centres the digits, which gonum/plot raises by the font's descent.
	p.X.Label.Text, p.Y.Label.Text = shorten(v.x.label, width-50), shorten(v.y.label, height)
	xTicks := v.x.ticks(max(3, int(width/100)))
	if v.x.names != nil && len(xTicks) > 0 {
		xTicks = fitNames(xTicks, &p.X.Tick.Label, width-60)
	} else {
		xTicks = spaceOut(xTicks, width-100)
	}
	p.X.Tick.Marker = plot.ConstantTicks(xTicks)
	p.Y.Tick.Marker = plot.ConstantTicks(v.y.ticks(max(3, int(height/60))))
	return p
}

// spaceOut drops every other tick until their labels fit an axis of the given width.
func spaceOut(ticks []plot.Tick, width vg.Length) []plot.Tick {
	for i := 1; i < len(ticks); i++ {
		a, b := ticks[i-1], ticks[i]
		if (textWidth(a.Label)+textWidth(b.Label))/2+4 > width*vg.Length(b.Value-a.Value) {
			var fewer []plot.Tick
			for j := 0; j < len(ticks); j += 2 {
				fewer = append(fewer, ticks[j])
			}
			return spaceOut(fewer, width)
		}
	}
	return ticks
}

// fitNames slants category names that would collide, and thins them if that is not enough.
func fitNames(ticks []plot.Tick, sty *text.Style, width vg.Length) (kept []plot.Tick) {
	room := width / vg.Length(len(ticks))
	every := int(math.Ceil(float64(18 / room)))
	for i, t := range ticks {
		if textWidth(t.Label)+6 > room {
			sty.Rotation, sty.XAlign, sty.YAlign = math.Pi/4, text.XRight, text.YTop
			t.Label = shorten(t.Label, 110)
		}
		if i%every == 0 {
			kept = append(kept, t)
		}
	}
	return kept
}

// size returns the size of the view, given the width and free height on offer.
func (v *view) size(width, height vg.Length) vg.Point {
	if v.aspect == 0 {
		return vg.Point{X: width, Y: height}
	}
	size := vg.Point{X: width, Y: height}
	for range 3 { // The margins depend a little on the size.
		var margins vg.Point
		if !v.bare() {
			c := inset(vg.Rectangle{Max: size})
			margins = size.Sub(v.plot(nil, size.X, size.Y).DataCanvas(c).Size())
		}
		across := min(width-margins.X, tallest/vg.Length(v.aspect))
		size = margins.Add(vg.Point{X: across, Y: across * vg.Length(v.aspect)})
	}
	return size
}

// inset leaves room for text that is set wider than it was measured.
func inset(r vg.Rectangle) draw.Canvas { return draw.Crop(draw.Canvas{Rectangle: r}, 3, -8, 3, -4) }

// draw draws the view in a rectangle of the size that size gave.
func (v *view) draw(to surface, r vg.Rectangle) {
	c := draw.Canvas{Canvas: to, Rectangle: r}
	if v.bare() {
		v.drawMarks(to, c)
		return
	}
	c.Rectangle = inset(r).Rectangle
	p := v.plot(to, r.Size().X, r.Size().Y)
	data := p.DataCanvas(c)
	if v.aspect == 0 && v.raster == nil {
		var rules vg.Path
		for _, t := range p.Y.Tick.Marker.Ticks(0, 1) {
			rules.Move(vg.Point{X: data.Min.X, Y: data.Y(t.Value)})
			rules.Line(vg.Point{X: data.Max.X, Y: data.Y(t.Value)})
		}
		stroke(to, rules, pen{hue: faint}, 1, 1)
	}
	p.Draw(c)
	v.drawMarks(to, data)
}

func (v *view) drawMarks(to surface, c draw.Canvas) {
	at := func(p point) vg.Point { return vg.Point{X: c.X(v.x.fraction(p.x)), Y: c.Y(v.y.fraction(p.y))} }
	if r := v.raster; r != nil && r.image != nil {
		to.DrawImage(vg.Rectangle{Min: at(point{r.box[0].lo, r.box[1].lo}), Max: at(point{r.box[0].hi, r.box[1].hi})}, r.image)
	}
	for _, m := range v.marks {
		var path vg.Path
		switch m.kind {
		case lineMark, areaMark, arrowMark:
			for _, part := range pieces(m.points) {
				path.Move(at(part[0]))
				for _, p := range part[1:] {
					path.Line(at(p))
				}
				if m.kind == areaMark {
					path.Close()
				}
			}
			alpha := m.alpha
			if m.kind == areaMark {
				fill(to, path, m.pen.hue, m.alpha)
				alpha = 1
			}
			stroke(to, path, m.pen, m.size, alpha)
			if m.kind == arrowMark {
				fill(to, arrowhead(at(m.points[0]), at(m.points[1])), m.pen.hue, 1)
			}
		case dotMark:
			for _, p := range m.points {
				path = append(path, circle(at(p), m.size)...)
			}
			fill(to, path, m.pen.hue, m.alpha)
		case textMark:
			sty := textStyle(to, m.pen.hue)
			sty.Handler, sty.YAlign = lettering{plot.DefaultTextHandler, to, true}, text.YCenter
			if m.dx < 0 {
				sty.XAlign = text.XRight
			}
			c.FillText(sty, at(m.points[0]).Add(vg.Point{X: vg.Length(m.dx), Y: vg.Length(m.dy)}), m.text)
		}
	}
}

func stroke(c vg.Canvas, path vg.Path, p pen, width, alpha float64) {
	var dash []vg.Length
	for _, d := range dashes[p.dash] {
		dash = append(dash, vg.Length(d))
	}
	c.SetColor(paint{p.hue, alpha})
	c.SetLineWidth(vg.Length(width))
	c.SetLineDash(dash, 0)
	c.Stroke(path)
}

func fill(c vg.Canvas, path vg.Path, h hue, alpha float64) {
	if len(path) > 0 {
		c.SetColor(paint{h, alpha})
		c.Fill(path)
	}
}

func circle(centre vg.Point, diameter float64) (p vg.Path) {
	r := vg.Length(diameter / 2)
	p.Move(centre.Add(vg.Point{X: r}))
	p.Arc(centre, r, 0, 2*math.Pi)
	p.Close()
	return p
}

func arrowhead(tail, tip vg.Point) (p vg.Path) {
	if tail == tip {
		return nil
	}
	angle := math.Atan2(float64(tip.Y-tail.Y), float64(tip.X-tail.X))
	p.Move(tip.Add(turn(vg.Point{X: 1}, angle)))
	p.Line(tip.Add(turn(vg.Point{X: -8, Y: 4}, angle)))
	p.Line(tip.Add(turn(vg.Point{X: -8, Y: -4}, angle)))
	p.Close()
	return p
}

func turn(p vg.Point, angle float64) vg.Point {
	sin, cos := math.Sincos(angle)
	return vg.Point{X: p.X*vg.Length(cos) - p.Y*vg.Length(sin), Y: p.X*vg.Length(sin) + p.Y*vg.Length(cos)}
}

// swatch is the size of the sample beside a name in a legend.
var swatch = vg.Point{X: 24, Y: 12}

// draw draws the key's sample with its bottom left corner at the given point.
func (k key) draw(c vg.Canvas, corner vg.Point) {
	mid := corner.Add(swatch.Scale(0.5))
	box := vg.Rectangle{Min: corner.Add(vg.Point{X: 1, Y: 1}), Max: corner.Add(swatch).Sub(vg.Point{X: 1, Y: 1})}.Path()
	if k.fill > 0 {
		fill(c, box, k.pen.hue, k.fill)
	}
	if k.edge {
		stroke(c, box, k.pen, 1.2, 1)
	}
	if k.line {
		var p vg.Path
		p.Move(vg.Point{X: corner.X, Y: mid.Y})
		p.Line(vg.Point{X: corner.X + swatch.X, Y: mid.Y})
		stroke(c, p, k.pen, 2, 1)
	}
	if k.dot {
		fill(c, circle(mid, 6.5), k.pen.hue, 1)
	}
}
