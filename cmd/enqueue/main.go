// Command enqueue queues a run for each model, and can wait for the answers.
package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/await"
	"fairenum/cmd/internal/intake"
	"fairenum/cmd/internal/render"
	"fairenum/internal/format/scan"
	"fairenum/internal/store"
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
			err := e.checkAndSubmit(cmd)
			if cmd.Context().Err() != nil && errors.Is(err, context.Canceled) {
				return errors.New("interrupted; to resume, repeat the command, which makes no duplicates")
			}
			return err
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

type enqueuer struct {
	order                         intake.Order
	batch                         string
	wait, asJSON, dryRun, skipBad bool
}

func (e *enqueuer) checkAndSubmit(cmd *cobra.Command) error {
	switch {
	case len(e.order.Paths) == 0 && e.order.Manifest == "":
		return app.Usagef("name a model, as in 'enqueue --wait model.coo'; 'enqueue --help' has more examples")
	case e.batch == "" && cmd.Flags().Changed("batch"):
		return app.Usagef("--batch must not be empty")
	}
	e.order.Reduce = e.dryRun
	plan, err := intake.Check(cmd.Context(), e.order)
	if err != nil {
		return app.Usage(err)
	}
	notes := render.NewScreen(cmd.ErrOrStderr())
	refusal := e.refusal(plan, notes)
	if e.dryRun && len(plan.Readings) > 0 {
		return errors.Join(e.describe(cmd, plan, refusal == nil), refusal)
	}
	if refusal != nil {
		return refusal
	}
	notes.ReadingWarnings(plan.Readings)
	return e.submit(cmd, plan, notes)
}

// refusal returns why the plan must not be queued, or else says what it leaves out.
func (e *enqueuer) refusal(plan *intake.Plan, notes *render.Screen) error {
	bad := errors.Join(plan.Bad...)
	switch {
	case len(plan.Readings) == 0:
		return app.Usage(bad)
	case bad != nil && !e.skipBad:
		return app.Usagef("%w\nNothing was queued. Mend what is named above, or leave it out with --skip-bad", bad)
	}
	for _, err := range plan.Bad {
		notes.Warn("skipped %s", err)
	}
	if len(plan.Documents) > 0 {
		notes.Say("Passed over %s, such as %s.", render.Plural(len(plan.Documents), "document"), plan.Documents[0])
	}
	return nil
}

func (e *enqueuer) describe(cmd *cobra.Command, plan *intake.Plan, acceptable bool) error {
	if e.asJSON {
		return render.JSONLines(cmd.OutOrStdout(), plan.Readings...)
	}
	screen := render.NewScreen(cmd.OutOrStdout())
	if runs := screen.Readings(plan.Readings); acceptable {
		screen.Say("This would queue %s. Nothing was stored.", render.Plural(runs, "run"))
	}
	return screen.Err()
}

func (e *enqueuer) submit(cmd *cobra.Command, plan *intake.Plan, notes *render.Screen) (err error) {
	ctx := cmd.Context()
	session, err := await.Open(cmd, e.asJSON)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, session.Close()) }()

	receipt, err := session.Store.Submit(ctx, e.batch, plan.Runs(ctx))
	if _, changed := errors.AsType[*scan.Error](err); changed {
		return app.Usagef("%w\nThe file has changed since it was checked. Nothing was queued", err)
	} else if err != nil {
		return fmt.Errorf("%w\nRepeat the command once that is mended; it makes no duplicates", err)
	}
	defer receipt.Close()
	runs, err := session.Store.RunLines(ctx, store.RunFilter{RunIDs: receipt.RunIDs})
	if err != nil {
		return err
	}
	notes.Queued(runs, receipt.Existing)
	session.Dispatch(ctx)

	var counts store.RunCounts
	if e.wait {
		counts, err = session.Wait(ctx, receipt.RunIDs)
	} else if err = session.Print(ctx, receipt.RunIDs); err == nil {
		err = session.Advise(ctx, receipt.RunIDs)
	}
	if err != nil {
		return err
	}
	if err := receipt.Acknowledge(ctx); err != nil {
		notes.Warn("the same command will give these runs once more, instead of new ones: %s", app.Printable(err))
	}
	return await.Exit(counts)
}
