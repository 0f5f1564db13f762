package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/intake"
	"fairenum/cmd/internal/render"
	"fairenum/internal/audit"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
	"fairenum/internal/format/scan"
	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// manyRuns is where an audit starts to take long enough to say so.
const manyRuns = 200

type auditor struct {
	selection     store.Selection
	options       audit.Options
	exact, asJSON bool
	effort        float64
	against       string
}

func newAuditCommand() *cobra.Command {
	var a auditor
	cmd := &cobra.Command{
		Use:   "audit [RUN...|BATCH]",
		Short: "Say what failed or is in doubt, and why",
		Long: `Recompute the energy of every stored state, replay the reads through the rule, check any stored
set, and compare runs of the same model. For one run, give the verdict with its evidence and
what it assumes. For several, or by default all, list those that need attention, and the
failure rate.

` + selectionHelp + `

Exit status: 1 if a run is damaged or failed, else 3 if one is suspect, truncated,
disagreeing or stalled, else 0.`,
		Example: `  report audit 1
  report audit 1 --exact              # prove or refute it, and record that
  report audit 1 --against known.txt  # compare it with states from elsewhere
  report audit --batch night --json`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := a.checkFlags(cmd); err != nil {
				return app.Usage(err)
			}
			return withStore(cmd.Context(), func(s *store.Store) error { return a.run(cmd, s) })
		},
	}
	selectRuns(cmd, &a.selection)
	flags := cmd.Flags()
	flags.BoolVar(&a.exact, "exact", false, "solve the model exactly if the budget allows, and record the proof or the refutation")
	flags.Float64Var(&a.effort, "effort", 1, "give --exact `X` times its usual budget of some tens of seconds")
	flags.StringVar(&a.against, "against", "", "compare with the states in `FILE`, in any format of 'report states'")
	flags.BoolVar(&a.options.SkipReplay, "quick", false, "trust the stored rows: recompute and replay nothing")
	flags.BoolVar(&a.asJSON, "json", false, "print one JSON object")
	cmd.MarkFlagsMutuallyExclusive("quick", "exact")
	cmd.MarkFlagsMutuallyExclusive("quick", "against")
	return cmd
}

func (a *auditor) checkFlags(cmd *cobra.Command) error {
	switch {
	case !(a.effort >= enum.MinEffort && a.effort <= enum.MaxEffort):
		return fmt.Errorf("--effort must be between %g and %g, not %g", enum.MinEffort, enum.MaxEffort, a.effort)
	case cmd.Flags().Changed("effort") && !a.exact:
		return errors.New("--effort goes with --exact")
	case cmd.Flags().Changed("against") && a.against == "":
		return errors.New("--against must name a file")
	case a.exact:
		a.options.Exact = new(exact.DefaultLimits())
		a.options.Exact.Work = int64(math.Round(a.effort * float64(a.options.Exact.Work)))
	}
	if a.against != "" {
		a.options.Against = a.readKnown
	}
	return nil
}

func (a *auditor) readKnown(ctx context.Context, m *model.Model) (*model.StateSet, error) {
	return intake.Interruptibly(ctx, func() (*model.StateSet, error) {
		known, warnings, err := statefile.ReadStatesFile(a.against, m)
		for _, warning := range warnings {
			if warning.Code == scan.ReversedBits { // the others are about energies and counts, which are not used
				slog.WarnContext(ctx, warning.Text)
			}
		}
		return known, err
	})
}

func (a *auditor) run(cmd *cobra.Command, s *store.Store) error {
	ctx := cmd.Context()
	ids, err := s.Select(ctx, a.selection)
	if err != nil {
		return err
	}
	if len(ids) >= manyRuns && !a.options.SkipReplay {
		notes(cmd).Say("Replaying %s; --quick leaves that out.", render.Plural(len(ids), "run"))
	}
	audits, err := audit.Runs(ctx, s, ids, a.options)
	if _, badFile := errors.AsType[*scan.Error](err); badFile {
		return app.Usage(err)
	} else if err != nil {
		return err
	}
	if err := a.print(cmd, s, audits); err != nil {
		return err
	}
	var exit error
	for i := range audits {
		if audits[i].Has(audit.Damaged, audit.Failed) {
			return app.ErrFailed
		} else if len(audits[i].Findings) > 0 {
			exit = app.ErrDoubt
		}
	}
	return exit
}

func (a *auditor) print(cmd *cobra.Command, s *store.Store, audits []audit.Audit) error {
	if len(a.selection.RunIDs) == 1 && len(audits) == 1 {
		return show(cmd, a.asJSON, render.NewAuditObject(audits[0]), func(screen *render.Screen) { screen.Audit(audits[0]) })
	}
	counts, err := s.RunCounts(cmd.Context(), store.RunFilter{RunIDs: a.selection.RunIDs, Batch: a.selection.Batch})
	if err != nil {
		return err
	}
	survey := render.NewSurvey(audits, counts)
	return show(cmd, a.asJSON, survey, func(screen *render.Screen) { screen.Survey(survey) })
}
