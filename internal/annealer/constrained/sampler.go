package constrained

import (
	"context"
	"math"
	"slices"
	"sync"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/model"
	"fairenum/internal/model/structure"
)

const (
	// What it costs to start, evaluate, fold and store one read, apart from its sweeps.
	readWork         = 400
	readWorkPerEntry = 2 // of the model's Size

	// The work of a sampler is measured on so many sweeps, or on fewer if the model is large.
	measuredSweeps = 48

	// Finding the scales and measuring the work shrink on a model above this Size.
	largeSize, largeShrink = 500_000, 6

	// Each of them ends after this much work, however dear a sweep is.
	leastProbeWork, probeWorkPerEntry = 100_000_000, 200
)

// Terms are those that this family understands.
const Terms = model.LinearTerms | model.CouplingTerms | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms

// walkers is the sampler of a model and its structure.
type walkers struct {
	sampler.Silent
	sampler.Cooling
	*landscape
	scales
	ties            float64
	softConstraints bool
	shrink          int // see largeSize

	// These are set only if the structure is a guess.
	recognised  *structure.Structure
	base        *vector.Sampler
	wantsHigher bool

	mutex    sync.Mutex
	measured map[sampler.Spec]float64
	vector   map[int]*vector.Sampler // by Treatment.Penalty
}

// New takes the constraints that a model states, if the kernels cannot take it, and so there is no base.
// Otherwise it looks for those that penalties stand for, and returns nil if there are none.
func New(ctx context.Context, r sampler.Request, base *vector.Sampler) (sampler.Sampler, error) {
	if base == nil {
		return newWalkers(ctx, r.Model, structure.FromConstraints(r.Model), r.Ties), ctx.Err()
	}
	if base.NeedsSwaps() { // independent sets are full of at-most-one groups, but have a faster sampler
		return nil, nil
	}
	found := structure.Recognise(r.Model)
	if found.Empty() || !recognising.On() {
		return nil, nil
	}
	p := newWalkers(ctx, r.Model, found, r.Ties)
	p.recognised, p.base, p.wantsHigher = found, base, r.WantsHigher
	return p, ctx.Err()
}

// newWalkers is of no use if ctx has ended.
func newWalkers(ctx context.Context, m *model.Model, s *structure.Structure, ties float64) *walkers {
	p := &walkers{
		landscape: newLandscape(m, switchedOn(*s)), ties: ties, shrink: 1,
		measured: map[sampler.Spec]float64{}, vector: map[int]*vector.Sampler{},
	}
	if m.Size() > largeSize {
		p.shrink = largeShrink
	}
	p.scales = p.findScales(ctx, ties, probedStates/p.shrink, probeWork(m))
	p.Cooling = sampler.Cooling{Pace: pace, Model: m, Molten: p.molten, Frozen: p.frozen}
	p.softConstraints = slices.ContainsFunc(p.rules, func(r rule) bool { return !r.hard && r.perUnit > 0 })
	return p
}

func probeWork(m *model.Model) float64 { return float64(leastProbeWork + probeWorkPerEntry*m.Size()) }

// canKeep reports whether the model has hard groups, and some state keeps them all. If not, Kept means Loose.
func (p *walkers) canKeep() bool {
	return p.keepable && slices.ContainsFunc(p.groups, func(g group) bool { return g.hard })
}

// hasHardRules reports whether a state within the structure can break something hard.
func (p *walkers) hasHardRules() bool {
	return slices.ContainsFunc(p.rules, func(r rule) bool { return r.hard })
}

// hasSwaps reports whether Spec.Swaps changes anything. It adds the exchange of two variables of a constraint.
func (p *walkers) hasSwaps() bool { return p.exchangeable > 0 }

// alwaysFeasible reports whether every state within the structure keeps all that is hard.
func (p *walkers) alwaysFeasible() bool { return !p.hasHardRules() && p.canKeep() }

func (p *walkers) Bundle(spec sampler.Spec) int {
	if lowered := p.lowered(spec); lowered != nil {
		return lowered.Bundle(spec)
	}
	return max(spec.Yield, 1)
}

// Work depends on how many moves are taken, so it counts the steps of a short read with a fixed seed.
func (p *walkers) Work(spec sampler.Spec) int64 {
	reads := p.Bundle(spec)
	if lowered := p.lowered(spec); lowered != nil {
		return lowered.Work(spec) + int64(reads*readWorkPerEntry*p.Model.Size())
	}
	sweeps := max(spec.Sweeps/reads, 1) // for each read
	spec.Sweeps, spec.Yield = min(sweeps, measuredSweeps/p.shrink), 0
	p.mutex.Lock()
	defer p.mutex.Unlock()
	work, known := p.measured[spec]
	if !known {
		_, work, _ = p.states(context.Background(), spec, 0, 1, probeWork(p.Model)) // only a cancelled one fails
		p.measured[spec] = work
	}
	return int64(reads) * (int64(work*float64(sweeps)/float64(spec.Sweeps)) + int64(readWork+readWorkPerEntry*p.Model.Size()))
}

func (p *walkers) Draw(ctx context.Context, spec sampler.Spec, seed int64, count int) (sampler.Reads, error) {
	var reads sampler.Reads
	var err error
	if lowered := p.lowered(spec); lowered != nil {
		reads, err = lowered.Draw(ctx, spec, seed, count)
	} else {
		reads.States, _, err = p.states(ctx, spec, seed, count, math.Inf(1))
	}
	if err != nil {
		return sampler.Reads{}, err
	}
	return sampler.Evaluate(p.Model, reads.States, count), nil
}

// states returns reads and their work. Past the limit, walkers stand still and the work is an estimate.
func (p *walkers) states(ctx context.Context, spec sampler.Spec, seed int64, count int, limit float64) (states []byte, work float64, err error) {
	r := random(sampler.DeriveSeed(seed, 0))
	if spec.Method == sampler.Tempering {
		return p.temper(ctx, spec, &r, count, limit)
	}
	w, stages, how := newWalker(ctx, p.landscape, &r, limit), p.annealing(spec), p.weighing(spec)
	for range count {
		w.start(how)
		if err := w.run(stages, spec.Swaps); err != nil {
			return nil, 0, err
		}
		states = append(states, w.state()...)
	}
	return states, w.effort.fullWork(), nil
}
