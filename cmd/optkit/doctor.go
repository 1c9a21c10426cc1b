package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/optkit-go/lab/cmd/optkit/internal/setup"
)

func newDoctorCommand() *cobra.Command {
	var install bool
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Say what is missing and how to get it",
		Long: `Check the prerequisites, and list what is installed under OPTKIT_HOME.
The exit status is 1 if something is missing that optkit cannot install itself.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if install {
				env, err := setup.Ensure(cmd.Context(), cmd.ErrOrStderr())
				if err != nil {
					return err
				}
				fmt.Fprintln(cmd.ErrOrStderr(), "Warming the caches")
				if err := env.Warm(cmd.Context()); err != nil {
					return fmt.Errorf("warming the caches: %w", err)
				}
			}
			var problems []error
			var pending bool
			for _, f := range setup.Diagnose(cmd.Context()) {
				state := "ok"
				switch {
				case f.Problem != nil:
					state, problems = "missing", append(problems, f.Problem)
				case f.Pending:
					state, pending = "not yet", true
				}
				fmt.Fprintf(cmd.OutOrStdout(), "%-8s %-22s %s\n", state, f.Name, f.Detail)
			}
			if pending && len(problems) == 0 {
				fmt.Fprintln(cmd.OutOrStdout(), "\nThe rest is installed on first use, or now by `optkit doctor --install`. That needs a network.")
			}
			return errors.Join(problems...)
		},
	}
	cmd.Flags().BoolVar(&install, "install", false, "first install whatever is not yet there")
	return cmd
}
