package model

import (
	"fmt"
	"slices"
)

// product is a term of any order, as it was added.
type product struct {
	variables   []int32
	coefficient Decimal
}

// AddProduct adds a term of any order. A variable that is given twice cancels in a model of spins,
// and counts once in a model of bits. The builder keeps none of the slice's memory.
func (b *Builder) AddProduct(variables []int32, coefficient Decimal) error {
	if b.factors += len(variables) + 1; b.factors > MaxTerms {
		return ErrTooManyTerms
	}
	if b.literalPairs += len(variables) * len(variables); b.literalPairs > MaxLiteralPairs {
		return fmt.Errorf("the terms are too long: their squared orders add up to more than %d", MaxLiteralPairs)
	}
	if len(variables) > 0 && slices.Min(variables) < 0 {
		return errNoSuchVariable
	}
	b.products = append(b.products, product{slices.Clone(variables), coefficient})
	return b.span.include(coefficient)
}

// cancelPairs sorts the variables, and leaves those that occur an odd number of times.
func cancelPairs(variables []int32) []int32 {
	slices.Sort(variables)
	left := variables[:0]
	for _, variable := range variables {
		if last := len(left) - 1; last >= 0 && left[last] == variable {
			left = left[:last]
		} else {
			left = append(left, variable)
		}
	}
	return left
}

// simplifyProducts removes repeated variables, and moves what then has an order below three to the other terms.
func (b *Builder) simplifyProducts(vartype Vartype) (err error) {
	kept := b.products[:0]
	for _, p := range b.products {
		if vartype == Spin {
			p.variables = cancelPairs(p.variables)
		} else {
			slices.Sort(p.variables)
			p.variables = slices.Compact(p.variables)
		}
		switch order := len(p.variables); {
		case order == 0:
			err = b.AddOffset(p.coefficient)
		case order <= 2:
			err = b.AddTerm(int(p.variables[0]), int(p.variables[order-1]), p.coefficient)
		default:
			kept = append(kept, p)
		}
		if err != nil {
			return err
		}
	}
	b.products = kept
	return nil
}

func (b *Builder) sumProducts(m *Model) {
	products := b.products
	slices.SortFunc(products, func(p, q product) int { return slices.Compare(p.variables, q.variables) })
	m.ProductWeights = newWeights(len(products))
	for k := 0; k < len(products); {
		variables, sum := products[k].variables, products[k].coefficient.scaled(m.Exponent)
		for k++; k < len(products) && slices.Equal(products[k].variables, variables); k++ {
			sum = sum.Add(products[k].coefficient.scaled(m.Exponent))
			b.Duplicates++
		}
		if m.Maximize {
			sum = sum.Neg()
		}
		if sum.Sign() != 0 {
			m.ProductWeights.set(len(m.ProductEnds), sum)
			m.Factors = append(m.Factors, variables...)
			m.ProductEnds = append(m.ProductEnds, int32(len(m.Factors)))
		}
	}
	m.ProductWeights.truncate(len(m.ProductEnds))
}

// Product returns the variables of product k.
func (m *Model) Product(k int) []int32 {
	if k == 0 {
		return m.Factors[:m.ProductEnds[0]]
	}
	return m.Factors[m.ProductEnds[k-1]:m.ProductEnds[k]]
}

// ProductValue returns what product k is in s, before its weight: ±1 for spins, and 0 or 1 for bits.
func (m *Model) ProductValue(k int, s State) int64 {
	value, values := int64(1), m.Values()
	for _, variable := range m.Product(k) {
		value *= values[s.Bit(int(variable))]
	}
	return value
}
