package chart

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/opts"
)

// A payload is what live.js needs to draw every frame. It travels in one
// element with the script that reads it, so it is no stored format.
type payload struct {
	Parts  []json.RawMessage `json:"parts"` // shared by the frames, which hold indices
	Frames []liveFrame       `json:"frames"`
	Start  int               `json:"start"`

	index map[string]int
	err   error
}

type liveFrame struct {
	Reading string      `json:"reading,omitempty"`
	Legend  int         `json:"legend"`
	Panels  []livePanel `json:"panels"`
}

type livePanel struct {
	Axes   int    `json:"axes"`
	Series []int  `json:"series"`
	Title  string `json:"title"`
	Scale  int    `json:"scale"`
}

// liveAxes holds ECharts' options for a pair of axes, and how to read positions on them.
type liveAxes struct {
	XAxis  opts.XAxis  `json:"xAxis"`
	YAxis  opts.YAxis  `json:"yAxis"`
	X      liveReading `json:"x"`
	Y      liveReading `json:"y"`
	Left   int         `json:"left"` // the room that the y axis needs
	Aspect float64     `json:"aspect,omitempty"`
	Bare   bool        `json:"bare,omitempty"`
}

type liveReading struct {
	Log     bool     `json:"log,omitempty"`
	Flip    bool     `json:"flip,omitempty"`
	Floored bool     `json:"floored,omitempty"`
	Names   []string `json:"names,omitempty"`
	Unit    float64  `json:"unit"`
	Widest  int      `json:"widest"`
}

// A liveSeries is an ECharts series. The type "custom" is drawn by live.js, as Shape says.
type liveSeries struct {
	Type       string          `json:"type"`
	Points     json.RawMessage `json:"points"` // x, y, x, y, …
	LineStyle  *opts.LineStyle `json:"lineStyle,omitempty"`
	ItemStyle  *opts.ItemStyle `json:"itemStyle,omitempty"`
	SymbolSize float64         `json:"symbolSize,omitempty"`

	Shape  string    `json:"shape,omitempty"`
	Key    int       `json:"key,omitempty"` // its place in the legend, from 1
	Text   string    `json:"text,omitempty"`
	Hover  bool      `json:"hover,omitempty"`
	Dash   []float64 `json:"dash,omitempty"`
	Offset []float64 `json:"offset,omitempty"`
	Image  string    `json:"image,omitempty"` // empty for the one in the static picture
	Blocky bool      `json:"blocky,omitempty"`
	Cells  *hoverMap `json:"cells,omitempty"`
}

// A hoverMap holds the edges and values of a small heat map.
type hoverMap struct {
	X []float64 `json:"x"`
	Y []float64 `json:"y"`
	Z []string  `json:"z"`
}

// payload returns JSON in which <, > and & are escaped, so that no label can end its element.
func (f *Figure) payload(scenes []scene, start int) ([]byte, error) {
	p := &payload{Start: start, index: map[string]int{}}
	var readings []string
	if f.slider != nil {
		readings = f.slider.readings()
	}
	for i, s := range scenes {
		frame := liveFrame{Legend: p.share(s.legendHTML())}
		if readings != nil {
			frame.Reading = readings[i]
		}
		for j, v := range s.views {
			panel := livePanel{Axes: p.share(v.liveAxes()), Series: []int{}, Title: v.title, Scale: p.share(v.scaleHTML())}
			if v.raster != nil && v.raster.image != nil {
				panel.Series = append(panel.Series, p.share(v.liveRaster(scenes[start].views[j].raster)))
			}
			for _, m := range v.marks {
				panel.Series = append(panel.Series, p.share(v.liveMark(m, s.legend)))
			}
			frame.Panels = append(frame.Panels, panel)
		}
		p.Frames = append(p.Frames, frame)
	}
	if p.err != nil {
		return nil, p.err
	}
	return json.Marshal(p)
}

// share stores a part once, however many frames hold it, and returns its index.
func (p *payload) share(part any) int {
	data, err := json.Marshal(part)
	if err != nil {
		p.err = err
	}
	i, ok := p.index[string(data)]
	if !ok {
		i = len(p.Parts)
		p.index[string(data)], p.Parts = i, append(p.Parts, data)
	}
	return i
}

// widest returns the width of the longest tick label that the axis is likely to get.
func (s scale) widest() (width int) {
	for _, t := range append(s.ticks(6), s.ticks(4)...) {
		width = max(width, int(textWidth(t.Label)))
	}
	return width
}

func (v *view) liveAxes() liveAxes {
	reading := func(s scale) liveReading {
		return liveReading{s.log, s.flip, s.floored, s.names, s.liveUnit(), s.widest()}
	}
	interval := func(s scale) float64 {
		if s.whole && s.liveUnit() == 1 || s.names != nil || s.log && s.size() >= 2 {
			return 1
		}
		return 0
	}
	line := &opts.AxisLine{Show: opts.Bool(true), OnZero: opts.Bool(false), LineStyle: &opts.LineStyle{Color: grey.css(), Width: 0.8}}
	rules := func(show bool) *opts.SplitLine { return &opts.SplitLine{Show: opts.Bool(show)} }
	left, show := max(v.y.widest(), 16)+38, opts.Bool(!v.bare())
	return liveAxes{
		XAxis: opts.XAxis{
			Show: show, Type: "value", Name: v.x.label, NameLocation: "middle", NameGap: 28,
			Min: v.x.lo / v.x.liveUnit(), Max: v.x.hi / v.x.liveUnit(), MinInterval: interval(v.x), AxisLine: line, SplitLine: rules(false),
		},
		YAxis: opts.YAxis{
			Show: show, Type: "value", Name: v.y.label, NameLocation: "middle", NameGap: left - 18,
			Min: v.y.lo / v.y.liveUnit(), Max: v.y.hi / v.y.liveUnit(), MinInterval: interval(v.y), AxisLine: line, SplitLine: rules(v.aspect == 0 && v.raster == nil),
		},
		X: reading(v.x), Y: reading(v.y), Left: left, Aspect: v.aspect, Bare: v.bare(),
	}
}

var shapes = map[markKind]string{areaMark: "area", textMark: "text", arrowMark: "arrow", probeMark: "probe"}

func (v *view) liveMark(m mark, legend []key) liveSeries {
	s := liveSeries{
		Type: "custom", Shape: shapes[m.kind], Points: v.encode(m.points), Hover: m.hover, Dash: dashes[m.pen.dash],
		Key:       1 + slices.IndexFunc(legend, func(k key) bool { return k.name == m.name }),
		LineStyle: &opts.LineStyle{Color: m.pen.hue.css(), Width: float32(m.size), Opacity: opts.Float(float32(m.alpha))},
	}
	switch m.kind {
	case lineMark:
		s.Type = "line"
	case dotMark:
		s.Type, s.SymbolSize, s.LineStyle = "scatter", m.size, nil
		s.ItemStyle = &opts.ItemStyle{Color: m.pen.hue.css(), Opacity: opts.Float(float32(m.alpha))}
	case textMark:
		s.Offset = []float64{m.dx, -m.dy}
	}
	if s.Key == 0 && (m.hover || m.kind == textMark) {
		s.Text = oneLine(m.text)
	}
	return s
}

// liveRaster describes the view's raster; the page already holds the image of shown.
func (v *view) liveRaster(shown *raster) liveSeries {
	r := v.raster
	s := liveSeries{
		Type: "custom", Shape: "image", Text: r.label, Blocky: blocky(r.image),
		Points: v.encode([]point{{r.box[0].lo, r.box[1].hi}, {r.box[0].hi, r.box[1].lo}}),
	}
	if shown == nil || shown.image == nil || shown.image.Rect != r.image.Rect ||
		!slices.Equal(shown.ramp, r.ramp) || !slices.Equal(shown.image.Pix, r.image.Pix) {
		s.Image = dataURL(r.image)
	}
	if !r.photo && len(r.z) <= 2500 {
		round := func(s scale, edges []float64) []float64 {
			return apply(func(e float64) float64 { return significant(e/s.liveUnit(), 9) }, edges)
		}
		s.Cells = &hoverMap{X: round(v.x, r.x), Y: round(v.y, r.y)}
		for _, z := range r.z {
			s.Cells.Z = append(s.Cells.Z, number(z, 3))
		}
	}
	return s
}

// encode writes points as a flat JSON array, with null for a gap.
func (v *view) encode(points []point) json.RawMessage {
	out := []byte{'['}
	for i, p := range points {
		if i > 0 {
			out = append(out, ',')
		}
		if p.isGap() {
			out = append(out, "null,null"...)
		} else {
			out = v.y.appendRounded(append(v.x.appendRounded(out, p.x), ','), p.y)
		}
	}
	return append(out, ']')
}

// liveUnit is the power of ten by which positions are divided for ECharts,
// whose ticks fail on very small or large numbers.
func (s scale) liveUnit() float64 {
	if e := math.Floor(math.Log10(s.size())); !s.log && math.Abs(e) > 8 {
		return math.Pow(10, e)
	}
	return 1
}

// appendRounded keeps the digits that zooming or hovering can reveal.
func (s scale) appendRounded(out []byte, position float64) []byte {
	grain := s.size() / 2e4
	if s.log {
		grain = min(grain, 1e-4)
	}
	digits := 1
	if position != 0 {
		digits += int(math.Floor(math.Log10(math.Abs(position))) - math.Floor(math.Log10(grain)))
	}
	if !s.log {
		digits = max(digits, 4)
	}
	if position == s.lo || position == s.hi || position == math.Round(position) && math.Abs(position) < 1e9 {
		digits = 17
	}
	return strconv.AppendFloat(out, significant(position/s.liveUnit(), min(max(digits, 1), 17)), 'g', -1, 64)
}
