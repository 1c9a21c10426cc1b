package ranks

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"
	"time"
)

// RoleVariable is the environment variable in which Mpirun passes its role.
const RoleVariable = "OPTKIT_TEST_ROLE"

// Flags keep Open MPI on this machine's loopback, let it start more ranks than
// cores, and make an idle rank yield.
var Flags = []string{
	"--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
	"--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo",
	"--mca", "btl_vader_single_copy_mechanism", "none", "--mca", "mpi_yield_when_idle", "1",
	"--mca", "odls_base_sigkill_timeout", "0",
}

// Mpirun starts the test binary on n real ranks, where its TestMain must act on
// the role. It returns the output and the exit code. A job that hangs fails the
// test. Without mpirun the test is skipped, or fails if CI is set.
func Mpirun(t *testing.T, n int, role string, args ...string) (string, int) {
	t.Helper()
	if _, err := exec.LookPath("mpirun"); err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "mpirun", slices.Concat(Flags, []string{"-n", fmt.Sprint(n), self}, args)...)
	// Two jobs that start together race to make Open MPI's folder, if they share it.
	cmd.Env = append(os.Environ(), RoleVariable+"="+role, "OMPI_MCA_orte_tmpdir_base="+t.TempDir())
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 5 * time.Second
	out, err := cmd.CombinedOutput()
	if ctx.Err() != nil || cmd.ProcessState == nil {
		t.Fatalf("mpirun hung or did not start: %v\n%s", err, out)
	}
	return string(out), cmd.ProcessState.ExitCode()
}
