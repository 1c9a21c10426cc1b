// Command optkit opens, renders and grades the course's notebooks. It installs
// Jupyter and the Go kernel for itself on first use.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "optkit",
		Short: "A course in convex optimisation that runs",
		Long: `A course in convex optimisation that runs.

On first use, optkit installs JupyterLab and the Go kernel under OPTKIT_HOME
(by default, "optkit" in your cache folder). After that it needs no network.`,
		SilenceErrors: true,
		// Usage helps with a mistyped command line, not with a later failure.
		PersistentPreRun: func(cmd *cobra.Command, _ []string) { cmd.SilenceUsage = true },
	}
	root.AddCommand(
		newLabCommand(),
		newRenderCommand(),
		newAssignCommand(),
		newGradeCommand(),
		newDoctorCommand(),
	)
	return root
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	err := newRootCommand().ExecuteContext(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "optkit:", err)
		os.Exit(1)
	}
}
