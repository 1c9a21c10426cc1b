package setup

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMissingPrerequisites(t *testing.T) {
	const (
		goodGo     = "#!/bin/sh\nprintf 'go1.26.0\\n/nowhere\\n'"
		goodPython = "#!/bin/sh\nprintf '12\\nTrue\\n/bin/python3.12\\n'"
		oldPython  = "#!/bin/sh\nprintf '9\\nTrue\\n/bin/python3.9\\n'"
	)
	type programs = map[string]string
	for _, c := range []struct {
		path programs
		home string
		want string // "" if all is well
	}{
		{programs{"python3": goodPython}, "home", "no go on PATH"},
		{programs{"python3": goodPython, "go": "#!/bin/sh\necho go1.22.1"}, "home", "is go1.22.1"},
		{programs{"python3": goodPython, "go": "#!/bin/sh\nexit 2"}, "home", "does not run"},
		{programs{"go": goodGo}, "home", "no python3 on PATH"},
		{programs{"go": goodGo, "python3": oldPython}, "home", "is 3.9"},
		{programs{"go": goodGo, "python3": strings.Replace(goodPython, "True", "False", 1)}, "home", "lacks that module"},
		{programs{"go": goodGo, "python3": goodPython}, "go", "Set OPTKIT_HOME"},
		{programs{"go": goodGo, "python3": goodPython}, "a:b", "cannot go on PATH"},
		{programs{"go": goodGo, "python3": oldPython, "python3.12": goodPython}, "home", ""},
	} {
		t.Run(c.want, func(t *testing.T) {
			bin := t.TempDir()
			if err := writeFiles(bin, c.path); err != nil {
				t.Fatal(err)
			}
			t.Setenv("PATH", bin)
			t.Setenv("OPTKIT_HOME", filepath.Join(bin, c.home))
			var advice error
			for _, f := range Diagnose(t.Context()) {
				if f.Problem != nil {
					advice = errors.Join(advice, f.Problem)
				}
			}
			if c.want == "" {
				if advice != nil {
					t.Fatal(advice)
				}
				return
			}
			if advice == nil || !strings.Contains(advice.Error(), c.want) {
				t.Fatalf("advice %v does not say %q", advice, c.want)
			}
			if _, err := Ensure(t.Context(), io.Discard); err == nil || err.Error() != advice.Error() {
				t.Errorf("Ensure says %v, but Diagnose says %v", err, advice)
			}
			if entries, _ := os.ReadDir(bin); len(entries) != len(c.path) {
				t.Error("set-up began without its prerequisites")
			}
		})
	}
}
