package setup

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// A piece is one part of the set-up.
type piece struct {
	name   string   // starts the name of its folder
	title  string   // for people
	inputs []string // everything that its content depends on
	needs  []string // files without which it counts as damaged and is made again
	build  func(ctx context.Context, dir string) error
}

// key names the piece by its inputs.
func (p piece) key() string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s/%s %q", runtime.GOOS, runtime.GOARCH, p.inputs))
	return fmt.Sprintf("%s-%x", p.name, sum[:6])
}

// A store keeps pieces in a home folder. Each attempt at a piece has a folder of
// its own, KEY.N, and success is recorded in one step, by the link KEY → KEY.N.
// An interrupted attempt is thus never used, and the installers that it may have
// left running cannot disturb the next.
type store struct {
	home string

	mu       sync.Mutex // guards progress
	progress io.Writer
}

// heartbeat is how often a long step says that it is still going.
const heartbeat = 20 * time.Second

func (s *store) say(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.progress != nil {
		fmt.Fprintf(s.progress, format+"\n", args...)
	}
}

// find returns the folder of p, if p is finished and whole.
func (s *store) find(p piece) (dir string, ok bool) {
	target, err := os.Readlink(filepath.Join(s.home, p.key()))
	if err != nil {
		return "", false
	}
	dir = filepath.Join(s.home, target)
	for _, name := range p.needs {
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			return "", false
		}
	}
	return dir, true
}

// ensure returns the folder of p, building it first if no process has.
func (s *store) ensure(ctx context.Context, p piece) (string, error) {
	if dir, ok := s.find(p); ok {
		return dir, nil
	}
	link := filepath.Join(s.home, p.key())
	lock, err := s.lock(ctx, p)
	if err != nil {
		return "", err
	}
	defer lock.Unlock()
	if dir, ok := s.find(p); ok {
		return dir, nil
	}

	s.discard(p)
	dir, err := os.MkdirTemp(s.home, p.key()+".")
	if err != nil {
		return "", homeAdvice(s.home, err)
	}
	if err := errors.Join(os.Chmod(dir, 0o755), s.build(ctx, p, dir)); err != nil {
		s.discard(p)
		return "", fmt.Errorf("setting up %s: %w", p.title, err)
	}
	return dir, os.Symlink(filepath.Base(dir), link)
}

// lock waits until no other process is building p. The system releases the lock
// of a process that dies.
func (s *store) lock(ctx context.Context, p piece) (*flock.Flock, error) {
	locks := filepath.Join(s.home, "locks")
	if err := os.MkdirAll(locks, 0o755); err != nil {
		return nil, homeAdvice(s.home, err)
	}
	lock := flock.New(filepath.Join(locks, p.key()))
	held, err := lock.TryLock()
	if err != nil {
		return nil, homeAdvice(s.home, err)
	}
	if !held {
		s.say("Waiting for another optkit to set up %s", p.title)
		_, err = lock.TryLockContext(ctx, 100*time.Millisecond)
	}
	return lock, err
}

// discard removes earlier attempts at p. What it cannot remove only wastes space.
func (s *store) discard(p piece) {
	entries, _ := os.ReadDir(s.home)
	key := p.key()
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), key) {
			os.RemoveAll(filepath.Join(s.home, entry.Name()))
		}
	}
}

// build builds p in dir and reports its progress.
func (s *store) build(ctx context.Context, p piece, dir string) error {
	s.say("Setting up %s", p.title)
	start := time.Now()
	done := make(chan error)
	go func() { done <- p.build(ctx, dir) }()
	for tick := time.Tick(heartbeat); ; {
		select {
		case <-tick:
			s.say("  still working on %s (%.0f s)", p.title, time.Since(start).Seconds())
		case err := <-done:
			if err == nil {
				s.say("  finished %s (%.0f s)", p.title, time.Since(start).Seconds())
			}
			return err
		}
	}
}

// run runs an installer. Its error ends with the last of the installer's output.
func run(cmd *exec.Cmd) error {
	const keep = 20 // lines
	cmd.WaitDelay = 2 * time.Second
	out, err := cmd.CombinedOutput()
	if err == nil {
		return nil
	}
	lines := strings.Split(strings.TrimSpace(string(out)), "\n")
	lines = lines[max(0, len(lines)-keep):]
	return fmt.Errorf("%s: %w\n  %s", filepath.Base(cmd.Path), err, strings.Join(lines, "\n  "))
}

// download is run for an installer that needs the network.
func download(cmd *exec.Cmd) error {
	if err := run(cmd); err != nil {
		return fmt.Errorf("%w\nThis step downloads packages. Check the network and any proxy settings "+
			"(GOPROXY, pip's configuration), then run the command again: finished steps are kept", err)
	}
	return nil
}

// writeFiles writes files, keyed by slash-separated path, under dir. Scripts are
// made executable.
func writeFiles(dir string, files map[string]string) error {
	for name, content := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		mode := os.FileMode(0o644)
		if strings.HasPrefix(content, "#!") {
			mode = 0o755
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(content), mode); err != nil {
			return err
		}
	}
	return nil
}
