package main

import (
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/intake"
	"fairenum/cmd/internal/render"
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
