package reduce

import (
	"slices"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// flipped reports whether a variable was last placed as its opposite.
func (s *system) flipped(v int32) bool { return !s.places[v].Value() }

// lifting returns the way from the states of the variables that are left, as they were last placed, to whole states.
func (s *system) lifting(variables []int32) *diagram.Lifting {
	l := &diagram.Lifting{Variables: s.variables, Reduced: len(variables), Base: model.NewState(s.variables), Definitions: s.finalDefinitions()}
	leaders := slices.Clone(variables)
	for _, c := range s.apart {
		leaders = append(leaders, c.variables...)
	}
	numbers := make([]int, s.variables)
	for number, v := range leaders {
		numbers[v] = number
	}
	l.Members = make([][]int32, len(leaders))
	for v := range int32(s.variables) {
		root := s.root(positive(v))
		switch leader := variableOf(root); {
		case int(leader) == s.variables:
			l.Base.Set(int(v), root.Value())
		case s.fates[leader] != fateDefined:
			l.Members[numbers[leader]] = append(l.Members[numbers[leader]], v)
			l.Base.Set(int(v), root.Value() == s.flipped(leader))
		case leader != v:
			l.Definitions = append(l.Definitions, model.Definition{Variable: v, Inputs: []literal{root}, Table: []bool{false, true}})
		}
	}
	if len(s.apart) > 0 {
		b, root, first := diagram.NewBuilder(len(leaders)), diagram.Unit, len(variables)
		for _, c := range s.apart {
			root, first = b.Product(b.Copy(c.settings, first), root), first+len(c.variables)
		}
		l.Apart = b.Build(root)
	}
	return l
}

// finalDefinitions returns the definitions in the order in which they are worked out. One that has come down to a
// constant or a literal is left out, since a diagram can hold those itself.
func (s *system) finalDefinitions() (final []model.Definition) {
	state := model.NewState(s.variables + 1)
	state.Flip(s.variables)
	for _, d := range slices.Backward(s.definitions) {
		var roots []literal
		for i, l := range d.Inputs {
			if d.Inputs[i] = s.root(l); d.Inputs[i].Variable() < s.variables {
				roots = append(roots, d.Inputs[i]|1)
			}
		}
		slices.Sort(roots)
		if roots = slices.Compact(roots); len(roots) > mostInputs {
			final = append(final, s.withoutConstants(d))
			continue
		}
		values := make([]bool, 1<<len(roots))
		for place := range values {
			for i, l := range roots {
				state.Set(l.Variable(), place>>i&1 == 1)
			}
			values[place] = d.Value(state)
		}
		if l, found := s.asLiteral(values, nil, roots); found {
			s.equals[d.Variable] = l
		} else {
			final = append(final, model.Definition{Variable: d.Variable, Inputs: roots, Table: values})
		}
	}
	return final
}

// withoutConstants takes a definition by a sum.
func (s *system) withoutConstants(d model.Definition) model.Definition {
	left := model.Definition{Variable: d.Variable, Low: d.Low, High: d.High}
	for i, l := range d.Inputs {
		if l == s.truth() {
			left.Low, left.High = left.Low-d.Weights[i], left.High-d.Weights[i]
		} else if l != s.truth().Negated() {
			left.Inputs, left.Weights = append(left.Inputs, l), append(left.Weights, d.Weights[i])
		}
	}
	return left
}
