package e2e

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// Widths of the window, in pixels.
const (
	Desktop = 1400
	Phone   = 375
)

// patience bounds each wait. It is far above what an idle machine needs.
const patience = 2 * time.Minute

// Browser is a Chromium tab. Any console error in it, and any request that
// leaves this machine, fails the test.
type Browser struct {
	t   *testing.T
	ctx context.Context

	mu       sync.Mutex
	problems []string
}

func findBrowser(t *testing.T) string {
	t.Helper()
	if name := os.Getenv("OPTKIT_BROWSER"); name != "" {
		path, err := exec.LookPath(name)
		Must(t, err)
		return path
	}
	for _, name := range []string{
		"chromium", "chromium-browser", "google-chrome", "google-chrome-stable",
		"/Applications/Chromium.app/Contents/MacOS/Chromium",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const advice = "no browser found: install Chromium, or set OPTKIT_BROWSER to its path"
	if os.Getenv("CI") != "" {
		t.Fatal(advice)
	}
	t.Skip(advice)
	return ""
}

// NewBrowser starts a browser that lasts as long as the test.
func NewBrowser(t *testing.T) *Browser {
	t.Helper()
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(findBrowser(t)),
		chromedp.StartTimeout(patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		// An outside request is recorded, and goes nowhere.
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	})
	ctx, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stopBrowser := chromedp.NewContext(ctx)
	b := &Browser{t: t, ctx: ctx}
	var watchers sync.WaitGroup
	t.Cleanup(func() {
		stopBrowser()
		stopAllocator()
		watchers.Wait()
		for _, problem := range b.problems {
			t.Error(problem)
		}
	})
	Must(t, chromedp.Do(ctx))
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	watchers.Go(func() {
		for m, err := range messages {
			if err == nil && (m.Type == chromedp.ConsoleError || m.IsException()) {
				b.note("console error at %.200s: %.500s", m.URL, m.Text)
			}
		}
	})
	watchers.Go(func() {
		for r, err := range requests {
			if err == nil && !isLocal(r.Request.URL) {
				b.note("%s made an outside request to %s", r.DocumentURL, r.Request.URL)
			}
		}
	})
	return b
}

func isLocal(address string) bool {
	scheme, rest, _ := strings.Cut(address, ":")
	return slices.Contains([]string{"file", "data", "blob", "about"}, scheme) || strings.HasPrefix(rest, "//127.0.0.1:")
}

func (b *Browser) note(format string, args ...any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.problems = append(b.problems, fmt.Sprintf(format, args...))
}

// Do runs actions in the tab.
func (b *Browser) Do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	Must(b.t, chromedp.Do(ctx, actions...))
}

// Open loads a URL, or the absolute path of a file, in a window of the given width.
func (b *Browser) Open(page string, width int64) {
	b.t.Helper()
	if strings.HasPrefix(page, "/") {
		page = (&url.URL{Scheme: "file", Path: page}).String()
	}
	b.Do(chromedp.EmulateViewport(width, 900), chromedp.Navigate(page))
}

func (b *Browser) eval(script string) (any, error) {
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	const prelude = `const $ = s => document.querySelector(s), $$ = s => [...document.querySelectorAll(s)];`
	return chromedp.Run(ctx, chromedp.Evaluate[any]("{"+prelude+script+"}", chromedp.EvalAwaitPromise))
}

// Eval returns the value of a script, which may use $ and $$ as in the console.
func (b *Browser) Eval(script string) string {
	b.t.Helper()
	value, err := b.eval(script)
	Must(b.t, err)
	return fmt.Sprint(value)
}

// Expect fails the test unless a script has the wanted value.
func (b *Browser) Expect(script string, want any) {
	b.t.Helper()
	if got := b.Eval(script); got != fmt.Sprint(want) {
		b.t.Errorf("%s\nis %q, want %q", script, got, fmt.Sprint(want))
	}
}

// Await waits until an expression is true, across a navigation if there is one.
func (b *Browser) Await(condition string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		value, err := b.eval("Boolean(" + condition + ")")
		if value == true {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("gave up waiting for %s (%v) in a page that reads:\n%.2000s", condition, err, b.Eval("document.body.innerText"))
		}
	}
}
