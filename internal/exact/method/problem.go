package method

import (
	"errors"
	"math/big"

	"fairenum/internal/model"
)

// Problem is a model over 0 and 1 with int64 weights and no constant:
//
//	energy = Σ Linear[i] x_i + Σ Couplings[k] x_I x_J + Σ Penalties[c] over violated clauses c + Σ Terms[t].Energy
//
// The sum of its absolute weights is below 2^58. A weight may be zero where the model's is not.
type Problem struct {
	Model     *model.Model // for its pairs, clauses and kinds of term; its weights are not the problem's
	Variables int
	Linear    []int64
	Couplings []int64 // of Model.Pairs
	Penalties []int64 // of the model's clauses
	Terms     []Term  // the model's products, and then its constraints

	// Slack is how far above the problem's optimum a state of the answer can lie.
	Slack int64

	// Coarse says that the weights have lost digits, so that some states within the slack may not
	// belong to the answer. Otherwise they are exactly the answer.
	Coarse bool

	// Rounded says that states of one energy here may differ a little in the model.
	Rounded bool

	Question

	scale    scale
	constant int64 // that the change from spins to bits has dropped
}

// NewProblem returns the problem of finding the states at most tolerance above a model's optimum.
func NewProblem(m *model.Model, tolerance model.Int) (*Problem, error) {
	switch {
	case tolerance.Sign() < 0:
		return nil, errors.New("the tolerance must not be negative")
	case !m.HasOnly(model.LinearTerms | model.CouplingTerms | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms):
		return nil, errors.New("the model has a kind of term that no exact method understands")
	}
	s := chooseScale(m, tolerance)
	p := &Problem{
		Model: m, Variables: m.Variables(), scale: s, Linear: s.weights[0], Couplings: s.weights[1], Penalties: s.weights[2],
		Slack: s.slack(tolerance), Coarse: !s.separates(tolerance), Rounded: s.spread.Sign() > 0,
	}
	if m.Vartype == model.Spin {
		p.spinsToBits()
	}
	p.addProducts(s.weights[3])
	if err := p.addConstraints(s.weights[4]); err != nil {
		return nil, err
	}
	return p, nil
}

// HidesOptimum reports whether the states of the answer all have one energy here, but may differ by more than ties in the model.
// The optimum must then be sought among them, or with finer weights.
func (p *Problem) HidesOptimum(ties model.Int) bool {
	allowed := ties.Big()
	return !p.Coarse && p.scale.spread.Cmp(allowed.Mul(allowed, p.scale.divisor)) > 0
}

// spinsToBits puts s = 2x − 1 into the linear terms and couplings.
func (p *Problem) spinsToBits() {
	for i, field := range p.Linear {
		p.Linear[i] = 2 * field
		p.constant -= field
	}
	for k, pair := range p.Model.Pairs {
		coupling := p.Couplings[k]
		p.Couplings[k] = 4 * coupling
		p.Linear[pair.I] -= 2 * coupling
		p.Linear[pair.J] -= 2 * coupling
		p.constant += coupling
	}
}

// Threshold returns an energy of the problem that no state exceeds whose energy in the model is at most ceiling.
func (p *Problem) Threshold(ceiling model.Int) int64 {
	units := p.scale.units(ceiling.Sub(p.Model.Offset))
	return clamp(units.Sub(units, big.NewInt(p.constant)), NoThreshold)
}

// Energy returns the energy of a state in the problem.
func (p *Problem) Energy(state model.State) (energy int64) {
	for i, weight := range p.Linear {
		energy += weight * int64(state.Bit(i))
	}
	for k, pair := range p.Model.Pairs {
		energy += p.Couplings[k] * int64(state.Bit(int(pair.I))&state.Bit(int(pair.J)))
	}
	for c, penalty := range p.Penalties {
		if !state.Satisfies(p.Model.Clause(c)) {
			energy += penalty
		}
	}
	for t := range p.Terms {
		energy += p.Terms[t].Energy(state)
	}
	return energy
}

// Span bounds the size of any sum of the problem's terms.
func (p *Problem) Span() (total int64) {
	for _, column := range [][]int64{p.Linear, p.Couplings, p.Penalties} {
		for _, weight := range column {
			total += max(weight, -weight)
		}
	}
	for t := range p.Terms {
		total += max(p.Terms[t].Weight, -p.Terms[t].Weight)
	}
	return total
}

// clamp returns the number from −limit to limit that is nearest to value.
func clamp(value *big.Int, limit int64) int64 {
	if value.CmpAbs(big.NewInt(limit)) > 0 {
		return int64(value.Sign()) * limit
	}
	return value.Int64()
}
