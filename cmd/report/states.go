package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/render"
	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/store"
)

// The origins of the rows that --all and --random print.
const (
	originSet  = "set"
	originDraw = "draw"
)

// seedLimit keeps a random seed exact in any program's numbers.
const seedLimit = 1 << 53

type statePrinter struct {
	id, draws, seed int64
	diverse         int
	all, projected  bool
	formatName      string
	layout          statefile.Layout

	run store.RunSummary
	set *diagram.Union // nil if the list is printed
}

func newStatesCommand() *cobra.Command {
	var p statePrinter
	cmd := &cobra.Command{
		Use:   "states RUN",
		Short: "Print a run's ground states",
		Long: `Print the listed states of a run's best level, sorted. In the format bits, a state is a line of
0 and 1, where 1 is spin +1, true or chosen. The others add labels and hit counts.
A run can know far more states than it lists; --all and --random reach those too.
With --classes, one state stands for all that are alike by symmetry, and their number follows it.
A warning goes to standard error if the run is unfinished or in doubt.`,
		Example: `  report states 1
  report states 1 --format csv > states.csv
  report states 1 --format jsonl             # clique members, literals or labelled values
  report states 1 --format sampleset > s.json  # for dimod.SampleSet.from_serializable
  report states 1 --classes
  report states 1 --diverse 5
  report states 1 --all | gzip > all.txt.gz
  report states 1 --random 1000 --seed 7`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := p.checkFlags(cmd); err != nil {
				return app.Usage(err)
			}
			return p.print(cmd)
		},
	}
	selectOneRun(cmd, &p.id)
	flags := cmd.Flags()
	flags.StringVar(&p.formatName, "format", string(statefile.Bits), "the `FORMAT`: bits, csv, jsonl, sampleset or dimacs")
	flags.BoolVar(&p.all, "all", false, "print every state that the run's total counts, listed or not")
	flags.Int64Var(&p.draws, "random", 0, "print `N` independent draws from all those states, each equally likely")
	flags.Int64Var(&p.seed, "seed", 0, "the `SEED` of --random (default random, and shown on standard error)")
	flags.BoolVar(&p.layout.Classes, "classes", false, "print one state of each class of symmetric states, with the size of the class")
	flags.IntVar(&p.diverse, "diverse", 0, "print `N` states that differ from each other in many variables")
	flags.BoolVar(&p.projected, "projected", false, "print only the variables that the run was projected on")
	cmd.MarkFlagsMutuallyExclusive("all", "random", "classes", "diverse")
	var names []string
	for _, name := range statefile.Formats() {
		names = append(names, string(name))
	}
	complete(cmd, "format", names...)
	return cmd
}

func (p *statePrinter) checkFlags(cmd *cobra.Command) (err error) {
	switch {
	case cmd.Flags().Changed("random") && p.draws < 1:
		return fmt.Errorf("--random must be at least 1, not %d", p.draws)
	case cmd.Flags().Changed("diverse") && (p.diverse < 1 || p.diverse > mostDiverse):
		return fmt.Errorf("--diverse must be between 1 and %d, not %d", mostDiverse, p.diverse)
	case cmd.Flags().Changed("seed") && p.draws == 0:
		return errors.New("--seed goes with --random")
	}
	p.layout.Format, err = statefile.ParseFormat(p.formatName)
	return err
}

func (p *statePrinter) print(cmd *cobra.Command) error {
	ctx := cmd.Context()
	write := func(rows iter.Seq2[statefile.Row, error]) error {
		defer p.printCaveats(cmd) // last, where a terminal still shows them
		return p.layout.Write(cmd.OutOrStdout(), rows)
	}
	err := withStore(ctx, func(s *store.Store) error {
		return s.ReadAnswer(ctx, p.id, func(answer store.Answer) (err error) {
			if p.run = answer.Run; p.projected {
				p.layout.Shown = p.projection()
			}
			switch p.layout.Model, err = answer.Model(); {
			case err != nil:
				return err
			case p.projected && p.run.Settings.Shown == nil:
				return fmt.Errorf("run %d has no projection; 'enqueue --project NAMES' makes a run with one", p.id)
			case p.layout.Classes && p.run.Outcome.Classes == 0:
				return fmt.Errorf("run %d has no classes: they are found when a run ends with its whole answer listed", p.id)
			case p.layout.Classes:
				return write(answer.Classes)
			case p.draws > 0 && p.run.Known().Sign() == 0:
				return fmt.Errorf("run %d has no state to draw; 'report show %[1]d' says why", p.id)
			case p.draws > 0 || (p.all || p.diverse > 0) && p.run.HasSet():
				p.set, err = answer.Set()
				return err
			case p.diverse > 0:
				return write(p.mostDifferent(ctx, answer.States))
			case p.all:
				return write(asSet(answer.States))
			}
			return write(answer.States)
		})
	})
	// A set can take days to print, so the database is let go first.
	switch {
	case err != nil || p.set == nil:
		return err
	case p.all:
		return write(p.rows(ctx, p.set.States(), originSet))
	case p.diverse > 0:
		p.draws = diverseDraws
		return write(p.mostDifferent(ctx, p.rows(ctx, p.drawn(), originDraw)))
	case !cmd.Flags().Changed("seed"):
		p.seed = rand.Int64N(seedLimit)
		notes(cmd).Say("Drawing with --seed %d.", p.seed)
	}
	return write(p.rows(ctx, p.drawn(), originDraw))
}

func (p *statePrinter) projection() model.Projection {
	return p.run.Settings.Projection(p.run.Variables)
}

func (p *statePrinter) printCaveats(cmd *cobra.Command) {
	if p.layout.Classes && p.run.Outcome.ClassesMaySplit {
		notes(cmd).Warn("run %d: the search for symmetries was cut short, so classes may be split.", p.id)
	}
	if p.run.Settings.Shown != nil && p.run.Count > 0 && !p.projected {
		notes(cmd).Say("Each state stands for its projection on the %s. The others are just one way to complete it, and --projected leaves them out.",
			render.Plural(len(p.run.Settings.Shown), "shown variable"))
	}
	notes(cmd).Caveats(p.run, p.all || p.set != nil)
}

// asSet makes the rows of a list look like those of a stored set, so that --all is the same for every run.
func asSet(listed iter.Seq2[statefile.Row, error]) iter.Seq2[statefile.Row, error] {
	return func(yield func(statefile.Row, error) bool) {
		for row, err := range listed {
			row.Hits, row.Origin = 1, originSet
			if !yield(row, err) {
				return
			}
		}
	}
}

// drawn yields the same draws on each pass.
func (p *statePrinter) drawn() iter.Seq[model.State] {
	drawer := diagram.NewDrawer(p.set, p.run.Variables)
	return func(yield func(model.State) bool) {
		random := rand.New(rand.NewPCG(uint64(p.seed), 0))
		for range p.draws {
			if !yield(drawer.Draw(random)) {
				return
			}
		}
	}
}

func (p *statePrinter) rows(ctx context.Context, states iter.Seq[model.State], origin string) iter.Seq2[statefile.Row, error] {
	var objectives *statefile.Objectives
	if !p.run.Settings.OneEnergy() && p.layout.Format != statefile.Bits {
		objectives = statefile.NewObjectives(p.layout.Model)
	}
	return func(yield func(statefile.Row, error) bool) {
		row := statefile.Row{Objective: *p.run.Objective, Hits: 1, Origin: origin}
		for row.State = range states {
			if objectives != nil {
				row.Objective = objectives.Of(row.State)
			}
			if err := ctx.Err(); !yield(row, err) || err != nil {
				return
			}
		}
	}
}
