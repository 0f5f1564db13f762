package kernel

import (
	"math"
	"math/big"
	"slices"

	"fairenum/internal/model"
)

// QuadraticTerms are what the methods for couplings alone understand.
const QuadraticTerms = model.LinearTerms | model.CouplingTerms

// higherTerms holds a model's products and parities in the form that kernels take. A product of bits is a clause
// of negated variables. A product of spins and a parity both depend only on whether an odd number of bits is set.
type higherTerms struct {
	*model.Model
	factors  []model.Literal   // the model's, negated
	parities [][]model.Literal // by constraint
	costs    model.Weights     // by constraint
}

func newHigherTerms(m *model.Model) *higherTerms {
	h := &higherTerms{Model: m, factors: make([]model.Literal, len(m.Factors)), parities: make([][]model.Literal, len(m.Constraints))}
	for i, variable := range m.Factors {
		h.factors[i] = model.NewLiteral(int(variable), false)
	}
	h.costs = model.Weights{make([]int32, len(m.Constraints))}
	for c := range m.Constraints {
		m.Constraints[c].EachVariable(func(variable int) { h.parities[c] = append(h.parities[c], model.NewLiteral(variable, false)) })
		for plane, rest := 0, m.Constraints[c].Cost.Big(); rest.Sign() > 0; plane++ {
			if plane == len(h.costs) {
				h.costs = append(h.costs, make([]int32, len(m.Constraints)))
			}
			_, digit := rest.QuoRem(rest, big.NewInt(1<<model.PlaneBits), new(big.Int))
			h.costs[plane][c] = int32(digit.Int64())
		}
	}
	return h
}

func (h *higherTerms) productLiterals(k int) []model.Literal {
	end := int(h.ProductEnds[k])
	return h.factors[end-len(h.Product(k)) : end]
}

// signWhenEven returns a product of so many spins, where an even number of them is +1.
func signWhenEven(spins int) float64 { return float64(1 - spins%2*2) }

// addProductEnergy adds product k, with the given weight.
func (h *higherTerms) addProductEnergy(p *polynomial, k int, weight float64) {
	literals := h.productLiterals(k)
	if h.Vartype == model.Binary {
		p.addViolation(literals, noneOmitted, weight)
		return
	}
	weight *= signWhenEven(len(literals))
	p.base += weight
	p.addOdd(literals, noneOmitted, -2*weight)
}

// addParityEnergy adds cost where parity c is broken.
func (h *higherTerms) addParityEnergy(p *polynomial, c int, cost float64) {
	if h.Constraints[c].Low.Sign() != 0 {
		p.base, cost = p.base+cost, -cost
	}
	p.addOdd(h.parities[c], noneOmitted, cost)
}

// addHigherField adds what the clauses, products and parities make a move cost.
func (l *landscape) addHigherField(p *polynomial, m move, unit float64) {
	for _, variable := range m.flipped() {
		for _, c := range l.incidence.Clauses(int(variable)) {
			p.addViolationChange(l.Clause(int(c)), m, variable, math.Round(l.Penalties.Float(int(c))/unit))
		}
		for _, k := range l.incidence.Products(int(variable)) {
			literals, weight := l.higher.productLiterals(int(k)), math.Round(l.ProductWeights.Float(int(k))/unit)
			if l.Vartype == model.Binary {
				p.addViolationChange(literals, m, variable, weight)
			} else {
				p.addOddChange(literals, m, variable, -2/l.Factor*signWhenEven(len(literals))*weight)
			}
		}
		for _, c := range l.incidence.Constraints(int(variable)) {
			cost := math.Round(l.higher.costs.Float(int(c)) / unit)
			if l.Constraints[c].Low.Sign() != 0 {
				cost = -cost
			}
			p.addOddChange(l.higher.parities[c], m, variable, cost)
		}
	}
}

// literalOf returns the literal of a variable among ascending ones.
func literalOf(literals []model.Literal, variable int32) (_ model.Literal, found bool) {
	place, _ := slices.BinarySearch(literals, model.NewLiteral(int(variable), false))
	if place == len(literals) || literals[place].Variable() != int(variable) {
		return 0, false
	}
	return literals[place], true
}

// addViolationChange adds the change that a move makes to a clause with the given one of its variables.
// A clause that has both is added with the first.
func (p *polynomial) addViolationChange(clause []model.Literal, m move, variable int32, weight float64) {
	own, _ := literalOf(clause, variable)
	comesToHold, left := own.Value() == m.sets(variable), omitted{variable, noVariable}
	if other, shared := literalOf(clause, m.other(variable)); shared {
		left[1] = m.other(variable)
		if variable != m.variable || (other.Value() == m.sets(left[1])) != comesToHold {
			return
		}
	}
	if comesToHold {
		weight = -weight
	}
	p.addViolation(clause, left, weight)
}

// addOddChange is addViolationChange for a weight that counts where an odd number of variables is set.
func (p *polynomial) addOddChange(literals []model.Literal, m move, variable int32, weight float64) {
	if _, shared := literalOf(literals, m.other(variable)); shared {
		return
	}
	if !m.sets(variable) {
		weight = -weight
	}
	p.base += weight
	p.addOdd(literals, omitted{variable, noVariable}, -2*weight)
}
