// Command report lists runs, prints their states, audits them and manages them.
package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/render"
	"fairenum/internal/store"
)

func main() { app.Main(newCommand()) }

func newCommand() *cobra.Command {
	root := newListCommand()
	root.Use = "report"
	root.Long = `Show what the runs have found, check it, and manage them. On its own, report lists the runs.

Exit status: 0 fine, 1 failure, 2 bad usage or input, 3 an awaited or audited run is in doubt.`
	root.Example = `  report                        # the runs, the workers and the queue
  report show 1                 # one run, with its decisions
  report states 1 --format csv  # its ground states
  report audit 1 --exact        # the evidence, and a proof if the model is small
  report audit --batch night    # what went wrong overnight`
	cobra.EnableCommandSorting = false
	root.AddCommand(
		newListCommand(), newShowCommand(), newStatesCommand(), newAuditCommand(), newWorkersCommand(),
		newCancelCommand(), newResumeCommand(), newRetryCommand(), newDeleteCommand(),
		newSQLCommand(), newPsqlCommand(), newServeCommand(), newBackupCommand(), newRestoreCommand(),
		newHTMLCommand(), newValidateCommand(),
	)
	return root
}

// withServices calls use while the database is open.
func withServices(ctx context.Context, use func(*app.Services) error) error {
	services, err := app.Open(ctx)
	if err != nil {
		return err
	}
	return errors.Join(explainMissing(use(services)), services.Close())
}

func withStore(ctx context.Context, use func(*store.Store) error) error {
	return withServices(ctx, func(services *app.Services) error { return use(services.Store) })
}

// withQueries is withServices for a command that runs the user's own SQL.
func withQueries(ctx context.Context, use func(*app.Services) error) error {
	return withServices(ctx, func(services *app.Services) error {
		if services.Embedded() {
			_ = services.Store.RefreshStatistics(ctx) // queries give the same results without, as on a full disk
		}
		return use(services)
	})
}

// explainMissing turns a run or batch that does not exist into bad usage.
func explainMissing(err error) error {
	if errors.Is(err, store.ErrNotFound) {
		return app.Usagef("%w; 'report' lists the runs", err)
	}
	return err
}

// show prints a result: as its object for a program, or as write puts it for a person.
func show[T any](cmd *cobra.Command, asJSON bool, object T, write func(*render.Screen)) error {
	if asJSON {
		return render.JSONLines(cmd.OutOrStdout(), object)
	}
	screen := render.NewScreen(cmd.OutOrStdout())
	write(screen)
	return screen.Err()
}

// notes returns the screen for whatever is not a result.
func notes(cmd *cobra.Command) *render.Screen { return render.NewScreen(cmd.ErrOrStderr()) }

func complete(cmd *cobra.Command, flag string, choices ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}
