package constrained

import (
	"context"
	"slices"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

// A calibration tries a few penalties on short plain anneals, if the model is small enough for that to cost little.
const (
	calibrationSweeps    = 16
	calibrationReads     = 24
	calibrationDoublings = 4
	mostCalibrationWork  = 3_000_000 // for one penalty
)

// calibration is how a run should first treat the hard constraints.
type calibration struct {
	treatment  Treatment // at which most reads break no more than the best, without a quench
	infeasible bool      // no read kept them all, and ungraded penalties broke fewest
}

// narrowestMoves returns the fewest moves that reach every state which keeps the hard constraints.
func (p *walkers) narrowestMoves() Moves {
	if p.canKeep() {
		return Kept
	}
	return Loose
}

// firstTreatment returns the treatment of stated constraints that a run should start with.
func (p *walkers) firstTreatment(plain bool) Treatment {
	switch c := p.calibration(); {
	case plain || c.infeasible:
		return c.treatment
	case p.favoursVectors():
		return Treatment{}
	}
	return Treatment{Moves: p.narrowestMoves()}
}

// favoursVectors reports whether the vector kernels are likely to do better than walkers. They are many times
// faster, but their flips cannot weigh an objective across a group that allows one count only.
func (p *walkers) favoursVectors() bool {
	equations := slices.ContainsFunc(p.groups, func(g group) bool { return g.low == g.high && len(g.members) > 1 })
	flat := p.Model.HasOnly(model.ConstraintTerms)
	return (!equations || flat && p.hasHardRules()) && p.lowerable()
}

func (p *walkers) calibrate() calibration {
	molten, frozen := p.Range()
	graded, ungraded := Treatment{Moves: p.narrowestMoves()}, Treatment{Moves: Loose, Ungraded: true}
	spec := treated(sampler.Spec{Method: sampler.Annealing, Sweeps: calibrationSweeps, Hot: molten, Cold: frozen, Plain: true, Swaps: true}, graded)
	if p.alwaysFeasible() || calibrationReads*p.Work(spec) > mostCalibrationWork || !calibrates.On() {
		return calibration{treatment: graded}
	}
	best, lowest := p.leastPenalty(spec)
	if p.Model.Infeasible(lowest) {
		if other, otherLowest := p.leastPenalty(treated(spec, ungraded)); otherLowest.Cmp(lowest) <= 0 {
			return calibration{other, p.Model.Infeasible(otherLowest)}
		}
	}
	return calibration{treatment: best}
}

// leastPenalty returns the lowest energy that the sampler reads with any penalty, and the least
// penalty at which about as many reads are in its class as at any.
func (p *walkers) leastPenalty(spec sampler.Spec) (best Treatment, lowest model.Int) {
	var reads [calibrationDoublings]sampler.Reads
	var energies []model.Int
	best = treatment(spec)
	for doublings := range reads {
		best.Penalty = doublings
		reads[doublings], _ = p.Draw(context.Background(), treated(spec, best), 0, calibrationReads) // only a cancelled one fails
		energies = append(energies, reads[doublings].Energies...)
	}
	lowest = slices.MinFunc(energies, model.Int.Cmp)
	var alike [calibrationDoublings]int
	for doublings, highest := 0, p.Model.HighestLike(lowest); doublings < len(reads); doublings++ {
		for i := range calibrationReads {
			if reads[doublings].Energy(i).Cmp(highest) <= 0 {
				alike[doublings]++
			}
		}
	}
	best.Penalty = slices.IndexFunc(alike[:], func(count int) bool { return 4*count >= 3*slices.Max(alike[:]) })
	return best, lowest
}
