package main

import (
	"github.com/spf13/cobra"

	"fairenum/cmd/internal/render"
	"fairenum/internal/store"
)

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
