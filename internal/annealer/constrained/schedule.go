package constrained

import (
	"math"

	"fairenum/internal/annealer"
)

const (
	maxStages = 256 // distinct temperatures in one ramp; a longer one stays at each for several sweeps

	// The quench passes through this much more firmness on its way to the true penalties.
	quenchFirmness = 16

	// Without a quench, a typical penalty is at least this many times the last temperature.
	plainFirmness = 1.5

	// Soft constraints pull a state towards keeping them in the first part of an anneal, less in each of these steps.
	pullSteps     = 4
	firstSoftPull = 0.5
)

// stage is a number of sweeps at one β, per unit of energy.
type stage struct {
	beta   float64
	sweeps int
	weighing
}

func ramp(stages []stage, from, to float64, sweeps int, how weighing) []stage {
	for beta, length := range annealer.Ramp(from, to, sweeps, maxStages) {
		stages = append(stages, stage{portable(beta), length, how})
	}
	return stages
}

func (p *Problem) weighing(spec annealer.Spec) weighing {
	how := weighing{loose: spec.Structure.Moves != annealer.Kept || !p.Keepable(), firmness: 1}
	if spec.Plain { // a warm end would forget a penalty that suits the objective
		how.firmness = max(1, plainFirmness/(p.perEnergy(spec.Cold)*p.typical))
	}
	if how.firmness = math.Ldexp(how.firmness, spec.Structure.Penalty); spec.Structure.Ungraded {
		how.uniform = 2 * p.widest * how.firmness
	}
	return how
}

// annealing returns the schedule of one anneal.
func (p *Problem) annealing(spec annealer.Spec) []stage {
	hot, cold, how := p.perEnergy(spec.Hot), p.perEnergy(spec.Cold), p.weighing(spec)
	leadIn, quench := spec.Sweeps/16, min(spec.Sweeps/2, 3+spec.Sweeps/12)
	if spec.Plain {
		leadIn, quench = 0, 0
	}
	stages := ramp(nil, min(p.molten, hot), hot, leadIn, how)
	stages = ramp(stages, hot, cold, spec.Sweeps-leadIn-quench, how)
	if pulled := stages[:len(stages)/2]; !spec.Structure.Ungraded && p.softConstraints {
		for i := range pulled {
			pulled[i].softPull = math.Ldexp(firstSoftPull, -(pullSteps * i / len(pulled)))
		}
	}
	return p.quench(stages, cold, quench, how)
}

// quench appends sweeps down to frozen. The last of them have the model's true energy, so a state that
// still breaks hard constraints goes on to break fewer, in or out of the structure.
func (p *Problem) quench(stages []stage, cold float64, sweeps int, how weighing) []stage {
	frozen, first := max(p.frozen, cold), len(stages)
	stages = ramp(stages, portable(annealer.Between(cold, frozen, 1/float64(sweeps+1))), frozen, sweeps, how)
	if p.hardWeight == 0 {
		return stages
	}
	for i, added := 0, stages[first:]; i < len(added); i++ {
		switch s := &added[i]; 3 * (len(added) - 1 - i) / len(added) {
		case 0:
			s.weighing = weighing{loose: true, uniform: p.hardWeight}
		case 1:
			s.firmness, s.uniform = s.firmness*quenchFirmness, s.uniform*quenchFirmness
		}
	}
	return stages
}

// run returns early, with the error of the walker's context, once that has ended.
func (w *walker) run(stages []stage, exchanges bool) error {
	for _, s := range stages {
		if w.temperature = 1 / s.beta; s.weighing != w.weighing {
			w.weigh(s.weighing)
		}
		for range s.sweeps {
			if w.sweep(exchanges); w.halted && w.ctx.Err() != nil {
				return w.ctx.Err()
			}
		}
	}
	return nil
}
