package method

import (
	"fmt"
	"math"
	"slices"

	"fairenum/internal/model"
)

// sumBits bounds the sum of a constraint's absolute weights, which leaves room to add and subtract a few such sums.
const sumBits = 60

// Trigger says in which states a term adds its weight.
type Trigger uint8

// The triggers.
const (
	AllSet      Trigger = iota // a product of bits
	WrongParity                // a parity constraint, or a product of spins
	OutOfRange                 // any other constraint
)

// Term is a product or a constraint. It adds its weight to the states that trigger it.
type Term struct {
	Trigger   Trigger
	Weight    int64   // negative only for AllSet
	Variables []int32 // ascending, each once; a constraint that no state keeps may have none

	// Parity is the number of set variables, modulo 2, that does not trigger WrongParity.
	Parity int

	// A sum of the monomials from Low to High does not trigger OutOfRange. These numbers are the
	// model's own, and the absolute weights add up to less than 2^60.
	Monomials []Monomial
	Low, High int64
}

// Monomial is a weight that counts where all its literals hold.
type Monomial struct {
	Literals []model.Literal // ascending, each variable once; a single one is never negated
	Weight   int64
}

// Energy returns what the term adds to the energy of a state. It reads only the term's variables.
func (t *Term) Energy(state model.State) int64 {
	if t.triggered(state) {
		return t.Weight
	}
	return 0
}

func (t *Term) triggered(state model.State) bool {
	if t.Trigger == OutOfRange {
		var sum int64
		for _, monomial := range t.Monomials {
			if state.HoldsAll(monomial.Literals) {
				sum += monomial.Weight
			}
		}
		return sum < t.Low || sum > t.High
	}
	set := 0
	for _, variable := range t.Variables {
		set += state.Bit(int(variable))
	}
	if t.Trigger == AllSet {
		return set == len(t.Variables)
	}
	return set&1 != t.Parity
}

// TermsAreEven reports whether every term is a parity of an even number of variables, so that flipping all variables changes none.
func (p *Problem) TermsAreEven() bool {
	return !slices.ContainsFunc(p.Terms, func(t Term) bool { return t.Trigger != WrongParity || len(t.Variables)%2 == 1 })
}

// addProducts makes terms of the model's products. One of spins has two values, and a parity tells which.
func (p *Problem) addProducts(weights []int64) {
	for k, weight := range weights {
		t := Term{Trigger: AllSet, Weight: weight, Variables: p.Model.Product(k)}
		if p.Model.Vartype == model.Spin {
			t.Trigger, t.Weight, t.Parity = WrongParity, 2*max(weight, -weight), len(t.Variables)%2
			if weight > 0 {
				t.Parity ^= 1
			}
			p.constant -= t.Weight / 2
		}
		p.Terms = append(p.Terms, t)
	}
}

func (p *Problem) addConstraints(costs []int64) error {
	for c, cost := range costs {
		constraint := &p.Model.Constraints[c]
		t := Term{Trigger: OutOfRange, Weight: cost, Low: 1}
		constraint.EachVariable(func(variable int) { t.Variables = append(t.Variables, int32(variable)) })
		slices.Sort(t.Variables)
		t.Variables = slices.Compact(t.Variables)
		switch least, most := constraint.Range(); {
		case constraint.Parity:
			t.Trigger, t.Parity, t.Low = WrongParity, constraint.Low.Sign(), 0
		case constraint.Low.Cmp(constraint.High) > 0:
			t.Variables = nil
		case most.Sub(least).Big().BitLen() > sumBits:
			return fmt.Errorf("the constraint %q has numbers of more than %d digits", constraint.Name, int(sumBits*math.Log10(2)))
		default:
			t.Low, _ = constraint.Low.Int64()
			t.High, _ = constraint.High.Int64()
			for _, monomial := range constraint.Monomials {
				weight, _ := monomial.Weight.Int64()
				t.Monomials = append(t.Monomials, Monomial{monomial.Literals, weight})
			}
		}
		p.Terms = append(p.Terms, t)
	}
	return nil
}
