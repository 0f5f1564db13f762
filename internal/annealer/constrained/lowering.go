package constrained

import (
	"math"
	"slices"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/model"
	"fairenum/internal/model/structure"
)

const (
	// A constraint on no more variables becomes one clause for each way to break it.
	mostListedVariables = 4

	// Couplings between all members of each count must stay below this many in all.
	mostLoweredPairs = 1 << 20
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

// lowering builds a model without constraints, in which the states that keep all hard ones have their own energies but for a constant.
type lowering struct {
	model.Builder
	exponent int
	pairs    int
	failed   bool
	state    model.State // in which constraints are tried
}

// lower returns that model, or nil if some constraint is none of the sorts that couplings and short clauses can express.
// A hard constraint or clause on some variables gets the penalty that the function gives.
func lower(m *model.Model, penalty func(variables []int32) float64) *model.Model {
	if m.Vartype != model.Binary {
		return nil
	}
	l := lowering{exponent: m.Exponent, state: model.NewState(m.Variables())}
	whole := func(variables []int32) model.Int {
		fraction, exponent := math.Frexp(math.Ceil(penalty(variables)))
		if exponent <= 32 {
			return model.NewInt(int64(math.Ldexp(fraction, exponent)))
		}
		return model.NewInt(int64(math.Ldexp(fraction, 32))).Lsh(uint(exponent - 32))
	}
	for i := 0; i < len(m.Constraints) && !l.failed; i++ {
		c := &m.Constraints[i]
		var variables []int32
		c.EachVariable(func(v int) { variables = append(variables, int32(v)) })
		slices.Sort(variables)
		variables = slices.Compact(variables)
		if c.Hard {
			l.constraint(c, variables, whole(variables))
		} else {
			l.listBreaches(c, variables, c.Cost)
		}
	}
	if l.failed {
		return nil
	}
	for v := range int32(m.Variables()) {
		l.product(m.Linear.At(int(v)), v)
	}
	for k, pair := range m.Pairs {
		l.product(m.Couplings.At(k), pair.I, pair.J)
	}
	for k := range m.ProductEnds {
		l.product(m.ProductWeights.At(k), m.Product(k)...)
	}
	for c := range m.ClauseEnds {
		weight := m.Penalties.At(c)
		if m.HardClause(c) {
			weight = whole(variablesOf(m.Clause(c)))
		}
		l.clause(weight, m.Clause(c))
	}
	lowered, err := l.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: m.Labels})
	if err != nil || l.failed || lowered.HasLongTerms() {
		return nil
	}
	return lowered
}

func variablesOf(literals []model.Literal) (variables []int32) {
	for _, literal := range literals {
		variables = append(variables, int32(literal.Variable()))
	}
	return variables
}

func (l *lowering) note(err error) { l.failed = l.failed || err != nil }

func (l *lowering) product(weight model.Int, variables ...int32) {
	coefficient := model.Decimal{Mantissa: weight, Exponent: l.exponent}
	if len(variables) > 2 {
		l.note(l.AddProduct(variables, coefficient))
	} else {
		l.note(l.AddTerm(int(variables[0]), int(variables[len(variables)-1]), coefficient))
	}
}

// both adds a weight that counts where two literals hold, less a constant. They may be the same.
func (l *lowering) both(weight model.Int, a, b model.Literal) {
	x, y := int32(a.Variable()), int32(b.Variable())
	if !a.Value() {
		weight = weight.Neg()
	}
	if !b.Value() {
		weight = weight.Neg()
		l.product(weight.Neg(), x)
	}
	if !a.Value() {
		l.product(weight.Neg(), y)
	}
	l.product(weight, x, y)
}

func (l *lowering) clause(weight model.Int, literals []model.Literal) {
	if last := len(literals) - 1; last == 0 || last == 1 {
		l.both(weight, literals[0].Negated(), literals[last].Negated())
	} else {
		l.note(l.AddClause(slices.Clone(literals), model.Decimal{Mantissa: weight, Exponent: l.exponent}))
	}
}

// constraint adds the penalty of a hard constraint.
func (l *lowering) constraint(c *model.Constraint, variables []int32, penalty model.Int) {
	g, counts := structure.CountingGroup(c)
	if counts && (g.Low > 1 && g.High == len(g.Members) || g.Low == 0 && g.High > 1) {
		g.Negate()
	}
	switch {
	case counts && g.Low == 1 && g.High == len(g.Members):
		l.clause(penalty, g.Members)
	case counts && (g.Exact() || g.High == 1):
		l.count(g, penalty)
	default:
		l.listBreaches(c, variables, penalty)
	}
}

// count adds penalty × (count − k)² for a group of exactly k, and the penalty for each pair in a group of one at most.
func (l *lowering) count(g structure.Group, penalty model.Int) {
	l.pairs += len(g.Members) * len(g.Members) / 2
	if l.pairs > mostLoweredPairs {
		l.failed = true
		return
	}
	coupling := penalty
	if g.Exact() {
		coupling = penalty.Lsh(1)
	}
	for i, member := range g.Members {
		if g.Exact() {
			l.both(penalty.Mul(model.NewInt(int64(1-2*g.Low))), member, member)
		}
		for _, other := range g.Members[:i] {
			l.both(coupling, member, other)
		}
	}
}

func (l *lowering) listBreaches(c *model.Constraint, variables []int32, cost model.Int) {
	l.failed = l.failed || len(variables) > mostListedVariables
	if l.failed || len(variables) == 0 {
		return
	}
	for values := range 1 << len(variables) {
		var clause []model.Literal
		for i, v := range variables {
			if l.state.Bit(int(v)) != values>>i&1 {
				l.state.Flip(int(v))
			}
			clause = append(clause, model.NewLiteral(int(v), values>>i&1 == 0))
		}
		if !c.Holds(l.state) {
			l.clause(cost, clause)
		}
	}
}
