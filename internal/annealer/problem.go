package annealer

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"fairenum/internal/annealer/coarsening"
	"fairenum/internal/model"
)

const (
	// frozenAt is β times the smallest gap at which nothing climbs any more.
	frozenAt = 12

	// readWork is what it costs to collect, fold and store one read, apart from its variables.
	readWork = 100

	surveySweeps = 6

	// Beyond mostSlicedVariables, a block of 512 reads is too large and too slow for one batch.
	mostSlicedVariables = 1 << 16
)

// Problem is a model made ready for sampling. It is safe for concurrent use.
type Problem struct {
	kernel    *kernel
	variables int
	unit      float64 // of the objective, per unit of energy
	ties      float64

	// molten and frozen are β per unit of energy: where nearly any flip is taken, and where none uphill is.
	molten, frozen float64

	flips   func() *metropolis // a graph may never need them
	packing *packing
	swaps   func() dynamics // nil if the model has no use for swaps
	merger  func() *merger  // likewise

	sliced      func() *slicedFlips // nil unless the couplings have one size, and are many
	contractor  func() *contractor
	coarseGraph func() *coarsening.Graph // nil if coarsening does not suit the model
	lenient     func() *lenientMoves     // nil without hard parities

	latest atomic.Pointer[prepared] // a run draws batch after batch with one spec
	mutex  sync.Mutex
	works  map[Spec]int64
}

// NewProblem prepares a model. Energies that differ by no more than ties are equal but for rounding,
// so the samplers do not try to tell them apart.
func NewProblem(m *model.Model, ties float64) (*Problem, error) {
	k, err := chooseKernel()
	if err != nil {
		return nil, err
	}
	return newProblem(m, ties, k), nil
}

func newProblem(m *model.Model, ties float64, k *kernel) *Problem {
	l := newLandscape(m)
	flips := sync.OnceValue(l.singleFlips)
	p := &Problem{
		kernel: k, ties: ties, variables: m.Variables(), packing: newPacking(l), works: map[Spec]int64{},
		unit:  math.Pow10(min(max(m.Exponent, -200), 200)), // beyond that, β would leave the range of a float64
		flips: sync.OnceValue(func() *metropolis { return &metropolis{l.programs(flips()), newEnergySums(m, 1)} }),
	}
	p.swaps = sync.OnceValue(func() dynamics {
		if p.packing != nil {
			return p.packing
		}
		if swaps := l.swaps(); len(swaps) > 0 && swapping.On() {
			return &metropolis{l.programs(append(flips(), swaps...)), p.flips().energySums}
		}
		return nil
	})
	p.merger = sync.OnceValue(func() *merger { return newMerger(l) })
	p.contractor = sync.OnceValue(func() *contractor { return newContractor(l) })
	p.coarseGraph = sync.OnceValue(func() *coarsening.Graph { return p.newCoarseGraph(l) })
	p.lenient = sync.OnceValue(func() *lenientMoves { return newLenientMoves(l, p.flips) })
	p.sliced = sync.OnceValue(func() *slicedFlips { return newSlicedFlips(l, flips(), p.flips().programs) })
	p.survey(l)
	return p
}

// survey finds the temperature range. The coefficients alone can hide a small gap behind large
// penalties, so it also looks at how close together some local minima lie.
func (p *Problem) survey(l *landscape) {
	if p.packing != nil {
		p.molten, p.frozen = 1/p.packing.reward, frozenAt/p.packing.reward
		return
	}
	gap, widest := max(l.smallestCoefficient()*l.factor, p.ties), 0.0
	var field polynomial
	for v := range p.variables {
		l.flipField(&field, v, l.grain)
		widest = max(widest, field.spread()*l.grain*l.factor)
	}
	p.molten = 0.5 / max(widest, gap)

	w, spins, gauge := newWorkspace(p.kernel, 0), p.newSpins(p.flips()), p.flips().energySums.gauge(p.kernel)
	p.flips().start(w, spins)
	descend := p.flips().at(frozenAt/gap, true)
	for range surveySweeps {
		descend(w, spins)
	}
	gauge.measure(spins)
	energies := make([]model.Int, lanes)
	for lane := range energies {
		energies[lane] = gauge.exact(lane)
	}
	slices.SortFunc(energies, model.Int.Cmp)
	for i, energy := range energies[1:] {
		if difference := energy.Sub(energies[i]).Float(); difference > p.ties {
			gap = min(gap, difference)
		}
	}
	p.frozen = frozenAt / gap
}

// newSpins gives an empty model one variable, so that the kernels have words to point at.
func (p *Problem) newSpins(d dynamics) []uint64 { return aligned(max(p.variables, 1) * d.stride()) }

func (p *Problem) perEnergy(beta float64) float64 { return min(max(beta*p.unit, 1e-100), 1e100) }

// Range returns the β, per unit of the objective, at which the model is molten and frozen.
func (p *Problem) Range() (molten, frozen float64) { return p.molten / p.unit, p.frozen / p.unit }

// NeedsSwaps reports whether swaps are the natural moves, as they are for cliques.
func (p *Problem) NeedsSwaps() bool { return p.packing != nil }

// HasSwaps reports whether Spec.Swaps changes anything.
func (p *Problem) HasSwaps() bool { return p.swaps() != nil }

// HasMerges reports whether Spec.Merges changes anything.
func (p *Problem) HasMerges() bool { return p.packing == nil && p.merger() != nil }

// HasContraction reports whether Spec.Contracts changes anything.
func (p *Problem) HasContraction() bool { return p.variables <= contractingVariables && p.HasMerges() }

func (p *Problem) contracts(spec Spec) bool {
	return spec.Method == Annealing && spec.Contracts > 0 && p.HasContraction()
}

func (p *Problem) merges(spec Spec) int {
	if spec.Merges > 0 && p.HasMerges() {
		return spec.Merges
	}
	return 0
}

// slices reports whether single flips can be made 512 at a time. All that combines anneals takes one word for each variable.
func (p *Problem) slices(spec Spec) bool {
	return !spec.Narrow && p.variables <= mostSlicedVariables && !p.coarsens(spec) && !p.contracts(spec) && p.merges(spec) == 0 && p.sliced() != nil
}

func (p *Problem) dynamics(spec Spec) dynamics {
	if p.redrawsSubgraphs(spec) {
		return p.subgraphSweeps()
	}
	if spec.Lenience > 0 && spec.Method == Annealing && p.lenient() != nil {
		return p.lenient().at(spec.Lenience, spec.Swaps)
	}
	if spec.Swaps && p.HasSwaps() {
		return p.swaps()
	}
	if p.slices(spec) {
		return p.sliced()
	}
	return p.flips()
}

// Block returns how many reads the sampler makes at once. Fewer cost just as much.
func (p *Problem) Block(spec Spec) int {
	if p.coarsens(spec) {
		return coarseBlock(spec)
	}
	if p.contracts(spec) {
		return max(1, lanes>>spec.Contracts)
	}
	return lanes * p.dynamics(spec).stride() * max(spec.Yield, 1)
}

// Work returns the counted cost of one block, roughly in nanoseconds of an AVX-512 core.
// It is the same on every machine, so decisions made from it are too.
func (p *Problem) Work(spec Spec) int64 {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if _, known := p.works[spec]; !known {
		p.works[spec] = p.countWork(spec)
	}
	return p.works[spec]
}

func (p *Problem) countWork(spec Spec) int64 {
	d := p.dynamics(spec)
	work := scheduleWork(d, p.annealing(spec))
	if p.coarsens(spec) {
		return p.coarseWork(d, spec, work)
	}
	if p.contracts(spec) {
		return int64(p.Block(spec)) * int64(p.contractor().work(spec, work))
	}
	if spec.Method == Tempering {
		work = p.ladder(spec).work(d)
	} else if merges := p.merges(spec); merges > 0 {
		work = math.Ldexp(work+p.merger().work(), merges) - p.merger().work()
	}
	groups := float64(p.Block(spec) / lanes)
	return int64(work) + int64(groups*(d.energies().work+float64(lanes*readWork+8*p.variables)))
}

// Draw returns count reads. They depend on the problem, the spec and the seed alone.
func (p *Problem) Draw(ctx context.Context, spec Spec, seed int64, count int) (Reads, error) {
	d, w := p.dynamics(spec), newWorkspace(p.kernel, seed)
	if surveyed, ok := d.(*subgraphSweeps); ok {
		if err := p.addSubgraphs(ctx, surveyed, spec.Survey); err != nil {
			return Reads{}, err
		}
	}
	reads := newCollector(p.kernel, d, p.variables, count)
	var err error
	switch {
	case p.coarsens(spec):
		err = p.coarsen(ctx, d, spec, w, reads)
	case p.contracts(spec):
		err = p.contract(ctx, d, spec, w, reads)
	case spec.Method == Annealing:
		err = p.anneal(ctx, d, spec, w, reads)
	case spec.Method == Tempering:
		err = p.temper(ctx, d, spec, w, reads)
	default:
		err = fmt.Errorf("there is no built-in sampler %q", spec.Method)
	}
	return reads.Reads, err
}

func (p *Problem) anneal(ctx context.Context, d dynamics, spec Spec, w *workspace, reads *collector) error {
	b, spins := breeder{dynamics: d, schedule: p.routine(d, spec)}, p.newSpins(d)
	for range p.merges(spec) {
		b.merger, b.spare = p.merger(), append(b.spare, p.newSpins(d))
	}
	for !reads.full() {
		if err := b.breed(ctx, w, spins, len(b.spare)); err != nil {
			return err
		}
		reads.collect(spins)
	}
	return nil
}
