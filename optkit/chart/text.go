package chart

import (
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// fontSize is that of all text in a chart. One vg point is one CSS pixel.
const fontSize = 13

// A surface is a canvas that can write any Unicode text, which gonum/plot's
// own canvases cannot.
type surface interface {
	vg.Canvas
	// write puts a line of text with its baseline at pt, aligned and turned as
	// sty says. A halo keeps it legible over other marks.
	write(txt string, sty text.Style, pt vg.Point, halo bool)
}

// A lettering is the text handler that sends gonum/plot's labels to a surface.
type lettering struct {
	text.Handler
	to   surface
	halo bool
}

func (lettering) Lines(txt string) []string { return []string{txt} }

func (lettering) Box(txt string, _ font.Font) (width, height, depth vg.Length) {
	return textWidth(txt), 1.05 * fontSize, 0.3 * fontSize
}

func (l lettering) Draw(_ vg.Canvas, txt string, sty text.Style, pt vg.Point) {
	_, height, depth := l.Box(txt, sty.Font)
	rise := vg.Length(sty.YAlign)*(height+depth) + depth
	l.to.write(oneLine(txt), sty, pt.Add(turn(vg.Point{Y: rise}, sty.Rotation)), l.halo)
}

var sans = font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize}

func textStyle(to surface, h hue) text.Style {
	return text.Style{Color: paint{h, 1}, Font: sans, Handler: lettering{Handler: plot.DefaultTextHandler, to: to}}
}

// textWidth measures txt in Liberation Sans, which has the metrics of the
// Helvetica or Arial that a browser uses.
func textWidth(txt string) vg.Length {
	face := font.DefaultCache.Lookup(sans, fontSize)
	return face.Width(strings.Map(func(r rune) rune {
		if strings.ContainsRune(subscripts+superscripts, r) {
			return '²' // The font lacks some, and all are about as wide.
		}
		return r
	}, txt))
}

// oneLine replaces what cannot stand in a line of XML text.
func oneLine(txt string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, txt)
}

// shorten cuts txt to fit a width.
func shorten(txt string, width vg.Length) string {
	if textWidth(txt) <= width {
		return txt
	}
	runes := []rune(txt)
	runes = runes[:min(len(runes), 200)]
	for len(runes) > 0 && textWidth(string(runes)+"…") > width {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}
