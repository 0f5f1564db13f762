package model

import (
	"errors"
	"slices"
)

// encodedConstraint is a constraint in the header of a stored model.
type encodedConstraint struct {
	Name     []byte    `json:"name"` // as bytes, since JSON would mend a name that is not UTF-8
	Ends     []int32   `json:"ends"` // of each monomial in Literals
	Literals []Literal `json:"literals"`
	Weights  []Int     `json:"weights"`
	Low      Int       `json:"low"`
	High     Int       `json:"high"`
	Parity   bool      `json:"parity,omitempty"`
	Hard     bool      `json:"hard,omitempty"`
	Cost     Int       `json:"cost"`
}

func encodeConstraints(constraints []Constraint) (encoded []encodedConstraint) {
	for _, c := range constraints {
		e := encodedConstraint{Name: []byte(c.Name), Low: c.Low, High: c.High, Parity: c.Parity, Hard: c.Hard, Cost: c.Cost}
		for _, monomial := range c.Monomials {
			e.Literals, e.Weights = append(e.Literals, monomial.Literals...), append(e.Weights, monomial.Weight)
			e.Ends = append(e.Ends, int32(len(e.Literals)))
		}
		encoded = append(encoded, e)
	}
	return encoded
}

func decodeConstraints(encoded []encodedConstraint) (constraints []Constraint, err error) {
	for _, e := range encoded {
		if len(e.Ends) != len(e.Weights) || !endsFit(e.Ends, len(e.Literals)) {
			return nil, errors.New("a constraint's terms do not fit its literals")
		}
		c, start := Constraint{Name: string(e.Name), Low: e.Low, High: e.High, Parity: e.Parity, Hard: e.Hard, Cost: e.Cost}, int32(0)
		for i, end := range e.Ends {
			c.Monomials, start = append(c.Monomials, Monomial{slices.Clip(e.Literals[start:end]), e.Weights[i]}), end
		}
		constraints = append(constraints, c)
	}
	return constraints, nil
}
