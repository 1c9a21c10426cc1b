package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/chart"
)

// openFigure shows two copies of a figure in a bare page with ECharts.
func openFigure(t *testing.T, b *Browser, f *chart.Figure, width int64) {
	t.Helper()
	figure, err := f.HTML("A caption.")
	Must(t, err)
	dir := t.TempDir()
	Must(t, os.Symlink(filepath.Join(Env(t).Assets, "echarts.min.js"), filepath.Join(dir, "echarts.js")))
	page := filepath.Join(dir, "figure.html")
	const head = `<!doctype html><meta charset="utf-8"><script src="echarts.js"></script>`
	Must(t, os.WriteFile(page, []byte(head+figure+figure), 0o666))
	b.Open(page, width)
	b.Await(`$$("[data-optkit-live]").length === 2`)
}

// firstChart is the ECharts instance of the first panel in the page.
const firstChart = `echarts.getInstanceByDom($("[_echarts_instance_]"))`

// pointAt moves the mouse to a position on the axes of the first panel, and
// returns where that is in the window.
func (b *Browser) pointAt(x, y float64) (at [2]float64) {
	b.t.Helper()
	for i, side := range []string{"left", "top"} {
		script := fmt.Sprintf(`%s.convertToPixel("grid", [%g, %g])[%d] + $(".optkit-plot").getBoundingClientRect().%s`, firstChart, x, y, i, side)
		v, err := strconv.ParseFloat(b.Eval(script), 64)
		Must(b.t, err)
		at[i] = v
	}
	b.Do(chromedp.MouseEvent("mouseMoved", at[0], at[1]))
	return at
}

func TestChartAnswersTheReader(t *testing.T) {
	Env(t)
	b := NewBrowser(t)
	const (
		tip   = `$$(".optkit-tip")[0].innerText.split("\n").slice(0, -1).join("|")`
		lines = `$$("[_echarts_instance_]").map(e => echarts.getInstanceByDom(e).getOption().series.length).join()`
	)
	curves := chart.Slider("a", []float64{100, 1000}, func(a float64) *chart.Figure {
		return chart.New("k", "error").LogY().
			Line("</script>", nil, []float64{1e4, a, 0, 1}).Line("<b>", nil, []float64{1, 0.5, 0.25, 1})
	})
	openFigure(t, b, curves, Desktop)

	b.pointAt(1, 1)
	b.Expect(tip, "k = 1|</script>: 100|<b>: 0.5")
	b.pointAt(2, 1)
	b.Expect(tip, "k = 2|<b>: 0.25|</script>: ≤ 0")

	b.Eval(`$("input").value = 1; $("input").dispatchEvent(new Event("input"))`)
	b.Expect(`$$("output").map(o => o.textContent).join()`, "1000,100")
	b.pointAt(1, 1)
	b.Expect(tip, "k = 1|</script>: 1000|<b>: 0.5")

	b.Eval(`$(".optkit-legend button").focus()`)
	b.Do(chromedp.KeyEvent(" "))
	b.Expect(lines, "1,2")

	at := b.pointAt(1, 1)
	wheel := func(deltaY float64, keys ...chromedp.Modifier) {
		b.Do(chromedp.MouseEvent("mouseWheel", at[0], at[1], chromedp.ButtonModifiers(keys...),
			func(p *input.DispatchMouseEventParams) { p.DeltaX, p.DeltaY = 1, deltaY })) // A zero would not be sent.
	}
	const zoomed = firstChart + `.getOption().dataZoom.every(z => z.end - z.start < 100)`
	b.Eval(`document.body.style.height = "300vh"`)
	wheel(20)
	b.Await(`scrollY > 0`)
	b.Expect(zoomed, false)
	wheel(-120, chromedp.ModifierCtrl)
	b.Await(zoomed)
	b.Do(chromedp.MouseClickXY(at[0], at[1], chromedp.ClickCount(2)))
	b.Expect(zoomed, false)

	const colour = `getComputedStyle($("[_echarts_instance_] [stroke*='--ok-1']")).stroke`
	b.Expect(colour, "rgb(213, 94, 0)")
	b.Eval(`document.body.dataset.jpThemeLight = false`)
	b.Expect(colour, "rgb(240, 120, 46)")

	openFigure(t, b, chart.Heatmap(mat.NewDense(2, 30, chart.Linspace(0, 59, 60))), Phone)
	b.pointAt(3, -1)
	b.Expect(tip, "column = 3, row = 1|value: 33")
	b.Expect(`$("[_echarts_instance_] image").getAttribute("preserveAspectRatio")`, "none")
	b.Expect(`document.documentElement.scrollWidth <= innerWidth`, true)
}
