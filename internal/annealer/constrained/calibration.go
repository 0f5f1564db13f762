package constrained

import (
	"context"
	"slices"

	"fairenum/internal/annealer"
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
	spec       annealer.StructureSpec // at which most reads break no more than the best, without a quench
	infeasible bool                   // no read kept them all, and ungraded penalties broke fewest
}

// NarrowestMoves returns the fewest moves that reach every state which keeps the hard constraints.
func (p *Problem) NarrowestMoves() annealer.StructureMoves {
	if p.Keepable() {
		return annealer.Kept
	}
	return annealer.Loose
}

// First returns the treatment of stated constraints that a run should start with.
func (p *Problem) First(plain bool) annealer.StructureSpec {
	switch c := p.calibration(); {
	case plain || c.infeasible:
		return c.spec
	case p.favoursVectors():
		return annealer.StructureSpec{}
	}
	return annealer.StructureSpec{Moves: p.NarrowestMoves()}
}

// favoursVectors reports whether the vector kernels are likely to do better than walkers. They are many times
// faster, but their flips cannot weigh an objective across a group that allows one count only.
func (p *Problem) favoursVectors() bool {
	equations := slices.ContainsFunc(p.groups, func(g group) bool { return g.low == g.high && len(g.members) > 1 })
	flat := p.model.HasOnly(model.ConstraintTerms)
	return (!equations || flat && p.HasHardRules()) && p.Lowerable()
}

func (p *Problem) calibrate() calibration {
	molten, frozen := p.Range()
	graded, ungraded := annealer.StructureSpec{Moves: p.NarrowestMoves()}, annealer.StructureSpec{Moves: annealer.Loose, Ungraded: true}
	spec := annealer.Spec{Method: annealer.Annealing, Sweeps: calibrationSweeps, Hot: molten, Cold: frozen, Plain: true, Swaps: true, Structure: graded}
	if !p.HasHardRules() && p.Keepable() || calibrationReads*p.Work(spec) > mostCalibrationWork || !calibrates.On() {
		return calibration{spec: graded}
	}
	best, lowest := p.leastPenalty(spec)
	if p.model.Infeasible(lowest) {
		spec.Structure = ungraded
		if other, otherLowest := p.leastPenalty(spec); otherLowest.Cmp(lowest) <= 0 {
			return calibration{other, p.model.Infeasible(otherLowest)}
		}
	}
	return calibration{spec: best}
}

// leastPenalty returns the lowest energy that the sampler reads with any penalty, and the least
// penalty at which about as many reads are in its class as at any.
func (p *Problem) leastPenalty(spec annealer.Spec) (best annealer.StructureSpec, lowest model.Int) {
	var reads [calibrationDoublings]annealer.Reads
	var energies []model.Int
	for doublings := range reads {
		spec.Structure.Penalty = doublings
		reads[doublings], _ = p.Draw(context.Background(), spec, 0, calibrationReads) // it is neither cancelled nor unknown
		energies = append(energies, reads[doublings].Energies...)
	}
	lowest = slices.MinFunc(energies, model.Int.Cmp)
	var alike [calibrationDoublings]int
	for doublings, highest := 0, p.model.HighestLike(lowest); doublings < len(reads); doublings++ {
		for i := range calibrationReads {
			if reads[doublings].Energy(i).Cmp(highest) <= 0 {
				alike[doublings]++
			}
		}
	}
	spec.Structure.Penalty = slices.IndexFunc(alike[:], func(count int) bool { return 4*count >= 3*slices.Max(alike[:]) })
	return spec.Structure, lowest
}
