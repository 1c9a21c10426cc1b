package e2e

import (
	"crypto/rand"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// startLab runs optkit lab on dir, and returns its address and token.
func startLab(t *testing.T, dir string) (address, token string) {
	program := filepath.Join(t.TempDir(), "optkit")
	if out, err := exec.Command("go", "build", "-o", program, "github.com/optkit-go/lab/cmd/optkit").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	port := fmt.Sprint(free.Addr().(*net.TCPAddr).Port)
	Must(t, free.Close())

	// The user's own layout and settings stay out of the test, and it out of them.
	state := t.TempDir()
	lab := exec.CommandContext(t.Context(), program, "lab", "--no-browser", "--port", port, dir,
		"--", "--LabApp.workspaces_dir="+state, "--LabApp.user_settings_dir="+state)
	token = rand.Text()
	var log strings.Builder
	lab.Env, lab.Stderr = append(os.Environ(), "JUPYTER_TOKEN="+token), &log
	lab.Cancel = func() error { return lab.Process.Signal(syscall.SIGTERM) }
	lab.WaitDelay = patience
	Must(t, lab.Start())
	t.Cleanup(func() {
		if err := lab.Wait(); t.Failed() {
			t.Logf("optkit lab: %v\n%s", err, &log)
		}
	})

	address = "http://127.0.0.1:" + port
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(200 * time.Millisecond) {
		if response, err := http.Get(address + "/api"); err == nil {
			Must(t, response.Body.Close())
			return address, token
		}
	}
	t.Fatal("JupyterLab did not start")
	return "", ""
}

func TestJupyterLabDrawsAChart(t *testing.T) {
	Env(t)
	findBrowser(t)
	dir := t.TempDir()
	Notebook(t, filepath.Join(dir, "live.ipynb"), Code(chartCell), Markdown(`$$\|x\|_1 = \sum_i |x_i|$$`))
	address, token := startLab(t, dir)

	// Closing the browser before the server stops keeps the console clean.
	t.Run("browser", func(t *testing.T) {
		b := NewBrowser(t)
		b.Open(address+"/lab/tree/live.ipynb?token="+token, Desktop)
		b.Await(`$(".jp-MarkdownOutput mjx-container") && !$("#jupyterlab-splash")`)
		b.Do(chromedp.Click(".jp-CodeCell .cm-content"))
		// JupyterLab shows a connected GoNB as Unknown until it has run a cell.
		b.Await(`/gonb\) \| (Unknown|Idle)/.test(document.body.innerText)`)
		b.Do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(kb.ModifierCtrl)))
		b.Await(`$("figure[data-optkit-live=true] [_echarts_instance_] svg path") && $(".jp-RenderedText")`)
		b.expectNamesAreText()
	})
}
