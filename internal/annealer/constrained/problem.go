package constrained

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"fairenum/internal/annealer"
	"fairenum/internal/model"
	"fairenum/internal/model/structure"
)

const (
	// What it costs to start, evaluate, fold and store one read, apart from its sweeps.
	readWork         = 400
	readWorkPerEntry = 2 // of the model's Size

	// The work of a sampler is measured on so many sweeps, or on fewer if the model is large.
	measuredSweeps = 48

	// Surveys and measurements shrink on a model above this Size.
	largeSize, largeShrink = 500_000, 6

	// Each of them ends after this much work, however dear a sweep is.
	leastProbeWork, probeWorkPerEntry = 100_000_000, 200
)

// Problem is a model and its structure, made ready for sampling. It is safe for concurrent use.
type Problem struct {
	*landscape
	scales
	model           *model.Model
	unit            float64 // of the objective, per unit of energy
	ties            float64
	softConstraints bool
	shrink          int // see largeSize
	calibration     func() calibration
	evaluator       *evaluator

	mutex    sync.Mutex
	measured map[annealer.Spec]float64
	vector   map[int]*annealer.Problem // by StructureSpec.Penalty
}

// NewProblem prepares a model. Energies that differ by no more than ties are equal but for rounding.
func NewProblem(ctx context.Context, m *model.Model, s *structure.Structure, ties float64) (*Problem, error) {
	p := &Problem{
		landscape: newLandscape(m, switchedOn(*s)), model: m, ties: ties, evaluator: newEvaluator(m),
		measured: map[annealer.Spec]float64{}, vector: map[int]*annealer.Problem{},
		unit: math.Pow10(min(max(m.Exponent, -200), 200)), // beyond that, β would leave the range of a float64
	}
	if p.shrink = 1; m.Size() > largeSize {
		p.shrink = largeShrink
	}
	p.scales, p.calibration = p.survey(ctx, ties, surveyStates/p.shrink, p.probeWork()), sync.OnceValue(p.calibrate)
	p.softConstraints = slices.ContainsFunc(p.rules, func(r rule) bool { return !r.hard && r.perUnit > 0 })
	return p, ctx.Err()
}

func (p *Problem) probeWork() float64 {
	return float64(leastProbeWork + probeWorkPerEntry*p.model.Size())
}

func (p *Problem) perEnergy(beta float64) float64 { return min(max(beta*p.unit, 1e-100), 1e100) }

// Range returns the β, per unit of the objective, at which the model is molten and frozen.
func (p *Problem) Range() (molten, frozen float64) { return p.molten / p.unit, p.frozen / p.unit }

// Keepable reports whether the model has hard groups, and some state keeps them all. If not, annealer.Kept means annealer.Loose.
func (p *Problem) Keepable() bool {
	return p.keepable && slices.ContainsFunc(p.groups, func(g group) bool { return g.hard })
}

// HasHardRules reports whether a state within the structure can break something hard.
func (p *Problem) HasHardRules() bool {
	return slices.ContainsFunc(p.rules, func(r rule) bool { return r.hard })
}

// HasSwaps reports whether Spec.Swaps changes anything. It adds the exchange of two variables of a constraint.
func (p *Problem) HasSwaps() bool { return p.exchangeable > 0 }

// Block returns how many reads the sampler makes at once.
func (p *Problem) Block(spec annealer.Spec) int {
	if vector := p.lowered(spec); vector != nil {
		return vector.Block(spec)
	}
	return max(spec.Yield, 1)
}

// Work returns the counted cost of one block, roughly in nanoseconds. That depends on how many moves are taken,
// so it counts the steps of a short read with a fixed seed, and is the same on every machine.
func (p *Problem) Work(spec annealer.Spec) int64 {
	reads := p.Block(spec)
	if vector := p.lowered(spec); vector != nil {
		return vector.Work(spec) + int64(reads*readWorkPerEntry*p.model.Size())
	}
	sweeps := max(spec.Sweeps/reads, 1) // for each read
	spec.Sweeps, spec.Yield = min(sweeps, measuredSweeps/p.shrink), 0
	p.mutex.Lock()
	defer p.mutex.Unlock()
	work, known := p.measured[spec]
	if !known {
		_, work, _ = p.states(context.Background(), spec, 0, 1, p.probeWork()) // only an unknown method fails, and Draw reports that
		p.measured[spec] = work
	}
	return int64(reads) * (int64(work*float64(sweeps)/float64(spec.Sweeps)) + int64(readWork+readWorkPerEntry*p.model.Size()))
}

// Draw returns count reads. They depend on the problem, the spec and the seed alone.
func (p *Problem) Draw(ctx context.Context, spec annealer.Spec, seed int64, count int) (annealer.Reads, error) {
	var reads annealer.Reads
	var err error
	if vector := p.lowered(spec); vector != nil {
		reads, err = vector.Draw(ctx, spec, seed, count)
	} else {
		reads.States, _, err = p.states(ctx, spec, seed, count, math.Inf(1))
	}
	if err != nil {
		return annealer.Reads{}, err
	}
	return p.evaluator.reads(reads.States, count), nil
}

// states returns reads and their work. Past the limit, walkers stand still and the work is an estimate.
func (p *Problem) states(ctx context.Context, spec annealer.Spec, seed int64, count int, limit float64) (states []byte, work float64, err error) {
	r := random(annealer.DeriveSeed(seed, 0))
	switch spec.Method {
	case annealer.Annealing:
		return p.anneal(ctx, spec, &r, count, limit)
	case annealer.Tempering:
		return p.temper(ctx, spec, &r, count, limit)
	}
	return nil, 0, fmt.Errorf("there is no built-in sampler %q", spec.Method)
}

// anneal returns the states of count reads, and the work that they took.
func (p *Problem) anneal(ctx context.Context, spec annealer.Spec, r *random, count int, limit float64) (states []byte, work float64, err error) {
	w, stages, how := newWalker(ctx, p.landscape, r, limit), p.annealing(spec), p.weighing(spec)
	for range count {
		w.start(how)
		if err := w.run(stages, spec.Swaps); err != nil {
			return nil, 0, err
		}
		states = append(states, w.state()...)
	}
	return states, w.effort.fullWork(), nil
}
