package model

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// Summand is a coefficient that counts where all its literals hold. Without any, it is a constant.
type Summand struct {
	Literals    []Literal
	Coefficient Decimal
}

// Condition is a constraint as a file gives it: Low ≤ Σ Summands ≤ High.
type Condition struct {
	Name      string
	Summands  []Summand
	Low, High *Decimal // nil is no bound
	Cost      *Decimal // of breaking it; nil makes it hard
}

// AddConstraint adds a condition, unless it plainly holds in every state. The builder keeps none of its memory.
func (b *Builder) AddConstraint(condition Condition) error {
	var digits span
	for _, bound := range []*Decimal{condition.Low, condition.High} {
		if bound != nil {
			if err := digits.include(*bound); err != nil {
				return err
			}
		}
	}
	for _, summand := range condition.Summands {
		if err := digits.include(summand.Coefficient); err != nil {
			return err
		}
	}
	c := Constraint{Name: condition.Name}
	constant := c.sumMonomials(condition.Summands, digits.low)
	least, most := c.Range()
	c.Low, c.High = least, most
	if condition.Low != nil {
		c.Low = Higher(least, condition.Low.scaled(digits.low).Sub(constant))
	}
	if condition.High != nil {
		c.High = Lower(most, condition.High.scaled(digits.low).Sub(constant))
	}
	if c.Low == least && c.High == most {
		return nil
	}
	c.reduce()
	return b.addConstraint(c, condition.Cost)
}

// AddParity adds the constraint that an odd number of the literals hold. A nil cost makes it hard.
func (b *Builder) AddParity(name string, literals []Literal, cost *Decimal) error {
	if b.literalPairs += len(literals) * len(literals); b.literalPairs > MaxLiteralPairs {
		return fmt.Errorf("the parities are too long: their squared lengths add up to more than %d", MaxLiteralPairs)
	}
	variables, odd := make([]int32, len(literals)), int64(1)
	for i, literal := range literals {
		if variables[i] = int32(literal.Variable()); !literal.Value() {
			odd ^= 1
		}
	}
	c := Constraint{Name: name, Parity: true, Low: NewInt(odd), High: NewInt(odd)}
	for _, variable := range cancelPairs(variables) {
		c.Monomials = append(c.Monomials, Monomial{[]Literal{NewLiteral(int(variable), true)}, NewInt(1)})
	}
	if len(c.Monomials) == 0 && odd == 0 {
		return nil
	}
	return b.addConstraint(c, cost)
}

func (b *Builder) addConstraint(c Constraint, cost *Decimal) error {
	var weight Decimal
	if c.Hard = cost == nil; !c.Hard {
		if weight = *cost; weight.Sign() < 0 {
			return errors.New("the cost of a constraint must not be negative")
		} else if weight.Sign() == 0 {
			return nil
		}
	}
	if err := b.span.include(weight); err != nil {
		return err
	}
	c.EachVariable(func(int) { b.constraintLiterals++ })
	if b.constraintLiterals++; b.constraintLiterals > MaxConstraintLiterals {
		return ErrTooManyConstraints
	}
	b.constraints = append(b.constraints, c)
	b.constraintCosts.Add(weight)
	return nil
}

// sumMonomials sets the monomials, in units of 10^exponent, and returns the constant that is left.
func (c *Constraint) sumMonomials(summands []Summand, exponent int) (constant Int) {
	const fewMonomials = 1 << 16
	monomials := make([]Monomial, 0, min(len(summands), fewMonomials))
	for i, summand := range summands {
		if len(monomials) == cap(monomials) { // a term that is repeated millions of times must not take room for each
			monomials = mergeMonomials(monomials)
			monomials = slices.Grow(monomials, min(len(summands)-i, 7*len(monomials)))
		}
		literals, weight := slices.Compact(slices.Sorted(slices.Values(summand.Literals))), summand.Coefficient.scaled(exponent)
		switch {
		case hasOpposites(literals):
		case len(literals) == 0:
			constant = constant.Add(weight)
		case len(literals) == 1 && !literals[0].Value():
			constant, literals[0] = constant.Add(weight), literals[0].Negated()
			monomials = append(monomials, Monomial{literals, weight.Neg()})
		default:
			monomials = append(monomials, Monomial{literals, weight})
		}
	}
	c.Monomials = mergeMonomials(monomials)
	return constant
}

// mergeMonomials sorts the monomials, sums those with the same literals, and drops those that cancel.
func mergeMonomials(monomials []Monomial) []Monomial {
	sortMonomials(monomials)
	merged := monomials[:0]
	for _, monomial := range monomials {
		if last := len(merged) - 1; last >= 0 && slices.Equal(merged[last].Literals, monomial.Literals) {
			merged[last].Weight = merged[last].Weight.Add(monomial.Weight)
		} else {
			merged = append(merged, monomial)
		}
	}
	return slices.DeleteFunc(merged, func(monomial Monomial) bool { return monomial.Weight.Sign() == 0 })
}

func sortMonomials(monomials []Monomial) {
	slices.SortFunc(monomials, func(a, b Monomial) int {
		return cmp.Or(cmp.Compare(len(a.Literals), len(b.Literals)), slices.Compare(a.Literals, b.Literals))
	})
}

// reduce divides by the weights' common divisor and makes the first weight positive, so that equal constraints look alike.
func (c *Constraint) reduce() {
	if len(c.Monomials) == 0 {
		c.Low, c.High = NewInt(1), Int{}
		return
	}
	divisor := new(big.Int)
	for _, monomial := range c.Monomials {
		if divisor.GCD(nil, nil, divisor, monomial.Weight.Big()); divisor.BitLen() == 1 {
			break
		}
	}
	floor := func(value Int) Int {
		quotient, _ := intFromBig(new(big.Int).Div(value.Big(), divisor))
		return quotient
	}
	c.Low, c.High = floor(c.Low.Neg()).Neg(), floor(c.High)
	factor, _ := intFromBig(divisor)
	if c.Monomials[0].Weight.Sign() < 0 {
		factor, c.Low, c.High = factor.Neg(), c.High.Neg(), c.Low.Neg()
	}
	for i := range c.Monomials {
		c.Monomials[i].Weight, _ = c.Monomials[i].Weight.Divide(factor)
	}
}

// renumber moves variable i to places[i].
func (c *Constraint) renumber(places []int32) {
	for _, monomial := range c.Monomials {
		renumberLiterals(monomial.Literals, places)
	}
	if sortMonomials(c.Monomials); !c.Parity {
		c.reduce()
	}
}

func renumberLiterals(literals []Literal, places []int32) {
	for i, literal := range literals {
		literals[i] = NewLiteral(int(places[literal.Variable()]), literal.Value())
	}
	slices.Sort(literals)
}
