package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/internal/embedded/pgbin"
)

// psqlGrace is how long psql has to leave after SIGTERM.
const psqlGrace = 2 * time.Second

func newPsqlCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "psql [-- PSQL ARGUMENTS]",
		Short: "Open psql on the database",
		Long:  "Open psql on the database that the other commands use. Unlike 'report sql', it can write.",
		Example: `  report psql
  report psql -- -c '\d+ ground_states'`,
		RunE: func(cmd *cobra.Command, args []string) error {
			program, err := pgbin.Client(cmd.Context(), "psql")
			if err != nil {
				return err
			}
			return withQueries(cmd.Context(), func(services *app.Services) error { return runPsql(cmd, services.Database, program, args) })
		},
	}
}

func runPsql(cmd *cobra.Command, database *app.Database, program string, args []string) error {
	// In psql, Ctrl-C only cancels a query, so this process must outlive any number of them.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	ctx, stop := signal.NotifyContext(context.WithoutCancel(cmd.Context()), syscall.SIGTERM, syscall.SIGHUP)
	defer stop()

	psql, err := database.Client(ctx, program, args...)
	if err != nil {
		return err
	}
	psql.Stdin, psql.Stdout, psql.Stderr = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	psql.Cancel, psql.WaitDelay = func() error { return psql.Process.Signal(syscall.SIGTERM) }, psqlGrace
	err = psql.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); exited {
		return app.ErrFailed
	}
	return err
}

func newServeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "serve",
		Short: "Keep the embedded database up, and print its URL",
		Long: `Print the URL of the embedded database, and keep it up until Ctrl-C, for pandas or a SQL client.
The other commands start faster meanwhile. With FAIRENUM_DATABASE_URL there is nothing to keep
up: that URL is printed, without its password.`,
		Example: `  report serve > url.txt &
  python -c "import pandas; print(pandas.read_sql('SELECT * FROM runs', open('url.txt').read().strip()))"`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withQueries(cmd.Context(), func(services *app.Services) error {
				target, _, err := services.ClientTarget()
				if err != nil {
					return err
				}
				if _, err := fmt.Fprintln(cmd.OutOrStdout(), target); err != nil || !services.Embedded() {
					return err
				}
				notes(cmd).Say("The database stays up until you press Ctrl-C.")
				<-cmd.Context().Done()
				return nil
			})
		},
	}
}
