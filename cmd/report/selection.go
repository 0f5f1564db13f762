package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"fairenum/internal/store"
)

const (
	selectionHelp = `Name runs by their ids, by ranges such as 4-9, or by the name of their batch.`
	mostNamedRuns = 10_000_000
)

var runRange = regexp.MustCompile(`^(\d+)(?:-(\d+))?$`)

// selectRuns gives cmd arguments and a --batch flag that fill selection. Naming nothing selects every run.
func selectRuns(cmd *cobra.Command, selection *store.Selection) {
	cmd.Flags().StringVar(&selection.Batch, "batch", "", "the runs of the batch `NAME`")
	cmd.ValidArgsFunction = cobra.NoFileCompletions
	cmd.Args = func(cmd *cobra.Command, args []string) (err error) {
		if len(args) == 1 && args[0] != "" && !runRange.MatchString(args[0]) && !cmd.Flags().Changed("batch") {
			selection.Batch = args[0]
			return nil
		}
		if cmd.Flags().Changed("batch") && selection.Batch == "" {
			return errors.New("--batch must not be empty")
		}
		selection.RunIDs, err = parseRuns(args)
		return err
	}
}

// requireSelection keeps a command that changes runs from taking every run by accident.
func requireSelection(cmd *cobra.Command, selection *store.Selection) {
	selectRuns(cmd, selection)
	all := cmd.Flags().Bool("all", false, "every run")
	cmd.Args = cobra.MatchAll(cmd.Args, func(*cobra.Command, []string) error {
		named := len(selection.RunIDs) > 0 || selection.Batch != ""
		switch {
		case named && *all:
			return errors.New("--all goes without runs or a batch")
		case !named && !*all && selection.OlderThan == 0:
			return errors.New("name some runs or a batch, or add --all")
		}
		return nil
	})
}

// selectOneRun gives cmd one argument, which fills id.
func selectOneRun(cmd *cobra.Command, id *int64) {
	cmd.ValidArgsFunction = cobra.NoFileCompletions
	cmd.Args = func(_ *cobra.Command, args []string) error {
		ids, err := parseRuns(args)
		if err != nil || len(ids) != 1 {
			return fmt.Errorf("name one run by its id, as in '%s 1'; 'report' lists the runs", cmd.CommandPath())
		}
		*id = ids[0]
		return nil
	}
}

// parseRuns returns the distinct ids of some runs and ranges, in order.
func parseRuns(args []string) (ids []int64, err error) {
	for _, arg := range args {
		ends := runRange.FindStringSubmatch(arg)
		if ends == nil {
			return nil, fmt.Errorf("%q is neither a run id nor a range such as 4-9", arg)
		}
		if ends[2] == "" {
			ends[2] = ends[1]
		}
		first, errFirst := strconv.ParseInt(ends[1], 10, 63)
		last, errLast := strconv.ParseInt(ends[2], 10, 63)
		switch {
		case errFirst != nil || errLast != nil || last-first+int64(len(ids)) >= mostNamedRuns:
			return nil, fmt.Errorf("%q is too large", arg)
		case first > last:
			return nil, fmt.Errorf("the range %q must rise", arg)
		}
		for id := first; id <= last; id++ {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}
