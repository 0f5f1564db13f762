package symmetry

import (
	"slices"
	"strings"

	"fairenum/internal/model"
)

// mostExpandedTerms bounds what multiplying out may make. Beyond it, only pairs are multiplied out.
const mostExpandedTerms = 200_000

// form is a model as a sum in which equal parts look alike. Within its scope, it differs from the energy by a constant and a scale.
type form struct {
	termSum
	variables    int
	scope        Scope
	inequalities []inequality
	byKey        map[string]int // the places of the inequalities
	rules        []term         // hard thresholds, until they are simplified and added
}

// inequality is one side of a constraint that is no threshold, for its products or its long numbers.
// It costs where the sum is below zero.
type inequality struct {
	termSum
	hard bool
	cost model.Int
}

func newForm(m *model.Model, scope Scope) *form {
	room := min(m.Variables()+len(m.Pairs)+len(m.ClauseEnds)+len(m.ProductEnds), 2*(m.Size()-m.Variables()))
	f := &form{termSum: newTermSum(expandedLength(m), room), variables: m.Variables(), byKey: map[string]int{}}
	f.addQuadratic(m)
	var entries []entry
	for k := range m.ProductEnds {
		entries = entries[:0]
		for _, v := range m.Product(k) {
			entries = appendEntries(entries, model.NewLiteral(int(v), m.Vartype == model.Spin))
		}
		if weight := m.ProductWeights.At(k); m.Vartype == model.Spin {
			f.add(term{entries: entries, weight: weight.Lsh(longestExpanded)})
		} else {
			f.addClause(entries, weight)
		}
	}
	entries = appendEntries(make([]entry, 0, len(m.Literals)), m.Literals...)
	for c := range m.ClauseEnds {
		length := len(m.Clause(c))
		clause := term{entries: entries[:length:length], bound: 1, weight: m.Penalties.At(c)}
		entries = entries[length:]
		clause.hard = scope == FeasibleStates && (m.HardClause(c) || m.Kind == model.CNF)
		f.addThreshold(clause)
	}
	for c := range m.Constraints {
		f.addConstraint(&m.Constraints[c], scope == FeasibleStates && m.Constraints[c].Hard)
	}
	f.addRules()
	if scope == FeasibleStates && m.HardWeight.Sign() > 0 {
		f.scope = FeasibleStates
	}
	return f
}

func expandedLength(m *model.Model) int {
	terms := 0
	count := func(length int) {
		if length > 2 && length <= longestExpanded {
			terms += 1 << length
		}
	}
	for c := range m.ClauseEnds {
		count(len(m.Clause(c)))
	}
	for k := range m.ProductEnds {
		count(len(m.Product(k)))
	}
	if terms > mostExpandedTerms {
		return 2
	}
	return longestExpanded
}

func (f *form) addQuadratic(m *model.Model) {
	shift, field := uint(longestExpanded), spinFields(m)
	if m.Vartype == model.Binary {
		shift -= 2
	}
	var room [2]entry
	for v := range int32(m.Variables()) {
		if h := field(int(v)); h.Sign() != 0 {
			f.add(term{entries: appendEntries(room[:0], positive(v)), weight: h.Lsh(shift)})
		}
	}
	for k, pair := range m.Pairs {
		f.add(term{entries: appendEntries(room[:0], positive(pair.I), positive(pair.J)), weight: m.Couplings.At(k).Lsh(shift)})
	}
}

// addConstraint adds each side apart, which is exact since no state breaks both.
func (f *form) addConstraint(c *model.Constraint, hard bool) {
	least, most := c.Range()
	_, narrow := most.Sub(least).Lsh(2).Int64()
	switch {
	case c.Low.Cmp(c.High) > 0:
	case c.Parity:
		f.addParity(c, hard)
	case c.Linear() && narrow:
		entries := make([]entry, len(c.Monomials))
		for i, monomial := range c.Monomials {
			weight, _ := monomial.Weight.Int64()
			entries[i] = entry{model.NewLiteral(monomial.Literals[0].Variable(), weight > 0), max(weight, -weight)}
		}
		low, _ := c.Low.Sub(least).Int64()
		high, _ := most.Sub(c.High).Int64()
		f.addThreshold(term{negated(entries), high, hard, c.Cost})
		f.addThreshold(term{entries, low, hard, c.Cost})
	default:
		if c.Low != least {
			f.addInequality(c, model.NewInt(1), c.Low, hard)
		}
		if c.High != most {
			f.addInequality(c, model.NewInt(-1), c.High, hard)
		}
	}
}

func (f *form) addParity(c *model.Constraint, hard bool) {
	product := term{hard: hard, weight: c.Cost.Lsh(longestExpanded - 1)}
	for _, monomial := range c.Monomials {
		product.entries = appendEntries(product.entries, monomial.Literals[0].Negated()) // together 1 where the count is even
	}
	if hard {
		product.weight = model.NewInt(1)
	}
	if c.Low.Sign() == 0 {
		product.weight = product.weight.Neg()
	}
	f.add(product)
}

// addThreshold takes over the entries. The weight is not scaled yet.
func (f *form) addThreshold(t term) {
	if t.bound <= 0 || t.total() < t.bound {
		return
	}
	var divisor int64
	for i := range t.entries {
		t.entries[i].coefficient = min(t.entries[i].coefficient, t.bound)
		for rest := t.entries[i].coefficient; rest != 0 && divisor != 1; {
			divisor, rest = rest, divisor%rest
		}
	}
	for i := 0; divisor > 1 && i < len(t.entries); i++ {
		t.entries[i].coefficient /= divisor
	}
	switch t.bound = (t.bound + divisor - 1) / divisor; {
	case t.hard:
		f.rules = append(f.rules, t)
	case t.bound == 1:
		f.addClause(t.entries, t.weight)
	case t.bound == t.total():
		for i := range t.entries {
			t.entries[i] = entry{t.entries[i].literal.Negated(), 1}
		}
		f.addClause(t.entries, t.weight.Neg())
	default:
		t.weight = t.weight.Lsh(longestExpanded)
		f.add(t)
	}
}

func (f *form) addInequality(c *model.Constraint, side, bound model.Int, hard bool) {
	q := inequality{termSum: newTermSum(f.expanded, len(c.Monomials)), hard: hard, cost: c.Cost}
	if len(c.Monomials) > mostExpandedTerms>>longestExpanded {
		q.expanded = 2
	}
	q.addClause(nil, bound.Mul(side).Neg())
	for _, monomial := range c.Monomials {
		q.addClause(negated(appendEntries(nil, monomial.Literals...)), monomial.Weight.Mul(side))
	}
	key := q.keyUnder(func(t *term) term { return *t })
	if place, found := f.byKey[key]; !found {
		f.byKey[key] = len(f.inequalities)
		f.inequalities = append(f.inequalities, q)
	} else if !hard {
		f.inequalities[place].cost = f.inequalities[place].cost.Add(q.cost)
	}
}

// keyUnder returns all that tells the inequality's image from others but its cost.
func (q *inequality) keyUnder(image func(*term) term) string {
	parts := make([]string, 0, len(q.terms)+1)
	q.each(func(_ int, t *term) {
		mapped := image(t)
		parts = append(parts, mapped.key())
	})
	slices.Sort(parts)
	kind := "soft"
	if q.hard {
		kind = "hard"
	}
	return kind + q.constant.String() + ";" + strings.Join(parts, ";")
}
