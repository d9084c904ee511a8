// Command emit generates correctly rounded math libraries in Go and C. Run "emit --help".
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/oddmath/oddmath/internal/interrupt"
	"github.com/oddmath/oddmath/internal/release"
)

// The exit statuses.
const (
	statusDone = iota
	statusFailed
	statusUsage
)

// failure marks an error that arose in the work. Any other is bad usage, found before work began.
type failure struct{ error }

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

func main() {
	if os.Getenv("GOGC") == "" { // a fit keeps little, and makes much garbage
		debug.SetGCPercent(400)
	}
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		interrupt.Exit(func() {
			fmt.Fprintln(os.Stderr, "emit: interrupted")
			os.Exit(statusFailed)
		})
	})
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newEmitCommand()
	root.AddCommand(newVerifyCommand(), newEvalCommand(), newExplainCommand(), newTableCommand(), newListCommand())
	root.Version, root.SilenceErrors, root.SilenceUsage = version(), true, true
	root.SetFlagErrorFunc(explainFlag)
	root.SetArgs(shieldNegatives(args))
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return statusDone
	}
	message, status := fmt.Sprintf("%v\nRun '%s --help' for usage.", err, cmd.CommandPath()), statusUsage
	if errors.As(err, &failure{}) {
		message, status = err.Error(), statusFailed
	}
	if ctx.Err() != nil {
		if message, status = "interrupted", statusFailed; cmd == root {
			message += "; the output is as it was, and finished fits are kept"
		}
	}
	_, _ = fmt.Fprintln(stderr, "emit:", message) // there is nowhere else to report
	return status
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return fmt.Sprintf("%s (module %s)", release.Version, info.Main.Version)
	}
	return release.Version
}

// say writes a command's results.
func say(cmd *cobra.Command, text string) error {
	_, err := io.WriteString(cmd.OutOrStdout(), text)
	return failed(err)
}
