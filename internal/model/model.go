// Package model holds a model, its states and their exact energies.
//
// Coefficients are read as decimals and scaled by one power of ten to integers, so energies
// tie exactly when the numbers in the file say so. Energy is always minimised; the objective
// is the same quantity in the user's sign and scale.
package model

import (
	"fmt"
	"slices"
)

// Vartype says what a variable's bit means in the linear terms, couplings and products.
type Vartype string

// A set bit is +1 for Spin and 1 for Binary; a clear bit is −1 or 0.
const (
	Spin   Vartype = "spin"
	Binary Vartype = "binary"
)

// Kind says in whose terms the results are told.
type Kind string

// The kinds of model.
const (
	Quadratic   Kind = "quadratic"
	MaxCut      Kind = "maxcut"
	Clique      Kind = "clique"
	Independent Kind = "independent"
	CNF         Kind = "cnf"
	WCNF        Kind = "wcnf"
	Polynomial  Kind = "polynomial"  // has terms of higher order, and nothing that must hold
	Constrained Kind = "constrained" // has constraints
)

// OfVertices reports whether a state is a set of a graph's vertices, and each coupling a conflict between two.
func (k Kind) OfVertices() bool { return k == Clique || k == Independent }

// Pair names two coupled variables, with I < J.
type Pair struct{ I, J int32 }

// Literal is a variable or its negation.
type Literal int32

// NewLiteral returns the literal that holds when the variable's bit equals value.
func NewLiteral(variable int, value bool) Literal {
	if value {
		return Literal(2*variable + 1)
	}
	return Literal(2 * variable)
}

// Variable returns the literal's variable, counted from 0.
func (l Literal) Variable() int { return int(l >> 1) }

// Negated returns the literal that holds where l does not.
func (l Literal) Negated() Literal { return l ^ 1 }

// Value returns the bit that makes the literal hold.
func (l Literal) Value() bool { return l&1 == 1 }

// Model is an energy function over bits. It is built by a Builder and never changes:
//
//	energy = Offset + Σ Linear[i] v_i + Σ Couplings[k] v_I v_J + Σ ProductWeights[k] Π v_i
//	       + Σ Penalties[c] over violated clauses c + Σ Cost over broken constraints
//
// Its columns of weights have the same number of planes.
type Model struct {
	Kind     Kind
	Vartype  Vartype
	Maximize bool // the objective is the negated energy
	Exponent int  // one unit of energy is 10^Exponent of the objective
	Labels   []Label

	Offset    Int
	Linear    Weights
	Pairs     []Pair // ascending and distinct, with non-zero Couplings
	Couplings Weights

	ClauseEnds []int32   // where each clause ends in Literals
	Literals   []Literal // within a clause: ascending, each variable once
	Penalties  Weights

	ProductEnds    []int32 // where each product ends in Factors
	Factors        []int32 // within a product: three or more variables, ascending
	ProductWeights Weights // not zero

	Constraints []Constraint

	HardWeight Int  // what a hard clause or constraint costs: more than all else can change; 0 if none is hard
	CostLimit  *Int // the highest energy of a solution, if the file sets one

	highestFeasible    *Int
	constraintLiterals int
	narrow             narrowRows
}

// Variables returns the number of variables.
func (m *Model) Variables() int { return len(m.Labels) }

// Size returns the variables, pairs, literals and factors together, which is what one pass through the model visits.
func (m *Model) Size() int {
	return m.Variables() + len(m.Pairs) + len(m.Literals) + len(m.Factors) + m.constraintLiterals
}

// Planes returns the number of planes in each column of weights.
func (m *Model) Planes() int { return len(m.Linear) }

// Columns returns the columns of weights. The costs of constraints are not among them.
func (m *Model) Columns() []Weights {
	return []Weights{m.Linear, m.Couplings, m.Penalties, m.ProductWeights}
}

// Clause returns the literals of clause c.
func (m *Model) Clause(c int) []Literal {
	if c == 0 {
		return m.Literals[:m.ClauseEnds[0]]
	}
	return m.Literals[m.ClauseEnds[c-1]:m.ClauseEnds[c]]
}

// Values returns what a clear and a set bit stand for.
func (m *Model) Values() [2]int64 {
	if m.Vartype == Spin {
		return [2]int64{-1, 1}
	}
	return [2]int64{0, 1}
}

// Energy returns the exact energy of s.
func (m *Model) Energy(s State) Int {
	var room [1024]int8
	energy, values := m.Offset, m.appendValues(room[:0], s)
	for plane := range m.Planes() {
		var sum int64
		for i, weight := range m.Linear[plane] {
			sum += int64(weight) * int64(values[i])
		}
		pairs := m.Pairs[:len(m.Couplings[plane])]
		for k, weight := range m.Couplings[plane] {
			sum += int64(weight) * int64(values[pairs[k].I]*values[pairs[k].J])
		}
		for c, weight := range m.Penalties[plane] {
			if !s.Satisfies(m.Clause(c)) {
				sum += int64(weight)
			}
		}
		for k, weight := range m.ProductWeights[plane] {
			sum += int64(weight) * m.ProductValue(k, s)
		}
		energy = energy.Add(PlaneValue(sum, plane))
	}
	return energy.Add(m.constraintCosts(s))
}

// appendValues appends what each bit of s stands for, which is quicker to look up once for each term.
func (m *Model) appendValues(values []int8, s State) []int8 {
	low, step := int8(m.Values()[0]), int8(m.Values()[1]-m.Values()[0])
	values = slices.Grow(values, 8*len(s))
	for _, b := range s {
		value := func(shift int) int8 { return low + step*int8(b>>shift&1) }
		values = append(values, value(7), value(6), value(5), value(4), value(3), value(2), value(1), value(0))
	}
	return values
}

// Objective returns an energy in the user's terms.
func (m *Model) Objective(energy Int) Decimal {
	if m.Maximize {
		energy = energy.Neg()
	}
	return Decimal{energy, m.Exponent}
}

// EnergyOf undoes Objective. It fails for a number that lies between the model's energies.
func (m *Model) EnergyOf(objective Decimal) (Int, error) {
	energy := m.EnergyReaching(objective)
	if m.Objective(energy).Cmp(objective) != 0 {
		return Int{}, fmt.Errorf("no state of the model can have the objective %s", objective)
	}
	return energy, nil
}

// EnergyReaching returns the highest energy whose objective is at least as good as target.
func (m *Model) EnergyReaching(target Decimal) Int {
	if m.Maximize {
		target = target.Neg()
	}
	return m.Units(target)
}

// Units returns how many whole units of energy fit in amount, rounding down.
// An amount beyond every energy gives a number that is still beyond every energy.
func (m *Model) Units(amount Decimal) Int {
	floor, _ := amount.floorAt(m.Exponent)
	if units, fits := intFromBig(floor); fits {
		return units
	}
	return NewInt(int64(amount.Sign())).Lsh(250)
}

// Unused returns the variables that no term mentions. Each doubles the number of ground states.
func (m *Model) Unused() []int {
	used := make([]bool, m.Variables())
	for _, pair := range m.Pairs {
		used[pair.I], used[pair.J] = true, true
	}
	for _, literal := range m.Literals {
		used[literal.Variable()] = true
	}
	for _, variable := range m.Factors {
		used[variable] = true
	}
	for c := range m.Constraints {
		m.Constraints[c].EachVariable(func(variable int) { used[variable] = true })
	}
	var unused []int
	for i := range used {
		if !used[i] && m.Linear.At(i).Sign() == 0 {
			unused = append(unused, i)
		}
	}
	return unused
}
