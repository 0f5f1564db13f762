package main

import (
	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/internal/format/statefile"
	"fairenum/internal/store"
)

func newStatesCommand() *cobra.Command {
	var id int64
	var formatName string
	cmd := &cobra.Command{
		Use:   "states RUN",
		Short: "Print a run's ground states",
		Long: `Print the states of a run's best level, sorted. In the format bits, a state is a line of
0 and 1, where 1 is spin +1, true or chosen. The others add labels and hit counts.
A warning goes to standard error if the run is unfinished or in doubt.`,
		Example: `  report states 1
  report states 1 --format csv > states.csv
  report states 1 --format jsonl             # clique members, literals or labelled values
  report states 1 --format sampleset > s.json  # for dimod.SampleSet.from_serializable`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			stateFormat, err := statefile.ParseFormat(formatName)
			if err != nil {
				return app.Usage(err)
			}
			ctx := cmd.Context()
			return withStore(ctx, func(s *store.Store) error {
				return s.ReadAnswer(ctx, id, func(answer store.Answer) error {
					m, err := answer.Model()
					if err != nil {
						return err
					}
					defer notes(cmd).Caveats(answer.Run) // last, where a terminal still shows it
					return statefile.Write(cmd.OutOrStdout(), stateFormat, m, answer.States)
				})
			})
		},
	}
	selectOneRun(cmd, &id)
	cmd.Flags().StringVar(&formatName, "format", string(statefile.Bits), "the `FORMAT`: bits, csv, jsonl, sampleset or dimacs")
	var names []string
	for _, name := range statefile.Formats() {
		names = append(names, string(name))
	}
	complete(cmd, "format", names...)
	return cmd
}
