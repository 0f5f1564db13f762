package constrained

import (
	"math"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
)

// lowerable reports whether a spec without Moves runs on the vector kernels. They then anneal a model
// in which couplings and clauses stand for the constraints. If not, such a spec has loose moves.
func (p *walkers) lowerable() bool { return p.lowered(sampler.Spec{}) != nil }

// lowered returns the sampler on the vector kernels for this spec, or nil if walkers serve it.
func (p *walkers) lowered(spec sampler.Spec) *vector.Sampler {
	if treatment(spec).Moves != "" || len(p.Model.Constraints) == 0 {
		return nil
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	doublings := treatment(spec).Penalty
	lowered, known := p.vector[doublings]
	if !known {
		m := lower(p.Model, func(variables []int32) float64 { return math.Ldexp(p.worth(variables), doublings) })
		if k, err := kernel.Choose(); m != nil && err == nil && lowers.On() {
			lowered = vector.New(m, p.ties, k)
		}
		p.vector[doublings] = lowered
	}
	return lowered
}
