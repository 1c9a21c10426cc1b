package e2e

import (
	_ "embed"
	"path/filepath"
	"strings"
)

//go:embed testdata/inspect.js
var inspect string

// CheckPage opens a page of the book at desktop and phone widths, and sees that
// its charts are drawn, its sliders work, its maths is typeset and it all fits.
func (b *Browser) CheckPage(page string) {
	b.t.Helper()
	for _, width := range []int64{Desktop, Phone} {
		b.Open(page, width)
		if problems := b.Eval(inspect); problems != "" {
			b.t.Errorf("%s, %d pixels wide:\n%s", filepath.Base(page), width, problems)
		}
	}
}

// CheckSite runs CheckPage on every page in dir, and follows the links among them.
func (b *Browser) CheckSite(dir string) {
	b.t.Helper()
	files := Files(b.t, dir)
	for name := range files {
		if filepath.Ext(name) != ".html" {
			continue
		}
		b.CheckPage(filepath.Join(dir, name))
		links := b.Eval(`$$("a[href]").map(a => decodeURI(a.getAttribute("href"))).filter(href => !/^\w+:/.test(href)).join("\n")`)
		for link := range strings.SplitSeq(links, "\n") {
			file, anchor, _ := strings.Cut(link, "#")
			if file == "" {
				file = name
			}
			if target, ok := files[file]; !ok || anchor != "" && !strings.Contains(target, `id="`+anchor+`"`) {
				b.t.Errorf("%s has a broken link to %s", name, link)
			}
		}
	}
}
