package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/optkit-go/lab/cmd/optkit/internal/setup"
)

// defaultLabFolder keeps a student's work apart from a checkout's chapters.
const defaultLabFolder = "optkit-work"

func newLabCommand() *cobra.Command {
	var (
		port      uint16
		noBrowser bool
	)
	cmd := &cobra.Command{
		Use:   "lab [dir] [-- JupyterLab options]",
		Short: "Open the chapters in JupyterLab",
		Long: `Open JupyterLab on dir (by default ./` + defaultLabFolder + `), with the Go kernel ready.

Chapters that dir lacks are copied into it, and no file is ever overwritten.
A folder that holds only notebooks of your own is opened as it is.
The server listens on this machine alone and asks for a token.`,
		Args: func(cmd *cobra.Command, args []string) error {
			own, _ := splitAtDash(cmd, args)
			return cobra.MaximumNArgs(1)(cmd, own)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			own, options := splitAtDash(cmd, args)
			dir := defaultLabFolder
			if len(own) == 1 {
				dir = own[0]
			}
			if cmd.Flags().Changed("port") {
				options = append(options, fmt.Sprintf("--port=%d", port), "--ServerApp.port_retries=0")
			}
			if noBrowser {
				options = append(options, "--no-browser")
			}
			return runLab(cmd, dir, options)
		},
	}
	cmd.Flags().Uint16Var(&port, "port", 0, "port to listen on (default: the first free one from 8888)")
	cmd.Flags().BoolVar(&noBrowser, "no-browser", false, "print the address without opening a browser")
	return cmd
}

// splitAtDash separates the arguments before "--" from those after it.
func splitAtDash(cmd *cobra.Command, args []string) (before, after []string) {
	if n := cmd.ArgsLenAtDash(); n >= 0 {
		return args[:n], args[n:]
	}
	return args, nil
}

func runLab(cmd *cobra.Command, dir string, options []string) error {
	ctx, progress := cmd.Context(), cmd.ErrOrStderr()
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file: give lab the folder that holds it", dir)
	}
	env, err := setup.Ensure(ctx, progress)
	if err != nil {
		return err
	}
	copied, err := env.CopyChapters(dir)
	if err != nil {
		return fmt.Errorf("copying the chapters to %s: %w", dir, err)
	}
	if copied > 0 {
		fmt.Fprintf(progress, "Copied %d chapters to %s\n", copied, dir)
	}

	// Go drops cached builds after five idle days. Restore them while the
	// browser opens; should that fail, the first cell reports why.
	warming, stopWarming := context.WithCancel(ctx)
	defer stopWarming()
	go env.Warm(warming)

	// Jupyter refuses to run as root unless told, and containers often are root.
	server := env.Command(ctx, "jupyter-lab", append([]string{"--allow-root"}, options...)...)
	server.Dir = dir
	server.Stdout, server.Stderr = cmd.OutOrStdout(), progress
	if err := server.Run(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("JupyterLab stopped: %w", err)
	}
	return nil
}
