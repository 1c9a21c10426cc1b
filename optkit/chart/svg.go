package chart

import (
	"fmt"
	"html"
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// An svgCanvas is a gonum/plot canvas for pages. Beside vgsvg, its colours can
// follow the page's theme, the browser aligns its text, and it is several times
// smaller. It uses no ids, so any number can share a page.
type svgCanvas struct {
	body   strings.Builder
	width  vg.Length
	height vg.Length
	themed bool
	svgState
	saved []svgState
}

type svgState struct {
	paint  paint
	line   vg.Length
	dash   []vg.Length
	groups int // elements opened by transforms since the last Push
}

// document returns the drawing as an <svg> element described by alt.
func (c *svgCanvas) document(alt string) string {
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="%s" width="%s" height="%s" viewBox="0 0 %[2]s %[3]s"`+
		` font-family="Helvetica,Arial,Liberation Sans,sans-serif" font-size="%d" stroke-linejoin="round">%s</svg>`,
		escape(alt), pixels(c.width), pixels(c.height), fontSize, c.body.String())
}

func escape(txt string) string { return html.EscapeString(oneLine(txt)) }

func pixels(l vg.Length) string {
	return strconv.FormatFloat(math.Round(float64(l)*10)/10+0, 'f', -1, 64)
}

func (c *svgCanvas) xy(p vg.Point) string { return pixels(p.X) + " " + pixels(c.height-p.Y) }

func (c *svgCanvas) color(h hue) string {
	if c.themed {
		return h.css()
	}
	return fmt.Sprintf("#%06x", h.rgb())
}

func (c *svgCanvas) SetLineWidth(w vg.Length)                  { c.line = w }
func (c *svgCanvas) SetLineDash(dash []vg.Length, _ vg.Length) { c.dash = dash }

func (c *svgCanvas) SetColor(clr color.Color) {
	var ok bool
	if c.paint, ok = clr.(paint); !ok {
		c.paint = paint{ink, 1}
	}
}

func (c *svgCanvas) Push() { c.saved, c.groups = append(c.saved, c.svgState), 0 }

func (c *svgCanvas) Pop() {
	c.body.WriteString(strings.Repeat("</g>", c.groups))
	c.svgState, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1]
}

// transform opens a group; its matrix is applied about the bottom left corner.
func (c *svgCanvas) transform(format string, args ...any) {
	fmt.Fprintf(&c.body, `<g transform="translate(0 %g) %s translate(0 %g)">`, c.height, fmt.Sprintf(format, args...), -c.height)
	c.groups++
}

func (c *svgCanvas) Rotate(rad float64)    { c.transform("rotate(%g)", -rad*180/math.Pi) }
func (c *svgCanvas) Translate(pt vg.Point) { c.transform("translate(%g %g)", pt.X, -pt.Y) }
func (c *svgCanvas) Scale(x, y float64)    { c.transform("scale(%g %g)", x, y) }

func (c *svgCanvas) Stroke(p vg.Path) {
	if c.line <= 0 || len(p) == 0 {
		return
	}
	attrs := fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%s"`, c.color(c.paint.hue), pixels(c.line))
	if len(c.dash) > 0 {
		attrs += ` stroke-dasharray="` + strings.Trim(fmt.Sprint(c.dash), "[]") + `"`
	}
	c.path(p, attrs)
}

func (c *svgCanvas) Fill(p vg.Path) { c.path(p, `fill="`+c.color(c.paint.hue)+`"`) }

// path writes lines and whole circles, which is all that charts are made of.
func (c *svgCanvas) path(p vg.Path, attrs string) {
	if c.paint.alpha < 1 {
		attrs += fmt.Sprintf(` opacity="%g"`, c.paint.alpha)
	}
	c.body.WriteString(`<path ` + attrs + ` d="`)
	for _, part := range p {
		switch part.Type {
		case vg.MoveComp:
			c.body.WriteString("M" + c.xy(part.Pos))
		case vg.LineComp:
			c.body.WriteString("L" + c.xy(part.Pos))
		case vg.ArcComp:
			fmt.Fprintf(&c.body, "a%s %[1]s 0 1 0 0 .01", pixels(part.Radius))
		case vg.CloseComp:
			c.body.WriteByte('Z')
		}
	}
	c.body.WriteString(`"/>`)
}

func (c *svgCanvas) FillString(_ font.Face, pt vg.Point, txt string) {
	c.write(txt, text.Style{Color: c.paint}, pt, false)
}

func (c *svgCanvas) write(txt string, sty text.Style, pt vg.Point, halo bool) {
	c.SetColor(sty.Color)
	fmt.Fprintf(&c.body, `<text x="%s" y="%s" fill="%s"`, pixels(pt.X), pixels(c.height-pt.Y), c.color(c.paint.hue))
	switch sty.XAlign {
	case text.XCenter:
		c.body.WriteString(` text-anchor="middle"`)
	case text.XRight:
		c.body.WriteString(` text-anchor="end"`)
	}
	if sty.Rotation != 0 {
		fmt.Fprintf(&c.body, ` transform="rotate(%.0f %s)"`, -sty.Rotation*180/math.Pi, c.xy(pt))
	}
	if halo {
		fmt.Fprintf(&c.body, ` stroke="%s" stroke-width="3" paint-order="stroke"`, c.color(paper))
	}
	c.body.WriteString(">" + escape(txt) + "</text>")
}

func (c *svgCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	fmt.Fprintf(&c.body, `<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none"`,
		pixels(r.Min.X), pixels(c.height-r.Max.Y), pixels(r.Size().X), pixels(r.Size().Y))
	if blocky(img) {
		c.body.WriteString(` style="image-rendering:pixelated"`)
	}
	c.body.WriteString(` href="` + dataURL(img) + `"/>`)
}

// blocky reports whether img is small enough to be enlarged, when its pixels
// should stay sharp. Shrinking one that way would lose some of them.
func blocky(img image.Image) bool { return min(img.Bounds().Dx(), img.Bounds().Dy()) <= 160 }
