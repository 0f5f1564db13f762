package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/render"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// terminalRuns is how many runs a terminal gets unless --limit says otherwise.
const terminalRuns = 40

// statusWords are what --status takes: the statuses, and then the verdicts.
var statusWords = []string{
	string(store.Queued), string(store.Running), string(store.Finished), string(store.Failed), string(store.Cancelled),
	string(engine.Proved), string(engine.Likely), string(engine.Suspect), string(engine.Truncated),
}

func newListCommand() *cobra.Command {
	var filter store.RunFilter
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List the runs, the live workers and the depth of the queue",
		Example: `  report list --batch night --status failed,suspect
  report list --tag scan --json | jq .count`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx := cmd.Context()
			return withStore(ctx, func(s *store.Store) error {
				if filter.Batch != "" {
					if _, err := s.Select(ctx, store.Selection{Batch: filter.Batch}); err != nil {
						return err
					}
				}
				if !asJSON {
					return listRuns(cmd, s, filter)
				}
				runs, err := s.Runs(ctx, filter)
				if err != nil {
					return err
				}
				return render.JSONLines(cmd.OutOrStdout(), render.RunObjects(runs)...)
			})
		},
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return unknownCommand(cmd, args[0])
			}
			return checkFilter(filter)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&filter.Batch, "batch", "", "only the runs of the batch `NAME`")
	flags.StringArrayVar(&filter.Tags, "tag", nil, "only runs with `TAG`; may be given several times")
	flags.StringSliceVar(&filter.Statuses, "status", nil,
		"only runs with a status or verdict in the `LIST`: "+strings.Join(statusWords, ", "))
	flags.IntVar(&filter.Latest, "limit", 0, fmt.Sprintf("only the latest `N` runs; 0 is all (default %d on a terminal)", terminalRuns))
	flags.BoolVar(&asJSON, "json", false, "print one run object per line")
	complete(cmd, "status", statusWords...)
	return cmd
}

func unknownCommand(cmd *cobra.Command, word string) error {
	cmd.SuggestionsMinimumDistance = 2
	if similar := cmd.SuggestionsFor(word); len(similar) > 0 {
		return fmt.Errorf("there is no command %q; did you mean %q?", word, similar[0])
	}
	if runRange.MatchString(word) {
		return fmt.Errorf("to see that run, use 'report show %s'", word)
	}
	return fmt.Errorf("there is no command %q", word)
}

func checkFilter(filter store.RunFilter) error {
	for _, word := range filter.Statuses {
		if !slices.Contains(statusWords, word) {
			return fmt.Errorf("--status must be among %s, not %q", strings.Join(statusWords, ", "), word)
		}
	}
	if filter.Latest < 0 {
		return fmt.Errorf("--limit must not be negative, but is %d", filter.Latest)
	}
	return nil
}

func listRuns(cmd *cobra.Command, s *store.Store, filter store.RunFilter) error {
	ctx, screen := cmd.Context(), render.NewScreen(cmd.OutOrStdout())
	if screen.Terminal() && !cmd.Flags().Changed("limit") {
		filter.Latest = terminalRuns
	}
	runs, err := s.RunLines(ctx, filter)
	if err != nil {
		return err
	}
	counts, err := s.RunCounts(ctx, filter)
	if err != nil {
		return err
	}
	screen.RunList(runs, counts, filter)
	return listWorkers(ctx, s, screen)
}

func listWorkers(ctx context.Context, s *store.Store, screen *render.Screen) error {
	workers, err := s.LiveWorkers(ctx)
	if err != nil {
		return err
	}
	queued, err := s.QueueDepth(ctx)
	if err != nil {
		return err
	}
	screen.Workers(workers, queued)
	return screen.Err()
}

func newWorkersCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "workers",
		Short:   "List the live workers",
		Example: "  report workers --json | jq .host",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withStore(cmd.Context(), func(s *store.Store) error {
				if !asJSON {
					return listWorkers(cmd.Context(), s, render.NewScreen(cmd.OutOrStdout()))
				}
				workers, err := s.LiveWorkers(cmd.Context())
				if err != nil {
					return err
				}
				return render.JSONLines(cmd.OutOrStdout(), workers...)
			})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one object per worker")
	return cmd
}

func newShowCommand() *cobra.Command {
	var id int64
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "show RUN",
		Short: "Show a run's answer, settings, levels and checkpoint decisions",
		Example: `  report show 1
  report show 1 --json | jq '.decisions[-1]'`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withStore(cmd.Context(), func(s *store.Store) error {
				history, err := s.History(cmd.Context(), id)
				if err != nil {
					return err
				}
				return show(cmd, asJSON, render.NewHistoryObject(history), func(screen *render.Screen) { screen.History(history) })
			})
		},
	}
	selectOneRun(cmd, &id)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the run object, with its levels and decisions")
	return cmd
}
