// Package app holds what the three commands share: start-up, exit codes, error messages, and
// the connections that the environment asks for.
package app

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"fairenum/internal/store"
	"fairenum/internal/tunable"
)

// Exit codes.
const (
	ExitOK      = 0
	ExitFailure = 1
	ExitUsage   = 2
	ExitDoubt   = 3
)

// Errors that set the exit code and print nothing, for a command that has had its say.
var (
	ErrDoubt  = errors.New("a run is suspect or truncated")
	ErrFailed = errors.New("the command failed")
)

type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// Usage marks err as bad usage or bad input. It returns nil for nil.
func Usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// Usagef is Usage(fmt.Errorf(format, args...)).
func Usagef(format string, args ...any) error { return Usage(fmt.Errorf(format, args...)) }

// Main runs root as the program, and exits. Commands must use RunE. Their context ends on
// SIGINT, SIGTERM or SIGHUP, and a second such signal ends the process at once.
func Main(root *cobra.Command) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop)
	// With `| head`, a write must fail instead of killing us before the embedded server is stopped.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	log.SetFlags(0) // only a worker keeps a log with times, and it sets up its own
	if err := tunable.Check(); err != nil {
		log.Fatal(Printable(err))
	}
	os.Exit(Run(ctx, root))
}

// Run executes root, prints any error to its error stream, and returns the exit code.
func Run(ctx context.Context, root *cobra.Command) int {
	root.Version = Version()
	root.SetVersionTemplate("{{.Name}} (fairenum) {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage = true, true
	root.Long += "\n\n" + environmentHelp
	accepted := false
	onRun(root, func() { accepted = true })

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil, outputClosed(err):
		return ExitOK
	case errors.Is(err, ErrFailed):
		return ExitFailure
	case errors.Is(err, ErrDoubt):
		return ExitDoubt
	}
	message, code := Printable(store.Explain(err)), ExitFailure
	switch {
	case !accepted:
		message, code = fmt.Sprintf("%s\nRun '%s --help' for usage.", message, cmd.CommandPath()), ExitUsage
	case ctx.Err() != nil && errors.Is(err, context.Canceled):
		message = "interrupted"
	case errors.As(err, new(usageError)), errors.Is(err, store.ErrLongName):
		code = ExitUsage
	}
	root.PrintErrf("%s: %s\n", root.Name(), message)
	return code
}

// onRun calls notify when any command of the tree starts. Cobra's errors have no type, but all
// those that come earlier are about flags and arguments.
func onRun(cmd *cobra.Command, notify func()) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			notify()
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		onRun(child, notify)
	}
}

// outputClosed reports whether the reader of standard output has seen enough.
func outputClosed(err error) bool {
	failed, isPath := errors.AsType[*fs.PathError](err)
	return isPath && failed.Path == os.Stdout.Name() && errors.Is(failed.Err, syscall.EPIPE)
}

// version is set by the linker in a release.
var version string

// Version returns the release, or else what the Go toolchain recorded of the checkout.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
