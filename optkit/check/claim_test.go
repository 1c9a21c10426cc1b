package check

import (
	"strings"
	"testing"
)

func TestPassLineKeepsTextAsText(t *testing.T) {
	_, markup := claim{`"><b>`, "</div><script>"}.passLine(1.234e-9, "1 < 2", "tolerance 0")
	if want := `<div class="optkit-claim" data-claim="&#34;&gt;&lt;b&gt;" data-slack="1.2e-09" `; !strings.HasPrefix(markup, want) {
		t.Errorf("got %s, want it to start %s", markup, want)
	}
	for _, want := range []string{`class="optkit-claim-note">&lt;/div&gt;&lt;script&gt;<`, "1 &lt; 2"} {
		if !strings.Contains(markup, want) {
			t.Errorf("%s lacks %s", markup, want)
		}
	}
}
