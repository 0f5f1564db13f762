package constrained

import (
	"cmp"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model/diagram"
)

// settings is a set of settings of some of the problem's own variables, as in a diagram. Most are
// dropped when better ones are found, so they become nodes only when they are offered. Nil is none.
type settings struct {
	literals []literal    // hold in all of them
	parts    [2]*settings // two factors, or the two sides of a decision
	decides  bool
	variable int32
}

// unit is the one setting of no variables.
var unit = &settings{}

// level is settings of one energy. Lists of levels ascend, and an energy may come several times,
// since not every union can be written as a decision.
type level struct {
	energy   int64
	settings *settings
}

// ceiling returns the highest energy at which a component can have more wanted settings, given some that it has.
func (s *search) ceiling(levels []level) int64 {
	if len(levels) == 0 {
		return method.NoThreshold
	}
	ceiling := levels[0].energy + s.problem.Slack
	if s.problem.Lowest > 1 && len(levels) >= s.problem.Lowest {
		objectives := s.problem.Objectives()
		for _, l := range levels {
			objectives.Add(l.energy)
		}
		ceiling, s.work = min(ceiling, objectives.Ceiling()), s.work+100+20*len(levels)
	}
	return ceiling
}

func upTo(levels []level, highest int64) []level {
	end, _ := slices.BinarySearchFunc(levels, highest+1, func(l level, energy int64) int { return cmp.Compare(l.energy, energy) })
	return levels[:end]
}

// wanted drops the levels that others rule out, and stops the search if too many are left.
func (s *search) wanted(levels []level) []level {
	s.work += 60 * len(levels)
	if levels = upTo(levels, s.ceiling(levels)); len(levels) > s.limits.mostLevels {
		s.overflowed = true
		return nil
	}
	return levels
}

// extend adds assigned literals, and their energy, to each level.
func (s *search) extend(levels []level, assigned []literal, energy int64) (extended []level) {
	if len(levels) == 0 {
		return nil
	}
	own := slices.DeleteFunc(slices.Clone(assigned), func(l literal) bool { return l.Variable() >= s.originals })
	for _, l := range levels {
		if len(own) > 0 {
			l.settings = &settings{literals: own, parts: [2]*settings{l.settings, unit}}
		}
		extended = append(extended, level{l.energy + energy, l.settings})
	}
	s.work += 50 + 60*len(levels) + 2*len(assigned)
	return extended
}

// join unites the levels of a variable's two values. If the settings are to name it, equal energies become one level.
func (s *search) join(variable int32, named bool, sides [2][]level) (joined []level) {
	for len(sides[0])+len(sides[1]) > 0 {
		next := level{energy: method.NoThreshold, settings: &settings{decides: true, variable: variable}}
		for _, side := range sides {
			if len(side) > 0 {
				next.energy = min(next.energy, side[0].energy)
			}
		}
		for value, side := range sides {
			if len(side) == 0 || side[0].energy != next.energy {
				continue
			}
			if next.settings.parts[value], sides[value] = side[0].settings, side[1:]; !named {
				next = side[0]
				break
			}
		}
		joined = append(joined, next)
	}
	return s.wanted(joined)
}

// multiply combines the levels of two components, up to an energy.
func (s *search) multiply(first, second []level, highest int64) (products []level) {
	if len(first) == 0 || len(second) == 0 {
		return nil
	}
	highest = min(highest, s.ceiling(first)+second[0].energy, s.ceiling(second)+first[0].energy)
	for _, a := range first {
		for _, b := range upTo(second, highest-a.energy) {
			products = append(products, level{a.energy + b.energy, &settings{parts: [2]*settings{a.settings, b.settings}}})
		}
		if len(products) > 4*s.limits.mostLevels {
			s.overflowed = true
			return nil
		}
	}
	slices.SortStableFunc(products, func(a, b level) int { return cmp.Compare(a.energy, b.energy) })
	return s.wanted(products)
}

// offer hands over a level that covers every variable.
func (s *search) offer(l level, found *method.Collector) {
	builder, nodes := diagram.NewBuilder(s.originals), map[*settings]diagram.Node{nil: diagram.Empty, unit: diagram.Unit}
	var convert func(*settings) diagram.Node
	convert = func(set *settings) diagram.Node {
		node, known := nodes[set]
		if known {
			return node
		}
		if a, b := convert(set.parts[0]), convert(set.parts[1]); set.decides {
			node = builder.Decide(int(set.variable), a, b)
		} else {
			node = builder.Product(a, b)
		}
		for _, l := range set.literals {
			node = builder.Fix(l.Variable(), int(l&1), node)
		}
		nodes[set], s.work = node, s.work+100+40*len(set.literals)
		return node
	}
	s.work += method.OfferSet(found, builder.Build(convert(l.settings)), s.originals, l.energy)
}
