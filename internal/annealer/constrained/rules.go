package constrained

import (
	"math"
	"math/big"

	"fairenum/internal/model"
)

// sumBits is what a rule's sum may fill of an int64. Wider weights are rounded, and the bounds widened to match.
const sumBits = 60

// rule costs something where a weighted sum of bits and conjunctions lies outside its bounds.
type rule struct {
	start     int64 // the sum when all bits are clear
	low, high int64
	mask      int64 // 1 for a parity, and otherwise all ones

	hard      bool
	cost      float64 // of breaking a soft rule; it may be negative
	worth     float64 // the penalty at which a hard rule starts
	perUnit   float64 // one over the mean size of its weights; 0 where distance tells nothing
	variables []int32
}

// addend is what setting a bit adds to a rule's sum.
type addend struct {
	rule   int32
	weight int64
}

// factor is a bit's part in a conjunction.
type factor struct {
	conjunction int32
	wanted      uint8
}

// conjunction adds its weight to a rule's sum where all its factors have the wanted bits.
type conjunction struct {
	addend
	unmet int32 // factors, when all bits are clear
}

// exchangeSet is the variables of a rule that belong to no group. Two of them can often flip together and keep the rule.
type exchangeSet struct {
	variables []int32
	negative  []uint8 // 1 where the weight is
}

// ruleSet is all that a model has beside its linear terms, couplings and groups.
type ruleSet struct {
	rules        []rule
	conjunctions []conjunction
	addends      [][]addend // by variable
	factors      [][]factor // by variable
	rounded      []roundedRule
	exactAddends [][]exactAddend // by variable
	exchangeSets []exchangeSet
	exchangeable int // variables in those sets
}

func newRuleSet(m *model.Model, inverted, inGroup []bool) ruleSet {
	n := len(inverted)
	b := ruleBuilder{ruleSet{addends: make([][]addend, n), factors: make([][]factor, n), exactAddends: make([][]exactAddend, n)}, inverted}
	for c := range m.ClauseEnds {
		b.begin(rule{low: 1, high: int64(len(m.Clause(c))), mask: -1, hard: m.HardClause(c), cost: m.Penalties.Float(c)})
		for _, literal := range m.Clause(c) {
			b.add(1, literal)
		}
	}
	for k := range m.ProductEnds {
		order, weight := int64(len(m.Product(k))), m.ProductWeights.Float(k)
		if m.Vartype == model.Spin { // the product is −1 where an odd number of spins are down
			b.begin(rule{low: 1, high: 1, mask: 1, cost: 2 * weight})
		} else {
			b.begin(rule{low: 1, high: order, mask: -1, cost: weight})
		}
		for _, v := range m.Product(k) {
			b.add(1, model.NewLiteral(int(v), false))
		}
	}
	for c := range m.Constraints {
		if constraint := &m.Constraints[c]; !inGroup[c] && constraint.Low.Cmp(constraint.High) <= 0 {
			b.addConstraint(constraint)
		}
	}
	return b.ruleSet
}

type ruleBuilder struct {
	ruleSet
	inverted []bool
}

func (b *ruleBuilder) begin(r rule) { b.rules = append(b.rules, r) }

// add gives the latest rule a weight that counts where all the literals hold.
func (b *ruleBuilder) add(weight int64, literals ...model.Literal) {
	place := int32(len(b.rules) - 1)
	r, all := &b.rules[place], conjunction{addend: addend{place, weight}}
	for _, literal := range literals {
		v, f := literal.Variable(), factor{conjunction: int32(len(b.conjunctions))}
		if literal.Value() != b.inverted[v] {
			f.wanted = 1
		}
		r.variables, all.unmet = append(r.variables, int32(v)), all.unmet+int32(f.wanted)
		if len(literals) > 1 {
			b.factors[v] = append(b.factors[v], f)
		} else {
			b.addends[v] = append(b.addends[v], addend{place, weight * (2*int64(f.wanted) - 1)})
		}
	}
	if all.unmet == 0 {
		r.start += weight
	}
	if len(literals) > 1 {
		b.conjunctions = append(b.conjunctions, all)
	}
}

func (b *ruleBuilder) addConstraint(c *model.Constraint) {
	least, most := c.Range()
	dropped := uint(max(0, most.Sub(least).Big().BitLen()-sumBits))
	narrow := func(value model.Int) int64 {
		if small, fits := value.Int64(); fits {
			return small >> dropped
		}
		return new(big.Int).Rsh(value.Big(), dropped).Int64()
	}
	r := rule{low: narrow(c.Low), high: narrow(c.High), mask: 1, hard: c.Hard, cost: c.Cost.Float()}
	if !c.Parity {
		r.mask, r.perUnit = -1, float64(len(c.Monomials))/math.Max(1, float64(narrow(most.Sub(least))))
	}
	if dropped > 0 {
		r.low -= int64(len(c.Monomials))
		b.rounded = append(b.rounded, roundedRule{rule: int32(len(b.rules)), constraint: c})
	}
	b.begin(r)
	for i, monomial := range c.Monomials {
		b.add(narrow(monomial.Weight), monomial.Literals...)
		if dropped > 0 {
			b.addExact(&c.Monomials[i])
		}
	}
}

// addExact gives the latest rounded rule the monomial that was just added.
func (b *ruleBuilder) addExact(monomial *model.Monomial) {
	place, holdsAtStart := int32(len(b.rounded)-1), true
	for _, literal := range monomial.Literals {
		v, a := literal.Variable(), exactAddend{factor{conjunction: noConjunction}, place, &monomial.Weight}
		if len(monomial.Literals) > 1 {
			a.conjunction = int32(len(b.conjunctions) - 1)
		}
		if literal.Value() != b.inverted[v] {
			a.wanted, holdsAtStart = 1, false
		}
		b.exactAddends[v] = append(b.exactAddends[v], a)
	}
	if holdsAtStart {
		b.rounded[place].start = b.rounded[place].start.Add(monomial.Weight)
	}
}

// findExchanges lists, for each rule but a soft clause or product, the variables that may be exchanged.
func (s *ruleSet) findExchanges(free func(v int32) bool) {
	sets := make([]exchangeSet, len(s.rules))
	for v, addends := range s.addends {
		for _, a := range addends {
			if r, set := &s.rules[a.rule], &sets[a.rule]; (r.hard || r.perUnit > 0) && free(int32(v)) {
				set.variables, set.negative = append(set.variables, int32(v)), append(set.negative, uint8(uint64(a.weight)>>63))
			}
		}
	}
	seen := make([]bool, len(s.addends))
	for _, set := range sets {
		if len(set.variables) < 2 || !ruleExchanges.On() {
			continue
		}
		s.exchangeSets = append(s.exchangeSets, set)
		for _, v := range set.variables {
			if !seen[v] {
				seen[v] = true
				s.exchangeable++
			}
		}
	}
}
