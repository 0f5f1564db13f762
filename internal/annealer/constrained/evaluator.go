package constrained

import (
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

// evaluator gives the energies that Model.Energy gives, but sums linear constraints in machine integers where they fit.
type evaluator struct {
	rest    *model.Model // without those constraints
	narrow  []narrowConstraint
	weights []variableWeight
}

type narrowConstraint struct {
	end       int // in weights
	low, high int64
	cost      *model.Int
}

type variableWeight struct {
	variable int
	weight   int64
}

func newEvaluator(m *model.Model) *evaluator {
	e := &evaluator{rest: m.WithoutConstraints()}
	for i := range m.Constraints {
		c := &m.Constraints[i]
		least, most := c.Range()
		if _, fits := most.Sub(least).Int64(); !fits || c.Parity || !c.Linear() || c.Low.Cmp(c.High) > 0 {
			e.rest.Constraints = append(e.rest.Constraints, *c)
			continue
		}
		for _, monomial := range c.Monomials {
			weight, _ := monomial.Weight.Int64()
			e.weights = append(e.weights, variableWeight{monomial.Literals[0].Variable(), weight})
		}
		low, _ := c.Low.Int64()
		high, _ := c.High.Int64()
		e.narrow = append(e.narrow, narrowConstraint{len(e.weights), low, high, &c.Cost})
	}
	return e
}

func (e *evaluator) energy(s model.State) model.Int {
	energy, first := e.rest.Energy(s), 0
	for i := range e.narrow {
		c, sum := &e.narrow[i], int64(0)
		for _, w := range e.weights[first:c.end] {
			sum += w.weight * int64(s.Bit(w.variable))
		}
		first = c.end
		if sum < c.low || sum > c.high {
			energy = energy.Add(*c.cost)
		}
	}
	return energy
}

// reads evaluates count states that lie one after the other.
func (e *evaluator) reads(states []byte, count int) sampler.Reads {
	list, size := sampler.ReadList{}, len(states)/max(count, 1)
	for i := range count {
		state := states[i*size:][:size]
		list.Add(state, list.EnergyPlace(e.energy(state)))
	}
	return list.Reads
}
