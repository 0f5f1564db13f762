package model

import (
	"errors"
	"slices"
)

// validate checks what the rest of the program indexes by.
func (m *Model) validate() error {
	n := m.Variables()
	unknown := func(variable int32) bool { return variable < 0 || int(variable) >= n }
	for _, pair := range m.Pairs {
		if pair.I < 0 || pair.I >= pair.J || unknown(pair.J) {
			return errors.New("a coupling names a variable that does not exist")
		}
	}
	for _, literal := range m.Literals {
		if unknown(int32(literal.Variable())) {
			return errors.New("a clause names a variable that does not exist")
		}
	}
	known := !slices.ContainsFunc(m.Factors, unknown)
	for c := range m.Constraints {
		m.Constraints[c].EachVariable(func(variable int) { known = known && !unknown(int32(variable)) })
	}
	switch {
	case !known:
		return errNoSuchVariable
	case !endsFit(m.ClauseEnds, len(m.Literals)):
		return errors.New("a clause ends outside the literals")
	case !endsFit(m.ProductEnds, len(m.Factors)):
		return errors.New("a product ends outside the factors")
	}
	return nil
}

func endsFit(ends []int32, length int) bool {
	return len(ends) == 0 || slices.IsSorted(ends) && ends[0] >= 0 && int(ends[len(ends)-1]) <= length
}
