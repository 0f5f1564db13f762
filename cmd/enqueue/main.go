// Command enqueue queues a run for each model, and can wait for the answers.
package main

import (
	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/intake"
)

func main() { app.Main(newCommand()) }

func newCommand() *cobra.Command {
	e := enqueuer{order: intake.Order{Options: intake.DefaultOptions()}}
	cmd := &cobra.Command{
		Use:   "enqueue [flags] FILE|DIR...",
		Short: "Find every ground state of some models",
		Long: `Queue one run for each model, and print the run ids. With --wait, print the answers.

An argument is a file (plain or compressed), a folder, a quoted pattern such as
'models/**/*.coo', or - for standard input. Every file is checked first, and if one is
bad nothing is queued. Repeating an interrupted command takes up the same runs.

Exit status: 0 fine, 1 failure, 2 bad usage or input, 3 an awaited run is suspect or truncated.
For shell completion, see 'enqueue completion --help'.`,
		Example: `  enqueue --wait model.coo                     # find all ground states
  enqueue --dry-run --format maxcut g05_60.0   # see how a file is understood
  enqueue --wait --count lattice.coo           # how many, if too many to list
  enqueue --wait --json --seed 1 graph.clq     # repeatable, and for a script
  enqueue --batch night --tag scan models/     # leave a folder to the workers
  enqueue --batch night --manifest runs.jsonl  # settings for each model
  enqueue --wait --samples qpu.json model.coo  # are my recorded reads enough?`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, paths []string) error {
			e.order.Paths = paths
			return e.run(cmd)
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&e.wait, "wait", false, "wait for the answers, and print them")
	flags.BoolVar(&e.asJSON, "json", false, "print one JSON object per line")
	flags.BoolVar(&e.dryRun, "dry-run", false, "show how each file is understood, and store nothing")
	for _, option := range intake.All() {
		addOption(cmd, option, &e.order.Options)
	}
	flags.StringVar(&e.batch, "batch", "", "put the runs in the batch `NAME`, which holds each run once")
	flags.StringVar(&e.order.Manifest, "manifest", "", "read models and their settings from the JSON Lines `FILE`")
	flags.BoolVar(&e.skipBad, "skip-bad", false, "queue the good files even if some are bad")
	groupFlags(cmd)
	return cmd
}

func addOption(cmd *cobra.Command, option intake.Option, options *intake.Options) {
	set := func(text string) error { return option.Set(options, text) }
	if option.Switch() {
		cmd.Flags().BoolFunc(option.Name, option.Usage, set)
		return
	}
	cmd.Flags().Func(option.Name, option.Usage, set)
	if option.Choices != nil {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(option.Name, cobra.FixedCompletions(option.Choices, cobra.ShellCompDirectiveNoFileComp)))
	}
}
