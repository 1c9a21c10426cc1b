package chart

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/optkit-go/lab/optkit"
)

func TestProgressReportsOnASolve(t *testing.T) {
	log := optkit.Must(os.Create(filepath.Join(t.TempDir(), "stderr")))
	defer log.Close()
	defer func(stderr *os.File) { os.Stderr = stderr }(os.Stderr)
	os.Stderr = log

	// Each step takes a second on the bubble's clock, and halves x.
	synctest.Test(t, func(*testing.T) {
		slow := optkit.Watch(func(optkit.Step) { time.Sleep(time.Second) })
		optkit.Must(optkit.GradientDescent(optkit.SquaredL2(1), []float64{8},
			optkit.FixedStep(0.5), optkit.MaxIter(4), Progress("fit"), slow))
	})
	want := "fit: at step 1 after 1.0 s, objective 8, residual 1\nfit: at step 3 after 3.0 s, objective 0.5, residual 0.25"
	if got := strings.TrimSpace(string(optkit.Must(os.ReadFile(log.Name())))); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
