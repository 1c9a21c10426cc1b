package setup

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// countedPiece is a piece of one file that counts its builds.
func countedPiece(input string, builds *atomic.Int32) piece {
	return piece{
		name: "sample", title: "a sample", inputs: []string{input}, needs: []string{"file"},
		build: func(_ context.Context, dir string) error {
			builds.Add(1)
			return writeFiles(dir, map[string]string{"file": input})
		},
	}
}

func mustEnsure(t *testing.T, s *store, p piece) string {
	t.Helper()
	dir, err := s.ensure(t.Context(), p)
	if err != nil {
		t.Error(err)
	}
	return dir
}

func TestPieceIsBuiltOnceForAllWhoAsk(t *testing.T) {
	home := t.TempDir()
	var builds atomic.Int32
	var wg sync.WaitGroup
	dirs := make([]string, 8)
	for i := range dirs {
		wg.Go(func() { dirs[i] = mustEnsure(t, &store{home: home}, countedPiece("a", &builds)) })
	}
	wg.Wait()
	for _, dir := range dirs {
		if dir != dirs[0] || builds.Load() != 1 {
			t.Fatalf("%d builds gave %q", builds.Load(), dirs)
		}
	}
}

func TestPiecesOfOtherInputsLiveSideBySide(t *testing.T) {
	s := &store{home: t.TempDir()}
	var builds atomic.Int32
	for _, input := range []string{"a", "b", "a", "b"} {
		got, err := os.ReadFile(filepath.Join(mustEnsure(t, s, countedPiece(input, &builds)), "file"))
		if string(got) != input {
			t.Errorf("piece %q holds %q (%v)", input, got, err)
		}
	}
	if builds.Load() != 2 {
		t.Errorf("%d builds, want 2", builds.Load())
	}
}

func TestDamagedPieceIsMadeAgain(t *testing.T) {
	s := &store{home: t.TempDir()}
	p := countedPiece("a", new(atomic.Int32))
	if err := os.Remove(filepath.Join(mustEnsure(t, s, p), "file")); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(mustEnsure(t, s, p), "file")); err != nil {
		t.Error(err)
	}
}

func TestFailedDownloadExplainsItselfAndIsNotKept(t *testing.T) {
	s := &store{home: t.TempDir()}
	p := piece{name: "sample", title: "a sample", build: func(context.Context, string) error {
		return download(exec.Command("sh", "-c", "echo no route >&2; exit 3"))
	}}
	_, err := s.ensure(t.Context(), p)
	for _, want := range []string{"a sample", "no route", "Check the network"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v does not mention %q", err, want)
		}
	}
	if left, _ := filepath.Glob(filepath.Join(s.home, "sample*")); len(left) > 0 {
		t.Errorf("left behind: %q", left)
	}
}

func TestWaitingForAnotherSetUpCanBeCancelled(t *testing.T) {
	var progress strings.Builder
	s := &store{home: t.TempDir(), progress: &progress}
	p := countedPiece("a", new(atomic.Int32))
	lock, err := s.lock(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	defer lock.Unlock()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.ensure(ctx, p); !errors.Is(err, context.Canceled) || !strings.Contains(progress.String(), "Waiting") {
		t.Errorf("got %v after saying %q", err, &progress)
	}
}
