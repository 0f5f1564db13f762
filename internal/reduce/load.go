package reduce

import (
	"context"
	"slices"

	"fairenum/internal/graph"
	"fairenum/internal/model"
	"fairenum/internal/question"
	"fairenum/internal/tunable"
)

const understood = quadratic | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms

const quadratic = model.LinearTerms | model.CouplingTerms

// Exhaustive search takes a model of fewer variables at once.
var fewestVariables = tunable.Limit("reduced-variables", 25)

const (
	mostSize = 3_000_000 // a term takes about 150 bytes here

	// Among frustrated couplings, only fields or unequal weights can decide anything. The
	// latter seldom do, and fields seldom where a variable has more than denseDegree neighbours.
	mostUnequalSize, denseDegree = 300_000, 32

	rowBits = 60 // of the range of a row's sum
)

// promising makes one quick pass, so that a spin glass or a dense graph pays next to nothing.
func promising(m *model.Model, asked question.Asked) bool {
	switch {
	case m.Variables() < fewestVariables || m.Size() > mostSize || !m.HasOnly(understood) || m.CostLimit != nil:
		return false
	case m.Kind == model.CNF: // its clauses must hold only for the best states
		return !asked.ByRank() && asked.Width.Sign() == 0
	case !m.HasOnly(quadratic):
		return true
	case asked.ByRank():
		return false
	}
	var sides graph.ParityForest
	joins, frustrated, unequal := 0, false, false
	for k, pair := range m.Pairs {
		weight := m.Couplings.Float(k)
		unequal = unequal || weight != m.Couplings.Float(0) && weight != -m.Couplings.Float(0)
		if sides.Join(pair.I, pair.J, weight > 0) {
			joins++
		} else if !frustrated {
			_, first := sides.Root(pair.I)
			_, second := sides.Root(pair.J)
			frustrated = first != second != (weight > 0)
		}
	}
	sparse := 2*len(m.Pairs) <= denseDegree*m.Variables()
	return !frustrated || joins+1 < m.Variables() || unequal && m.Size() <= mostUnequalSize || sparse && hasFields(m)
}

// spinFields returns what each variable of a quadratic model is biased by when it is written as a spin: for bits, four times that.
func spinFields(m *model.Model) []model.Int {
	fields := make([]model.Int, m.Variables())
	for v := range fields {
		fields[v] = m.Linear.At(v).Lsh(1)
	}
	for k := 0; k < len(m.Pairs) && m.Vartype == model.Binary; k++ {
		i, j, weight := m.Pairs[k].I, m.Pairs[k].J, m.Couplings.At(k)
		fields[i], fields[j] = fields[i].Add(weight), fields[j].Add(weight)
	}
	return fields
}

func hasFields(m *model.Model) bool {
	return slices.ContainsFunc(spinFields(m), func(field model.Int) bool { return field.Sign() != 0 })
}

// load returns nil if the numbers of a constraint are too wide.
func load(ctx context.Context, m *model.Model, asked question.Asked) *system {
	s := newSystem(ctx, m, asked)
	for v := range int32(m.Variables()) {
		s.addProduct(m.Linear.At(int(v)), v)
	}
	for k, pair := range m.Pairs {
		s.addProduct(m.Couplings.At(k), pair.I, pair.J)
	}
	for k := range m.ProductEnds {
		s.addProduct(m.ProductWeights.At(k), m.Product(k)...)
	}
	for c := range m.ClauseEnds {
		t := &term{hard: m.Kind == model.CNF || m.HardClause(c), weight: m.Penalties.At(c), literals: negated(m.Clause(c))}
		s.add(t)
	}
	for i := range m.Constraints {
		t := termOf(&m.Constraints[i])
		if t == nil {
			return nil
		}
		s.add(t)
	}
	return s
}

func (s *system) addProduct(weight model.Int, variables ...int32) {
	if weight.Sign() == 0 {
		return
	}
	t := &term{weight: weight, literals: make([]literal, len(variables))}
	for i, v := range variables {
		t.literals[i] = positive(v)
	}
	if s.whole.Vartype == model.Spin {
		if len(variables)%2 == 1 {
			weight = weight.Neg()
		}
		s.offset, t.shape, t.weight = s.offset.Add(weight), parity, weight.Lsh(1).Neg()
	}
	s.add(t)
}

func termOf(c *model.Constraint) *term {
	t := &term{hard: c.Hard, weight: c.Cost}
	least, most := c.Range()
	switch {
	case c.Low.Cmp(c.High) > 0:
		return t
	case most.Sub(least).Big().BitLen() > rowBits:
		return nil
	case c.Parity:
		t.shape, t.even = parity, c.Low.Sign() != 0
	default:
		t.shape, t.sum = row, new(sum)
		t.sum.low, _ = c.Low.Int64()
		t.sum.high, _ = c.High.Int64()
		for _, m := range c.Monomials {
			weight, _ := m.Weight.Int64()
			t.sum.monomials = append(t.sum.monomials, monomial{slices.Clone(m.Literals), weight})
		}
	}
	c.EachVariable(func(v int) { t.literals = append(t.literals, positive(int32(v))) })
	slices.Sort(t.literals)
	t.literals = slices.Compact(t.literals)
	return t
}
