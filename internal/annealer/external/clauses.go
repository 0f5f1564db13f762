package external

import (
	"slices"

	"fairenum/internal/model"
)

// The work of rewriting a model is bounded, and with it the message: a long parity or a knapsack has too many clauses.
const (
	baseWork    = 1 << 23
	workPerItem = 64 // of the model's size
	literalWork = 8  // beside 1 for each literal that is only looked at
)

// clauseForm is a model as an offset and clauses of positive weight, with the same variables and the
// same energy in every state. That is the shape of a WCNF file, which protocol 1 has always had.
type clauseForm struct {
	offset  model.Int
	clauses []weightedClause

	workLeft int
	values   []int8          // of the variables: 1, 0 or unset
	path     []model.Literal // the opposites of the values that are set
}

type weightedClause struct {
	literals []model.Literal
	weight   model.Int
}

const unset = -1

// newClauseForm returns false if the model would take too many clauses.
func newClauseForm(m *model.Model) (*clauseForm, bool) {
	f := &clauseForm{offset: m.Offset, workLeft: baseWork + workPerItem*m.Size(), values: slices.Repeat([]int8{unset}, m.Variables())}
	for i := range m.Variables() {
		f.addProduct(m.Vartype, []int32{int32(i)}, m.Linear.At(i))
	}
	for k, pair := range m.Pairs {
		f.addProduct(m.Vartype, []int32{pair.I, pair.J}, m.Couplings.At(k))
	}
	for k := range m.ProductEnds {
		f.addProduct(m.Vartype, m.Product(k), m.ProductWeights.At(k))
	}
	for c := range m.ClauseEnds {
		opposites := slices.Clone(m.Clause(c))
		for i, literal := range opposites {
			opposites[i] = literal.Negated()
		}
		f.addMonomial(opposites, m.Penalties.At(c))
	}
	for c := range m.Constraints {
		f.addConstraint(&m.Constraints[c])
	}
	return f, f.workLeft >= 0
}

func (f *clauseForm) addProduct(vartype model.Vartype, variables []int32, weight model.Int) {
	literals := make([]model.Literal, len(variables))
	for i, variable := range variables {
		literals[i] = model.NewLiteral(int(variable), true)
	}
	if vartype == model.Binary || weight.Sign() == 0 {
		f.addMonomial(literals, weight)
		return
	}
	// The product is +1 where the number of set bits has the parity of its order. The cheaper sign must hold.
	parity := int64(len(variables) % 2)
	if weight.Sign() > 0 {
		parity ^= 1
	}
	c := model.Constraint{Parity: true, Low: model.NewInt(parity), High: model.NewInt(parity), Cost: weight.Abs().Lsh(1)}
	for i := range literals {
		c.Monomials = append(c.Monomials, model.Monomial{Literals: literals[i : i+1], Weight: model.NewInt(1)})
	}
	f.offset = f.offset.Sub(weight.Abs())
	f.addConstraint(&c)
}

// addMonomial adds a weight that counts where all the literals hold.
func (f *clauseForm) addMonomial(literals []model.Literal, weight model.Int) {
	c := model.Constraint{Monomials: []model.Monomial{{Literals: literals, Weight: model.NewInt(1)}}, Cost: weight.Abs()}
	if weight.Sign() < 0 {
		c.Low, c.High, f.offset = model.NewInt(1), model.NewInt(1), f.offset.Add(weight)
	}
	if weight.Sign() != 0 {
		f.addConstraint(&c)
	}
}

// addConstraint sets one variable after another until the constraint is decided, and adds a clause against each
// way of breaking it. No state takes two of those ways, so a state pays the cost once at most.
func (f *clauseForm) addConstraint(c *model.Constraint) {
	if f.workLeft < 0 {
		return
	}
	least, most, open := f.sumRange(c)
	if c.Parity && open == unset {
		odd, _ := least.Int64()
		least, most = model.NewInt(odd%2), model.NewInt(odd%2)
	}
	switch undecided := c.Parity && open != unset; {
	case !undecided && least.Cmp(c.Low) >= 0 && most.Cmp(c.High) <= 0:
	case !undecided && (most.Cmp(c.Low) < 0 || least.Cmp(c.High) > 0 || c.Low.Cmp(c.High) > 0):
		f.workLeft -= literalWork * len(f.path)
		if len(f.path) == 0 {
			f.offset = f.offset.Add(c.Cost)
		} else {
			f.clauses = append(f.clauses, weightedClause{slices.Sorted(slices.Values(f.path)), c.Cost})
		}
	default:
		for _, value := range []int8{0, 1} {
			f.values[open], f.path = value, append(f.path, model.NewLiteral(open, value == 0))
			f.addConstraint(c)
			f.values[open], f.path = unset, f.path[:len(f.path)-1]
		}
	}
}

// sumRange bounds the constraint's sum under the values that are set, and returns an unset variable that matters to it.
func (f *clauseForm) sumRange(c *model.Constraint) (least, most model.Int, open int) {
	open = unset
	for _, monomial := range c.Monomials {
		f.workLeft -= len(monomial.Literals)
		fails, waitsFor := false, unset
		for _, literal := range slices.Backward(monomial.Literals) {
			if value := f.values[literal.Variable()]; value == unset {
				waitsFor = literal.Variable()
			} else if (value == 1) != literal.Value() {
				fails = true
			}
		}
		if fails {
			continue
		}
		if waitsFor == unset || monomial.Weight.Sign() < 0 {
			least = least.Add(monomial.Weight)
		}
		if waitsFor == unset || monomial.Weight.Sign() > 0 {
			most = most.Add(monomial.Weight)
		}
		if open == unset {
			open = waitsFor
		}
	}
	return least, most, open
}
