package model

import "slices"

// Definition works out a variable from others, by a table or by a sum.
type Definition struct {
	Variable int32     `json:"variable"`
	Inputs   []Literal `json:"inputs"`

	// Table has the value for each setting of the inputs. Bit i of its place says whether input i holds.
	Table []bool `json:"table,omitempty"`

	// Without a table, the variable is set where the weights of the inputs that hold add up to less than Low or more than High.
	Weights []int64 `json:"weights,omitempty"`
	Low     int64   `json:"low,omitempty"`
	High    int64   `json:"high,omitempty"`
}

// Value returns whether the variable is to be set in s.
func (d *Definition) Value(s State) bool {
	var sum int64
	for i, l := range d.Inputs {
		if holds := int64(s.Bit(l.Variable()) ^ int(l&1^1)); d.Table != nil {
			sum |= holds << i
		} else {
			sum += holds * d.Weights[i]
		}
	}
	if d.Table != nil {
		return d.Table[sum]
	}
	return sum < d.Low || sum > d.High
}

// Fits reports whether the definition can be worked out in a state of so many variables.
func (d *Definition) Fits(variables int) bool {
	unknown := func(l Literal) bool { return l < 0 || l.Variable() >= variables }
	complete := d.Table == nil && len(d.Weights) == len(d.Inputs) || len(d.Inputs) < 32 && len(d.Table) == 1<<len(d.Inputs)
	return complete && d.Variable >= 0 && int(d.Variable) < variables && !slices.ContainsFunc(d.Inputs, unknown)
}

// Define works out the definitions in their order.
func (s State) Define(definitions []Definition) {
	for i := range definitions {
		s.Set(int(definitions[i].Variable), definitions[i].Value(s))
	}
}
