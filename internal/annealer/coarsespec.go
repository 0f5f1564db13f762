package annealer

import (
	"context"
	"math/rand/v2"

	"fairenum/internal/annealer/coarsening"
	"fairenum/internal/model"
)

const (
	// Coarsening suits models with enough variables to form blocks, and few bonds that matter to each.
	coarseVariables, mostStrongBonds = 48, 24

	// Its cost is found by a try, which must be short.
	mostCoarseVariables, mostCoarsePairs, mostTriedSweeps = 8192, 1 << 21, 64

	mostCoarsens   = 3
	coarseShortcut = 4 // coarsening starts from anneals that are this many times shorter
	coarseSweeps   = 16
	polishSweeps   = 4
)

// newCoarseGraph returns nil for a model that coarsening does not suit, or that merging suits better.
func (p *Problem) newCoarseGraph(l *landscape) *coarsening.Graph {
	if !l.HasOnly(model.LinearTerms|model.CouplingTerms) || p.variables < coarseVariables || p.variables > mostCoarseVariables ||
		len(l.Pairs) > mostCoarsePairs || p.NeedsSwaps() || p.HasMerges() {
		return nil
	}
	if g := coarsening.NewGraph(l.Model, l.incidence); g.StrongBonds() <= mostStrongBonds {
		return g
	}
	return nil
}

// CoarseVariations returns the sampler that coarsens once less than spec and, if wanted, the one that does so once more.
func (p *Problem) CoarseVariations(spec Spec, more bool) (specs []Spec) {
	if fewer := spec; spec.Coarsens > 0 {
		fewer.Coarsens--
		specs = append(specs, fewer)
	}
	if more && spec.Method == Annealing && spec.Coarsens < mostCoarsens && p.coarseGraph() != nil && coarsened.On() {
		spec.Coarsens, spec.Sweeps = spec.Coarsens+1, max(spec.Sweeps/coarseShortcut, coarseSweeps)
		specs = append(specs, spec)
	}
	return specs
}

func (p *Problem) coarsens(spec Spec) bool {
	return spec.Method == Annealing && spec.Coarsens > 0 && p.coarseGraph() != nil
}

// coarsener makes reads from groups of anneals, then from groups of their winners, and so on.
// No anneal and no winner serves twice, so reads stay independent.
type coarsener struct {
	*workspace
	dynamics dynamics
	schedule routine
	gauge    *gauge
	solver   *coarsening.Solver
	groups   [][]uint64 // by round
	energies [lanes]float64
	used     int // lanes of the first round's anneals
}

func (p *Problem) newCoarsener(d dynamics, spec Spec, w *workspace) *coarsener {
	seeds := w.draw(2)
	c := &coarsener{
		workspace: w, dynamics: d, schedule: p.routine(d, spec), gauge: d.energies().gauge(p.kernel), used: lanes,
		solver: coarsening.NewSolver(p.coarseGraph(), p.ties, rand.NewPCG(seeds[0], seeds[1])),
	}
	for range spec.Coarsens {
		c.groups = append(c.groups, p.newSpins(d))
	}
	return c
}

func (p *Problem) coarsen(ctx context.Context, d dynamics, spec Spec, w *workspace, reads *collector) error {
	c, polish := p.newCoarsener(d, spec, w), prepare(d, []stage{{p.frozen, polishSweeps, true}})
	for winners := p.newSpins(d); !reads.full(); reads.collect(winners) {
		for lane := range min(lanes, reads.wanted-reads.Len()) {
			if err := c.win(ctx, spec.Coarsens-1, winners, lane); err != nil {
				return err
			}
		}
		if err := polish.run(ctx, w, winners); err != nil {
			return err
		}
	}
	return nil
}

// win writes a new winner of a round to a lane.
func (c *coarsener) win(ctx context.Context, round int, winners []uint64, lane int) error {
	group := c.groups[round]
	if round > 0 {
		for member := range coarsening.GroupSize {
			if err := c.win(ctx, round-1, group, member); err != nil {
				return err
			}
		}
		energies := c.measure(group)
		c.solver.Solve(group, 0, energies[:coarsening.GroupSize], winners, lane)
		return ctx.Err()
	}
	if c.used+coarsening.GroupSize > lanes {
		c.dynamics.start(c.workspace, group)
		if err := c.schedule.run(ctx, c.workspace, group); err != nil {
			return err
		}
		c.energies, c.used = c.measure(group), 0
	}
	c.solver.Solve(group, c.used, c.energies[c.used:][:coarsening.GroupSize], winners, lane)
	c.used += coarsening.GroupSize
	return ctx.Err()
}

func (c *coarsener) measure(spins []uint64) (energies [lanes]float64) {
	c.gauge.measure(spins)
	for lane := range energies {
		energies[lane] = c.gauge.rough(lane)
	}
	return energies
}

func coarseBlock(spec Spec) int {
	if spec.Coarsens > 1 {
		return 1
	}
	return lanes / coarsening.GroupSize
}

// coarseWork returns the counted cost of a block. What a group costs depends on the blocks that it leaves, so one is tried.
func (p *Problem) coarseWork(d dynamics, spec Spec, annealWork float64) int64 {
	tried, winners := spec, p.newSpins(d)
	tried.Coarsens, tried.Sweeps = 1, min(spec.Sweeps, mostTriedSweeps)
	c := p.newCoarsener(d, tried, newWorkspace(p.kernel, 0))
	_ = c.win(context.Background(), 0, winners, 0) // only a cancelled one fails
	groups, firstGroups := 0, coarseBlock(spec)
	for range spec.Coarsens - 1 {
		groups, firstGroups = groups+firstGroups, firstGroups*coarsening.GroupSize
	}
	return int64(groups+firstGroups)*c.solver.Work + int64(annealWork+d.energies().work)*int64(firstGroups*coarsening.GroupSize)/lanes
}
