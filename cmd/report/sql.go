package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/intake"
	"fairenum/cmd/internal/render"
	"fairenum/internal/embedded/pgbin"
	"fairenum/internal/store"
)

func newSQLCommand() *cobra.Command {
	var formatName string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "sql QUERY",
		Short: "Run one read-only SQL query",
		Long: `Run one read-only query, or read it from standard input if QUERY is -. Numbers are exact.

The views are runs, ground_states, state_values, variables, levels, states, reads, samples
and decisions. The functions are hamming(bits, bits) and magnetisation(bits).
report psql -- -c '\d+ runs' explains the columns of a view.`,
		Example: `  report sql "SELECT run_id, source, objective, count FROM runs WHERE verdict = 'likely'"
  report sql --format csv "SELECT bits, hits FROM ground_states WHERE run_id = 1"
  report sql --json - < query.sql`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			if asJSON {
				formatName = "json"
			}
			write, known := render.ResultFormats[formatName]
			if !known {
				return app.Usagef("--format must be table, csv or json, not %q", formatName)
			}
			query, err := readQuery(cmd, args[0])
			if err != nil {
				return err
			}
			return withQueries(cmd.Context(), func(services *app.Services) error {
				if services.Embedded() {
					if err := services.Store.QueryAsReader(cmd.Context()); err != nil {
						return err
					}
				}
				err := services.Store.Query(cmd.Context(), query, func(result store.Result) error { return write(cmd.OutOrStdout(), result) })
				if _, bad := errors.AsType[*store.QueryError](err); bad {
					return app.Usage(err)
				}
				return err
			})
		},
	}
	cmd.Flags().StringVar(&formatName, "format", "table", "the `FORMAT`: table, csv, or json with one object per row")
	cmd.Flags().BoolVar(&asJSON, "json", false, "the same as --format json")
	cmd.MarkFlagsMutuallyExclusive("format", "json")
	complete(cmd, "format", "table", "csv", "json")
	return cmd
}

func readQuery(cmd *cobra.Command, arg string) (string, error) {
	if arg != "-" {
		return arg, nil
	}
	query, err := intake.Interruptibly(cmd.Context(), func() ([]byte, error) { return io.ReadAll(cmd.InOrStdin()) })
	return strings.TrimPrefix(string(query), "\ufeff"), err
}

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
