package check

import (
	"errors"
	"fmt"
	"html"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// A claim is one call of a check.
type claim struct{ id, note string }

// failure is what a false claim panics with.
type failure struct{ error }

func newClaim(id string, note []string) claim {
	c := claim{id, strings.Join(note, "; ")}
	if strings.TrimSpace(id) == "" {
		c.fail("it has no id")
	}
	return c
}

func (c claim) fail(format string, args ...any) {
	name := fmt.Sprintf("%q", c.id)
	if c.note != "" {
		name += " (" + c.note + ")"
	}
	panic(failure{errors.New("claim " + name + " fails: " + fmt.Sprintf(format, args...))})
}

func (c claim) requireTolerance(tol float64) {
	if !(0 <= tol && tol < 1) {
		c.fail("the tolerance is %v; it is relative, so it must be at least 0 and below 1", tol)
	}
}

// The colours are translucent or inherited, so they suit any theme. The ignore
// classes stop JupyterLab from typesetting text between dollar signs.
const passHTML = `<div class="optkit-claim" data-claim="%[1]s" data-slack="%[2]s" ` +
	`style="margin:.2em 0;padding:.25em .7em;border-left:3px solid #1a9e6e;background:#1a9e6e1a;font:13px/1.6 system-ui,sans-serif;overflow-wrap:anywhere">` +
	`<span role="img" aria-label="holds" style="color:#1a9e6e">✓</span> ` +
	`<span class="tex2jax_ignore mathjax_ignore"><b>%[1]s</b> %[3]s<span style="opacity:.8">· %[4]s</span></span></div>`

// pass shows that the claim holds, and what was found.
func (c claim) pass(slack float64, finding, limit string) {
	text, markup := c.passLine(slack, finding, limit)
	if !gonbui.IsNotebook {
		fmt.Println(text)
		return
	}
	gonbui.SendData(&protocol.DisplayData{Data: map[protocol.MIMEType]any{
		protocol.MIMETextHTML:  markup,
		protocol.MIMETextPlain: text,
	}})
	gonbui.Sync() // or the line is lost if the program ends next
}

func (c claim) passLine(slack float64, finding, limit string) (text, markup string) {
	shown := "0"
	if slack != 0 {
		shown = fmt.Sprintf("%.2g", slack)
	}
	detail := fmt.Sprintf("%s · slack %s, %s", finding, shown, limit)
	note, noteHTML := "", ""
	if c.note != "" {
		note = "· " + c.note + " "
		noteHTML = `· <span class="optkit-claim-note">` + html.EscapeString(c.note) + "</span> "
	}
	return fmt.Sprintf("✓ %s %s· %s", c.id, note, detail),
		fmt.Sprintf(passHTML, html.EscapeString(c.id), shown, noteHTML, html.EscapeString(detail))
}

func tolerance(tol float64) string { return fmt.Sprintf("tolerance %.3g", tol) }

// Try calls f and returns the error of its first false claim, or nil. Any other
// panic carries on.
func Try(f func()) (err error) {
	if f == nil {
		return errors.New("check.Try: f is nil")
	}
	defer func() { err = recovered(recover()) }()
	f()
	return nil
}

// Test, when deferred, makes a false claim fail the test t rather than end the
// whole run. The message gives the claim's file and line.
//
//	defer check.Test(t)
func Test(t interface {
	Errorf(format string, args ...any)
}) {
	if h, ok := t.(interface{ Helper() }); ok {
		h.Helper()
	}
	if err := recovered(recover()); err != nil {
		t.Errorf("%s%v", claimSite(), err)
	}
}

// recovered returns the failure that r is, and passes on any other panic.
func recovered(r any) error {
	if f, ok := r.(failure); ok {
		return f.error
	}
	if r != nil {
		panic(r)
	}
	return nil
}

// claimSite returns the place that made the claim now panicking.
func claimSite() string {
	pcs := make([]uintptr, 32)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs)])
	self := reflect.TypeFor[claim]().PkgPath() + "."
	for more := true; more; {
		var f runtime.Frame
		f, more = frames.Next()
		if !strings.HasPrefix(f.Function, self) && !strings.HasPrefix(f.Function, "runtime.") {
			return fmt.Sprintf("%s:%d: ", filepath.Base(f.File), f.Line)
		}
	}
	return ""
}
