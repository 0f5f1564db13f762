package frontier

import (
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// A setting is a word with one bit for each variable of the frontier.
const wordBits = 64

// term adds its weight where the weights of its patterns that hold add up to a number outside its bounds.
type term struct {
	variables []int32
	monomials []method.Monomial
	low, high int64
	parity    bool // of that number, only the last bit counts
	weight    int64
}

// termsOf writes every term of a problem in that one way.
func termsOf(p *method.Problem) (terms []term) {
	product := func(weight int64, literals ...model.Literal) {
		t := term{monomials: []method.Monomial{{Literals: literals, Weight: 1}}, weight: weight}
		for _, l := range literals {
			t.variables = append(t.variables, int32(l.Variable()))
		}
		terms = append(terms, t)
	}
	set := func(variables ...int32) (literals []model.Literal) {
		for _, v := range variables {
			literals = append(literals, model.NewLiteral(int(v), true))
		}
		return literals
	}
	for v, weight := range p.Linear {
		product(weight, set(int32(v))...)
	}
	for k, pair := range p.Model.Pairs {
		product(p.Couplings[k], set(pair.I, pair.J)...)
	}
	for c, penalty := range p.Penalties {
		violated := slices.Clone(p.Model.Clause(c))
		for i, l := range violated {
			violated[i] = l.Negated()
		}
		product(penalty, violated...)
	}
	for _, t := range p.Terms {
		switch t.Trigger {
		case method.AllSet:
			product(t.Weight, set(t.Variables...)...)
		case method.OutOfRange:
			if broken, is := onlyBreach(&t); is {
				product(t.Weight, broken...)
				continue
			}
			terms = append(terms, term{t.Variables, t.Monomials, t.Low, t.High, false, t.Weight})
		case method.WrongParity:
			counted := term{t.Variables, nil, int64(t.Parity), int64(t.Parity), true, t.Weight}
			for _, v := range t.Variables {
				counted.monomials = append(counted.monomials, method.Monomial{Literals: set(v), Weight: 1})
			}
			terms = append(terms, counted)
		}
	}
	return slices.DeleteFunc(terms, func(t term) bool { return t.weight == 0 })
}

// onlyBreach returns the literals of the one setting that breaks a constraint, if it is a clause.
func onlyBreach(t *method.Term) (literals []model.Literal, is bool) {
	var least, most int64
	for _, m := range t.Monomials {
		if least, most = least+min(m.Weight, 0), most+max(m.Weight, 0); len(m.Literals) > 1 || m.Weight != 1 && m.Weight != -1 {
			return nil, false
		}
	}
	for _, m := range t.Monomials {
		literals = append(literals, model.NewLiteral(m.Literals[0].Variable(), m.Weight > 0 == (t.Low == least)))
	}
	return literals, len(literals) > 0 && (t.Low == least && t.High == most-1 || t.Low == least+1 && t.High == most)
}

// pattern is a monomial on the bits of a setting.
type pattern struct {
	mask, bits uint64
	weight     int64
}

// check is a term on the bits of a setting. One whose variables have not all come has bounds that allow for any values of the rest.
type check struct {
	patterns  []pattern
	low, high int64
	parity    bool
	weight    int64
}

// charge returns what some checks add to the energy of a setting.
func charge(checks []check, setting uint64) (energy int64) {
	for i := range checks {
		c, sum := &checks[i], int64(0)
		for _, p := range c.patterns {
			if setting&p.mask == p.bits {
				sum += p.weight
			}
		}
		if c.parity {
			sum &= 1
		}
		if sum < c.low || sum > c.high {
			energy += c.weight
		}
	}
	return energy
}
