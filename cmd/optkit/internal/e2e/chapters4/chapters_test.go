package chapters4

import (
	"testing"

	"github.com/optkit-go/lab/cmd/optkit/internal/e2e"
)

func TestChapters(t *testing.T) { e2e.RunChapters(t, 4) }
