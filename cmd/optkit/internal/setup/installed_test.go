package setup

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// An installation is an optkit binary with a home and a working folder of its own.
type installation struct {
	binary, home, dir string
	environ           []string
}

func (in installation) command(args ...string) *exec.Cmd {
	cmd := exec.Command(in.binary, args...)
	cmd.Dir = in.dir
	cmd.Env = append(append(cmd.Environ(), "OPTKIT_HOME="+in.home), in.environ...)
	return cmd
}

// succeed runs cmd and returns all that it printed.
func succeed(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}

func inDir(dir, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	return cmd
}

// repository returns the root of the git checkout under test.
func repository(t *testing.T) string {
	if testing.Short() {
		t.Skip("builds from a copy of the repository")
	}
	root := findCheckout()
	if _, err := os.Stat(filepath.Join(root, ".git")); err != nil {
		t.Skip("needs a git checkout")
	}
	return root
}

// installFromRelease builds optkit from a release archive, then deletes the sources.
func installFromRelease(t *testing.T) installation {
	base := filepath.Join(t.TempDir(), "Zoë's course")
	in := installation{binary: filepath.Join(base, "optkit"), home: filepath.Join(base, "optkit home"), dir: filepath.Join(base, "week 1")}
	dist := filepath.Join(base, "dist")
	succeed(t, exec.Command(filepath.Join(repository(t), "scripts", "release"), "test", dist))
	succeed(t, inDir(dist, "tar", "xzf", "optkit-test.tar.gz"))
	succeed(t, inDir(filepath.Join(dist, "optkit-test"), "go", "build", "-o", in.binary, "./cmd/optkit"))
	if err := os.RemoveAll(dist); err != nil {
		t.Fatal(err)
	}
	notebook, _ := json.Marshal(object{
		"nbformat": 4, "nbformat_minor": 5,
		"metadata": object{"kernelspec": object{"name": "gonb", "display_name": "Go (gonb)", "language": "go"}},
		"cells": []object{
			{"id": "a", "cell_type": "markdown", "metadata": object{}, "source": "# My notes"},
			{"id": "b", "cell_type": "code", "metadata": object{}, "source": lassoCell, "outputs": []object{}, "execution_count": nil},
		},
	})
	if err := writeFiles(in.dir, map[string]string{"my notes.ipynb": string(notebook)}); err != nil {
		t.Fatal(err)
	}
	return in
}

// TestInstalledElsewhere follows one user from an empty home, since each stage
// needs the one before and a set-up is slow.
func TestInstalledElsewhere(t *testing.T) {
	t.Parallel()
	in := installFromRelease(t)
	for _, stage := range []struct {
		name string
		run  func(*testing.T, installation)
	}{
		{"same advice from every command", checkAdvice},
		{"set-up is killed", killSetUp},
		{"two set-ups at once", setUpTwice},
		{"offline, beside the user's Jupyter", workOffline},
	} {
		if !t.Run(stage.name, func(t *testing.T) { stage.run(t, in) }) {
			return
		}
	}
}

func checkAdvice(t *testing.T, in installation) {
	in.environ = []string{"PATH=" + t.TempDir()}
	var first string
	for _, args := range [][]string{{"doctor"}, {"lab"}, {"render"}, {"assign"}, {"grade", "."}} {
		var advice strings.Builder
		cmd := in.command(args...)
		cmd.Stderr = &advice
		err := cmd.Run()
		if first == "" {
			first = advice.String()
		}
		if err == nil || advice.String() != first || !strings.Contains(first, "need Go") || !strings.Contains(first, "need Python") {
			t.Errorf("%s: %v\n%s\ndoctor said:\n%s", args[0], err, &advice, first)
		}
	}
}

// killSetUp kills optkit, though not its installers, while pip is being installed.
func killSetUp(t *testing.T, in installation) {
	cmd := in.command("lab", "--no-browser")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	var begun []string
	for deadline := time.Now().Add(time.Minute); len(begun) == 0 && time.Now().Before(deadline); {
		time.Sleep(20 * time.Millisecond)
		begun, _ = filepath.Glob(filepath.Join(in.home, "python-*", "bin", "python"))
	}
	cmd.Process.Kill()
	cmd.Wait()
	report := succeed(t, in.command("doctor"))
	if len(begun) == 0 || !regexp.MustCompile(`not yet +python`).MatchString(report) {
		t.Fatalf("after a kill with %q begun, doctor says\n%s", begun, report)
	}
}

func setUpTwice(t *testing.T, in installation) {
	var outputs [2][]byte
	var wg sync.WaitGroup
	for i := range outputs {
		wg.Go(func() {
			var err error
			if outputs[i], err = in.command("doctor", "--install").CombinedOutput(); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	both := fmt.Sprintf("%s\n%s", outputs[0], outputs[1])
	if t.Failed() || strings.Count(both, "Setting up JupyterLab") != 1 || !strings.Contains(both, "Waiting for another") || strings.Contains(both, "not yet") {
		t.Fatalf("want one to install and one to wait, got\n%s", both)
	}
}

func workOffline(t *testing.T, in installation) {
	// Each of the user's files would break the run if it were read.
	user := t.TempDir()
	own := map[string]string{
		".jupyter/jupyter_server_config.json":           `{"IdentityProvider": {"token": ""}, "ServerApp": {"base_url": "/mine/"}}`,
		".local/share/jupyter/kernels/gonb/kernel.json": `{"argv": ["false"], "display_name": "Mine", "language": "go"}`,
		"python/jupyter_core.py":                        "raise SystemExit('the user\\'s package was imported')",
	}
	if err := writeFiles(user, own); err != nil {
		t.Fatal(err)
	}
	in.environ = append(noNetwork(t), "HOME="+user, "PYTHONPATH="+filepath.Join(user, "python"), "JUPYTER_TOKEN=",
		"JUPYTER_CONFIG_DIR="+filepath.Join(user, ".jupyter"), "XDG_CONFIG_HOME="+shortTempDir(t))
	for _, name := range []string{"GOCACHE", "GOMODCACHE", "GOENV"} {
		in.environ = append(in.environ, name+"="+goEnv(t, name))
	}

	checkLab(t, in)
	if out := succeed(t, in.command("render", "--out", "my site", "my notes.ipynb")); strings.Contains(out, "Setting up") {
		t.Errorf("set-up ran again:\n%s", out)
	}
	var found bool
	for name, content := range readTree(t, filepath.Join(in.dir, "my site")) {
		found = found || strings.HasSuffix(name, ".html") && strings.Contains(content, "My notes") && strings.Contains(content, "2.000")
	}
	if !found {
		t.Error("no page holds the cell's output")
	}
	if after := readTree(t, user); !maps.Equal(after, own) {
		t.Errorf("the user's home changed to %.200q", after)
	}
}

// startLab starts the server and returns the address that it prints.
func startLab(t *testing.T, in installation) *url.URL {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	free.Close()
	cmd := in.command("lab", "--no-browser", "--port", fmt.Sprint(free.Addr().(*net.TCPAddr).Port))
	stderr, _ := cmd.StderrPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cmd.Process.Signal(syscall.SIGTERM)
		io.Copy(io.Discard, stderr) // ends only when the server has gone too
		if err := cmd.Wait(); err != nil {
			t.Errorf("lab did not stop cleanly: %v", err)
		}
	})
	pattern := regexp.MustCompile(`http://\S+token=\w+`)
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		t.Log(lines.Text())
		if address, _ := url.Parse(pattern.FindString(lines.Text())); address.Host != "" {
			return address
		}
	}
	t.Fatal("lab printed no address with a token")
	return nil
}

func checkLab(t *testing.T, in installation) {
	address := startLab(t, in)
	if address.Hostname() != "127.0.0.1" {
		t.Fatalf("listening at %s", address)
	}
	for range 300 { // Jupyter prints the address just before it listens
		if conn, err := net.Dial("tcp", address.Host); err == nil {
			conn.Close()
			break
		}
		time.Sleep(100 * time.Millisecond)
	}
	token := "?" + address.RawQuery
	for path, want := range map[string]string{
		"/api/contents":                 "Forbidden",
		"/api/contents" + token:         "00-welcome.ipynb",
		"/api/kernelspecs" + token:      `"default": "gonb"`,
		"/static/optkit/echarts.min.js": "Apache",
		"/lab/api/news" + token:         `"news": []`,
		"/lab/api/update" + token:       `"notification": null`,
	} {
		response, err := http.Get("http://" + address.Host + path)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		response.Body.Close()
		if !strings.Contains(string(body), want) {
			t.Errorf("%s: %s %.300s\nwant %s", path, response.Status, body, want)
		}
	}
}
