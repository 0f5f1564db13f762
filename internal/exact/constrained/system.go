package constrained

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

type literal = model.Literal

// none is the indicator of a rule that defines a product, and can never be broken.
const none = -1

// system is a problem as rules, and an energy with linear terms and couplings. After the problem's
// own variables come those that they determine: one for each product of literals, and for each
// constraint or clause an indicator, which is set exactly where it is broken.
type system struct {
	originals, variables int

	constant   int64
	costs      []int64       // by variable
	neighbours [][]neighbour // by variable
	couplings  int
	floor      int64 // no state is lower

	rules []rule
	uses  [][]use // by variable
	hard  []bool  // by variable: it is the indicator of what must hold

	shift int // bounds count in units of 2^shift
}

type neighbour struct {
	variable, coupling int32
	weight             int64
}

// rule is kept where the sum of its entries lies from low to high, or if it is a parity, equals low modulo 2.
type rule struct {
	entries   []entry // heaviest first
	low, high int64
	indicator int32
	parity    bool
	counting  bool // every weight is 1, and it is no parity
}

type entry struct {
	variable int32
	weight   int64
}

// use is a variable's place in a rule. An indicator's weight is 0.
type use struct {
	rule   int32
	weight int64
}

func abs(weight int64) int64 { return max(weight, -weight) }

// systemBuilder gives equal products one variable.
type systemBuilder struct {
	*system
	products map[string]int32
}

func newSystem(p *method.Problem) *system {
	b := systemBuilder{&system{originals: p.Variables, couplings: len(p.Couplings)}, map[string]int32{}}
	for _, weight := range p.Linear {
		b.addVariable(weight, false)
	}
	for c, penalty := range p.Penalties {
		b.addClause(p.Model.Clause(c), penalty, p.Model.HardClause(c))
	}
	for t := range p.Terms {
		c := t - len(p.Model.ProductEnds)
		b.addTerm(&p.Terms[t], c >= 0 && p.Model.Constraints[c].Hard)
	}
	b.neighbours = make([][]neighbour, b.variables)
	for k, pair := range p.Model.Pairs {
		if weight := p.Couplings[k]; weight != 0 {
			b.neighbours[pair.I] = append(b.neighbours[pair.I], neighbour{pair.J, int32(k), weight})
			b.neighbours[pair.J] = append(b.neighbours[pair.J], neighbour{pair.I, int32(k), weight})
		}
	}
	b.measure(p.Couplings)
	return b.system
}

// measure sets the floor, and the unit of the bounds.
func (s *system) measure(couplings []int64) {
	span := int64(1)
	s.floor = s.constant
	for v, cost := range s.costs {
		if s.floor += min(cost, 0); !s.hard[v] {
			span += abs(cost)
		}
	}
	for _, weight := range couplings {
		s.floor, span = s.floor+min(weight, 0), span+abs(weight)
	}
	s.shift = bits.Len64(uint64(span)) - spanBits
}

func (s *system) addVariable(cost int64, hard bool) int32 {
	s.costs, s.hard, s.uses = append(s.costs, cost), append(s.hard, hard), append(s.uses, nil)
	s.variables++
	return int32(s.variables - 1)
}

func (s *system) addRule(r rule) {
	slices.SortStableFunc(r.entries, func(a, b entry) int { return cmp.Compare(abs(b.weight), abs(a.weight)) })
	r.counting = !r.parity && !slices.ContainsFunc(r.entries, func(e entry) bool { return e.weight != 1 })
	for _, e := range r.entries {
		s.uses[e.variable] = append(s.uses[e.variable], use{int32(len(s.rules)), e.weight})
	}
	if r.indicator != none {
		s.uses[r.indicator] = append(s.uses[r.indicator], use{rule: int32(len(s.rules))})
	}
	s.rules = append(s.rules, r)
}

// addAnyOf adds the rule that one of the literals holds.
func (s *system) addAnyOf(indicator int32, literals ...literal) {
	r := rule{low: 1, indicator: indicator}
	for _, l := range literals {
		if l.Value() {
			r.entries, r.high = append(r.entries, entry{int32(l.Variable()), 1}), r.high+1
		} else {
			r.entries, r.low = append(r.entries, entry{int32(l.Variable()), -1}), r.low-1
		}
	}
	s.addRule(r)
}

func opposites(literals []literal) (negated []literal) {
	for _, l := range literals {
		negated = append(negated, l.Negated())
	}
	return negated
}

// product returns the variable that is set where all the literals hold.
func (b systemBuilder) product(literals []literal) int32 {
	if len(literals) == 1 && literals[0].Value() {
		return int32(literals[0].Variable())
	}
	key := fmt.Sprint(literals)
	if known, found := b.products[key]; found {
		return known
	}
	v := b.addVariable(0, false)
	set := model.NewLiteral(int(v), true)
	for _, l := range literals {
		b.addAnyOf(none, set.Negated(), l)
	}
	b.addAnyOf(none, append(opposites(literals), set)...)
	b.products[key] = v
	return v
}

func (b systemBuilder) addClause(clause []literal, penalty int64, hard bool) {
	switch {
	case len(clause) == 1 && !hard && clause[0].Value():
		b.constant += penalty
		b.costs[clause[0].Variable()] -= penalty
	case penalty < 0 || len(clause) == 1 && !hard:
		violated := b.product(opposites(clause))
		b.costs[violated] += penalty
	case penalty > 0:
		b.addAnyOf(b.addVariable(penalty, hard), clause...)
	}
}

func (b systemBuilder) addTerm(t *method.Term, hard bool) {
	if t.Weight == 0 {
		return
	}
	r := rule{low: t.Low, high: t.High}
	switch t.Trigger {
	case method.AllSet:
		var literals []literal
		for _, v := range t.Variables {
			literals = append(literals, model.NewLiteral(int(v), true))
		}
		product := b.product(literals)
		b.costs[product] += t.Weight
		return
	case method.WrongParity:
		r.parity, r.low = true, int64(t.Parity)
		for _, v := range t.Variables {
			r.entries = append(r.entries, entry{v, 1})
		}
	case method.OutOfRange:
		for _, monomial := range t.Monomials {
			r.entries = append(r.entries, entry{b.product(monomial.Literals), monomial.Weight})
		}
	}
	r.indicator = b.addVariable(t.Weight, hard)
	b.addRule(r)
}
