package coarsening

import (
	"context"
	"math/rand/v2"
	"sync"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/tunable"
)

const (
	// Coarsening suits models with enough variables to form blocks, and few bonds that matter to each.
	fewestVariables, mostStrongBonds = 48, 24

	// Its cost is found by a try, which must be short.
	mostVariables, mostPairs, mostTriedSweeps = 8192, 1 << 21, 64

	mostCoarsens = 3
	fewestSweeps = 16
	polishSweeps = 4
)

var coarsening = tunable.Technique("coarsening")

// Settings give the rounds in which groups of anneals, and then of their winners, are made into one.
type Settings struct {
	Coarsens int `json:"coarsens,omitempty"`
}

// Traits implements sampler.Settings.
func (s Settings) Traits() sampler.Traits {
	return sampler.Traits{Anneals: 1 << (groupBits * s.Coarsens), Text: "anneals coarsened", InSlowChecks: true}
}

type coarsener struct {
	*vector.Sampler
	graph func() *bondGraph // nil if too many bonds matter
}

// New returns nil for a model of the wrong size, or one that is sparse enough for exact contraction.
func New(r sampler.Request, base *vector.Sampler) sampler.Sampler {
	m := r.Model
	if n := m.Variables(); n < fewestVariables || n > mostVariables || len(m.Pairs) > mostPairs || base.NeedsSwaps() || base.Sparse() || r.WantsHigher {
		return nil
	}
	return &coarsener{base, sync.OnceValue(func() *bondGraph {
		if g := newBondGraph(m, m.Incidence()); g.strongBonds() <= mostStrongBonds {
			return g
		}
		return nil
	})}
}

func (c *coarsener) Rivals(best sampler.Spec, occasion sampler.Occasion) []sampler.Spec {
	switch own, ok := sampler.SettingsOf[Settings](best); {
	case occasion == sampler.OtherMethod && own.Coarsens > 0:
		return []sampler.Spec{sampler.With(best, Settings{own.Coarsens - 1})}
	case occasion == sampler.SeldomHits && ok && own.Coarsens < mostCoarsens && c.graph() != nil && coarsening.On():
		return []sampler.Spec{sampler.With(best, Settings{own.Coarsens + 1}).WithSweeps(max(best.Sweeps/sampler.SweepsStep, fewestSweeps))}
	}
	return nil
}

func (c *coarsener) Bundle(spec sampler.Spec) int {
	return max(1, kernel.Lanes/spec.Settings.Traits().Anneals)
}

// Work tries one group, since its cost depends on the blocks that it leaves.
func (c *coarsener) Work(spec sampler.Spec) int64 {
	d := c.Begin(c.Moves.Narrow(spec.Swaps), 0)
	tried, solver := c.winners(d, sampler.With(spec, Settings{1}).WithSweeps(min(spec.Sweeps, mostTriedSweeps)))
	_, _ = tried(context.Background(), d.NewSpins(), 1) // only a cancelled one fails
	groups, entrants := 0, c.Bundle(spec)
	for range spec.Settings.(Settings).Coarsens {
		groups, entrants = groups+entrants, entrants*groupSize
	}
	return int64(groups)*solver.work + int64(c.AnnealWork(d.Dynamics, spec)+d.Dynamics.Energies().Work)*int64(entrants)/kernel.Lanes
}

func (c *coarsener) Draw(ctx context.Context, spec sampler.Spec, seed int64, count int) (sampler.Reads, error) {
	d := c.Begin(c.Moves.Narrow(spec.Swaps), seed)
	winners, _ := c.winners(d, spec)
	polish := vector.NewRoutine(d.Dynamics, []sampler.Stage{{Beta: c.Frozen, Sweeps: polishSweeps, Late: true}})
	return d.Collect(ctx, func(ctx context.Context, spins []uint64, wanted int) (int, error) {
		if _, err := winners(ctx, spins, wanted); err != nil {
			return 0, err
		}
		return wanted, polish.Run(ctx, d.Workspace, spins)
	}, count)
}

func (c *coarsener) winners(d *vector.Drawing, spec sampler.Spec) (vector.Source, *solver) {
	seeds := d.Random(2)
	s, source := newSolver(c.graph(), c.Ties, rand.NewPCG(seeds[0], seeds[1])), d.Anneals(spec)
	for range spec.Settings.(Settings).Coarsens {
		source = d.Winners(source, groupSize, func(g vector.Group, winners []uint64, lane int) { s.solve(g.Spins, g.First, g.Energies, winners, lane) })
	}
	return source, s
}
