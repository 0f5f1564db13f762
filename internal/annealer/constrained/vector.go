package constrained

import (
	"math"

	"fairenum/internal/annealer"
)

// Lowerable reports whether a spec without Structure.Moves runs on the vector kernels. They then anneal a model
// in which couplings and clauses stand for the constraints. If not, such a spec has loose moves.
func (p *Problem) Lowerable() bool { return p.lowered(annealer.Spec{}) != nil }

// lowered returns the problem that the vector kernels anneal for this spec, or nil if walkers serve it.
func (p *Problem) lowered(spec annealer.Spec) *annealer.Problem {
	if spec.Structure.Moves != "" || len(p.model.Constraints) == 0 {
		return nil
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	doublings := spec.Structure.Penalty
	problem, known := p.vector[doublings]
	if !known {
		if m := lower(p.model, func(variables []int32) float64 { return math.Ldexp(p.worth(variables), doublings) }); m != nil && lowers.On() {
			problem, _ = annealer.NewProblem(m, p.ties) // without a kernel, walkers do the work
		}
		p.vector[doublings] = problem
	}
	return problem
}
