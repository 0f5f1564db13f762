package constrained

import (
	"math"

	"fairenum/internal/annealer/sampler"
)

const (
	// The quench passes through this much more firmness on its way to the true penalties.
	quenchFirmness = 16

	// Without a quench, a typical penalty is at least this many times the last temperature.
	plainFirmness = 1.5

	// Soft constraints pull a state towards keeping them in the first part of an anneal, less in each of these steps.
	pullSteps     = 4
	firstSoftPull = 0.5
)

var pace = sampler.Pace{MostStages: 256, MostRungs: 12, RungSpacing: 3, SweepsPerRound: 2, Round: portable}

// stage is a stage of a schedule, with what broken constraints cost in it.
type stage struct {
	sampler.Stage
	weighing
}

func (p *walkers) weighing(spec sampler.Spec) weighing {
	how := weighing{loose: treatment(spec).Moves != Kept || !p.canKeep(), firmness: 1}
	if spec.Plain { // a warm end would forget a penalty that suits the objective
		how.firmness = max(1, plainFirmness/(p.PerEnergy(spec.Cold)*p.typical))
	}
	how.firmness = math.Ldexp(how.firmness, treatment(spec).Penalty)
	if treatment(spec).Ungraded {
		how.uniform = 2 * p.widest * how.firmness
	}
	return how
}

// annealing returns the schedule of one anneal.
func (p *walkers) annealing(spec sampler.Spec) []stage {
	stages, early := p.weighed(p.Anneal(spec), p.weighing(spec))
	if pulled := stages[:early/2]; !treatment(spec).Ungraded && p.softConstraints {
		for i := range pulled {
			pulled[i].softPull = math.Ldexp(firstSoftPull, -(pullSteps * i / len(pulled)))
		}
	}
	return stages
}

// weighed returns the stages with their costs, and how many come before the quench. Its last third has the model's
// true energy, so a state that still breaks hard constraints goes on to break fewer, in or out of the structure.
func (p *walkers) weighed(plain []sampler.Stage, how weighing) (stages []stage, early int) {
	stages = make([]stage, len(plain))
	for i, s := range plain {
		stages[i] = stage{s, how}
		if !s.Late {
			early++
		}
	}
	for i, quench := 0, stages[early:]; i < len(quench) && p.hardWeight != 0; i++ {
		switch s := &quench[i]; 3 * (len(quench) - 1 - i) / len(quench) {
		case 0:
			s.weighing = weighing{loose: true, uniform: p.hardWeight}
		case 1:
			s.firmness, s.uniform = s.firmness*quenchFirmness, s.uniform*quenchFirmness
		}
	}
	return stages, early
}

// run returns early, with the error of the walker's context, once that has ended.
func (w *walker) run(stages []stage, exchanges bool) error {
	for _, s := range stages {
		w.temperature = 1 / s.Beta
		if s.weighing != w.weighing {
			w.weigh(s.weighing)
		}
		for range s.Sweeps {
			w.sweep(exchanges)
			if w.halted && w.ctx.Err() != nil {
				return w.ctx.Err()
			}
		}
	}
	return nil
}
