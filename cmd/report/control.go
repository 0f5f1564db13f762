package main

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/await"
	"fairenum/cmd/internal/intake"
	"fairenum/cmd/internal/render"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// control is a command that changes the runs of a selection, and prints those that it changed.
type control struct {
	change func(*store.Store, context.Context, store.Selection) ([]int64, error)
	done   string // what was done, to start a sentence
	rule   string // which runs it applies to, for when it leaves some alone

	// harmless says of a run that was left alone whether it is as the user wants it anyway.
	harmless func(store.RunLine) bool

	selection    store.Selection
	queues       bool // the changed runs need a worker
	wait, asJSON bool
}

func (c *control) bind(cmd *cobra.Command) *cobra.Command {
	cmd.Long += "\n\n" + selectionHelp
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return explainMissing(c.run(cmd)) }
	requireSelection(cmd, &c.selection)
	if c.queues {
		cmd.Flags().BoolVar(&c.wait, "wait", false, "follow the runs to their end; with the in-process queue, also work on them")
		cmd.Flags().BoolVar(&c.asJSON, "json", false, "print one run object per line")
	}
	return cmd
}

func (c *control) run(cmd *cobra.Command) (err error) {
	ctx := cmd.Context()
	session, err := await.Open(cmd, c.asJSON)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, session.Close()) }()
	selected, err := session.Store.Select(ctx, c.selection)
	if err != nil {
		return err
	}
	changed, err := c.change(session.Store, ctx, c.selection)
	if err != nil {
		return err
	}
	refused, err := c.refused(ctx, session.Store, selected, changed)
	if err != nil {
		return err
	}
	if len(changed) > 0 {
		notes(cmd).Say("%s %s.", c.done, render.Runs(changed))
	} else if len(refused) == 0 && !c.wait {
		notes(cmd).Say("Nothing to change: %s.", c.rule)
	}
	if len(refused) > 0 && len(changed) == 0 && (!c.wait || len(refused) == len(selected)) {
		return app.Usagef("%s cannot be changed: %s", render.Runs(refused), c.rule)
	} else if len(refused) > 0 {
		notes(cmd).Warn("left %s alone: %s", render.Runs(refused), c.rule)
	}
	if c.queues {
		session.Dispatch(ctx)
	}
	if !c.wait {
		if err := session.Print(ctx, changed); err != nil || !c.queues {
			return err
		}
		return session.Advise(ctx, selected)
	}
	counts, err := session.Wait(ctx, selected)
	if err != nil {
		return err
	}
	return await.Exit(counts)
}

// refused returns the selected runs that are neither changed nor as the user wants them.
func (c *control) refused(ctx context.Context, s *store.Store, selected, changed []int64) (ids []int64, err error) {
	if len(selected) == len(changed) {
		return nil, nil
	}
	runs, err := s.RunLines(ctx, store.RunFilter{RunIDs: selected})
	for _, run := range runs {
		if _, done := slices.BinarySearch(changed, run.ID); !done && !c.harmless(run) {
			ids = append(ids, run.ID)
		}
	}
	return ids, err
}

func newCancelCommand() *cobra.Command {
	c := &control{
		change: (*store.Store).Cancel, done: "Cancelled", rule: "only a queued or running run can be cancelled",
		harmless: func(store.RunLine) bool { return true },
	}
	return c.bind(&cobra.Command{
		Use:   "cancel [RUN...|BATCH]",
		Short: "Stop unfinished runs, keeping their samples",
		Long:  "Stop queued and running runs. They keep their samples, and 'report resume' lets them go on.",
		Example: `  report cancel 7
  report cancel --batch night`,
	})
}

func newResumeCommand() *cobra.Command {
	var budget store.BudgetChange
	c := &control{
		change: func(s *store.Store, ctx context.Context, selection store.Selection) ([]int64, error) {
			return s.Resume(ctx, selection, budget)
		},
		done: "Resumed", queues: true,
		rule: "resume takes cancelled runs, runs that a budget ended if --max-reads or --max-time gives them room, " +
			"and with --prove on any unproved run that has time left; 'report show RUN' says what to try",
		harmless: func(run store.RunLine) bool {
			if budget.UntilProved != nil && *budget.UntilProved {
				return run.Verdict == engine.Proved || !run.Status.Ended()
			}
			return run.Status != store.Failed && run.Verdict != engine.Truncated
		},
	}
	cmd := c.bind(&cobra.Command{
		Use:   "resume [RUN...|BATCH]",
		Short: "Go on with interrupted, cancelled or truncated runs",
		Long: `Let runs go on from their last sample: those that were interrupted or cancelled, and, with a
larger budget, those that a budget ended. A budget counts from the start of the run.
With --prove on, any run that is not proved goes on towards a proof, until its time is spent.`,
		Example: `  report resume --wait 7                   # after Ctrl-C or a cancel
  report resume --wait --max-reads 1e7 7   # with a larger budget
  report resume --batch night --max-time 4h
  report resume --prove on --max-time 12h 7  # prove it overnight, on all workers`,
	})
	cmd.Flags().Func("max-reads", "the new budget of `N` reads; 0 is no limit", func(text string) error {
		budget.MaxReads = new(int64)
		return intake.SetReads(budget.MaxReads, text)
	})
	cmd.Flags().Func("max-time", "the new budget of `TIME` of computing, such as 90s or 2h; 0 is no limit", func(text string) error {
		seconds, err := intake.ParseSeconds(text)
		budget.MaxSeconds = &seconds
		return err
	})
	cmd.Flags().Func("prove", "`WHETHER` to go on until there is a proof: on, or off to stop doing so", func(text string) error {
		choice := engine.Proving(strings.ToLower(text))
		budget.UntilProved = new(choice == engine.ProveOn)
		if choice != engine.ProveOn && choice != engine.ProveOff {
			return errors.New("must be on or off")
		}
		return nil
	})
	complete(cmd, "prove", string(engine.ProveOn), string(engine.ProveOff))
	return cmd
}

func newRetryCommand() *cobra.Command {
	c := &control{
		change: (*store.Store).Retry, done: "Retrying", queues: true, rule: "only a failed run can be retried; 'report resume' takes the others",
		harmless: func(run store.RunLine) bool { return run.Status != store.Cancelled },
	}
	return c.bind(&cobra.Command{
		Use:   "retry [RUN...|BATCH]",
		Short: "Queue failed runs again",
		Long:  "Queue failed runs again. They go on from their last stored batch.",
		Example: `  report retry --wait 7
  report retry --batch night`,
	})
}

func newDeleteCommand() *cobra.Command {
	c := &control{
		change: (*store.Store).Delete, done: "Deleted", rule: "only a run that has ended can be deleted; 'report cancel' ends one",
		harmless: func(store.RunLine) bool { return false },
	}
	var readsOnly bool
	cmd := c.bind(&cobra.Command{
		Use:   "delete [RUN...|BATCH]",
		Short: "Delete runs, or only their reads",
		Long: `Delete runs that have ended, for good. With --reads-only, a finished run keeps its answer,
states, hit counts and decisions, but an audit can no longer replay it.`,
		Example: `  report delete 7 9-12
  report delete --older-than 30d
  report delete --reads-only --batch night`,
		PreRun: func(*cobra.Command, []string) {
			if readsOnly {
				c.change, c.done, c.rule = (*store.Store).Prune, "Deleted the reads of", "only a finished run can lose its reads, and only once"
				c.harmless = func(run store.RunLine) bool { return run.Status == store.Finished }
			}
		},
	})
	cmd.Flags().BoolVar(&readsOnly, "reads-only", false, "delete only the per-read data")
	cmd.Flags().Func("older-than", "only runs that ended at least `TIME` ago, such as 12h or 30d", func(text string) (err error) {
		c.selection.OlderThan, err = intake.ParseAge(text)
		return err
	})
	return cmd
}
