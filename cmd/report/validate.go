package main

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/render"
	"fairenum/cmd/internal/render/html"
	"fairenum/internal/enum"
)

type validateFlags struct {
	runs   int
	seed   int64
	asJSON bool
	page   string
}

func newValidateCommand() *cobra.Command {
	var flags validateFlags
	cmd := &cobra.Command{
		Use:   "validate",
		Short: "Repeat the paper's experiment with the real rule",
		Long: `Run Algorithm 1 on a fair sampler of 50, 100, …, 1000 states, with ε = 0.01 and checkpoints
2 … 1024, and print its samples and failure rate beside theory. It needs no database.
The exit status is 1 if they disagree.`,
		Example: `  report validate                    # 100,000 runs for each size
  report validate --runs 2000 --json
  report validate --html paper.html  # the paper's figures`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return flags.validate(cmd) },
	}
	cmd.Flags().IntVar(&flags.runs, "runs", 100_000, "make `N` runs for each size")
	cmd.Flags().Int64Var(&flags.seed, "seed", 1, "seed the fair sampler with `N`")
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "print one JSON object for each size")
	cmd.Flags().StringVar(&flags.page, "html", "", "also draw the paper's figures into `FILE`; - prints only them")
	return cmd
}

func (f validateFlags) validate(cmd *cobra.Command) (err error) {
	if f.runs < 1 {
		return app.Usagef("--runs must be at least 1, not %d", f.runs)
	}
	var results []enum.Validation
	experiment := func() (err error) {
		gauge := notes(cmd).Gauge("validating")
		defer gauge(1)
		results, err = enum.Validate(cmd.Context(), f.runs, f.seed, gauge)
		return err
	}
	if f.page == "" {
		err = experiment()
	} else {
		err = writePage(cmd, f.page, func(page io.Writer) error {
			if err := experiment(); err != nil {
				return err
			}
			return html.WriteValidation(page, results)
		})
	}
	switch {
	case err != nil || f.page == "-":
	case f.asJSON:
		err = render.JSONLines(cmd.OutOrStdout(), results...)
	default:
		err = show(cmd, false, results, func(screen *render.Screen) { screen.Validation(results) })
	}
	if err == nil && slices.ContainsFunc(results, func(v enum.Validation) bool { return !v.Agrees }) {
		return app.ErrFailed
	}
	return err
}
