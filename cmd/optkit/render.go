package main

import (
	"fmt"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/optkit-go/lab/cmd/optkit/internal/render"
	"github.com/optkit-go/lab/cmd/optkit/internal/setup"
)

func newRenderCommand() *cobra.Command {
	var opts render.Options
	cmd := &cobra.Command{
		Use:   "render [flags] [notebook...]",
		Short: "Run notebooks and write them as a book that opens from disk",
		Long: `Render runs the given notebooks, or every chapter, on the Go kernel and writes
HTML that needs no network. An argument is a notebook, a folder of notebooks, or
the name of a chapter. The notebooks themselves are never modified.`,
		Example: `  optkit render
  optkit render --out preview 05-svt
  optkit render --single-file homework.ipynb`,
		RunE: func(cmd *cobra.Command, args []string) error {
			env, err := setup.Ensure(cmd.Context(), cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			opts.Notebooks = args
			page, err := render.Run(cmd.Context(), env, opts, cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), "Wrote", page)
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&opts.Out, "out", "site", "the `folder` to write to")
	flags.IntVar(&opts.Jobs, "jobs", runtime.GOMAXPROCS(0), "how many notebooks run at once")
	flags.DurationVar(&opts.Timeout, "timeout", 5*time.Minute, "the longest that one cell may take")
	flags.BoolVar(&opts.NoSolutions, "no-solutions", false, "leave out solutions and hidden tests")
	flags.BoolVar(&opts.SingleFile, "single-file", false, "write one self-contained HTML file")
	flags.BoolVar(&opts.AllowErrors, "allow-errors", false, "show a failing cell's error in the page and carry on")
	return cmd
}
