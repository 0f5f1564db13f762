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

// line is settings of one energy, like a line of a spectrum. Lists of lines ascend, and an energy may come several times,
// since not every union can be written as a decision.
type line struct {
	energy   int64
	settings *settings
}

// ceiling returns the highest energy at which a component can have more wanted settings, given some that it has.
func (s *search) ceiling(lines []line) int64 {
	if len(lines) == 0 {
		return method.NoThreshold
	}
	ceiling := lines[0].energy + s.problem.Slack
	if s.problem.Lowest > 1 && len(lines) >= s.problem.Lowest {
		objectives := s.problem.Objectives()
		for _, l := range lines {
			objectives.Add(l.energy)
		}
		ceiling, s.work = min(ceiling, objectives.Ceiling()), s.work+100+20*len(lines)
	}
	return ceiling
}

func upTo(lines []line, highest int64) []line {
	end, _ := slices.BinarySearchFunc(lines, highest+1, func(l line, energy int64) int { return cmp.Compare(l.energy, energy) })
	return lines[:end]
}

// wanted drops the lines that others rule out, and stops the search if too many are left.
func (s *search) wanted(lines []line) []line {
	s.work += 60 * len(lines)
	if lines = upTo(lines, s.ceiling(lines)); len(lines) > s.limits.mostLines {
		s.overflowed = true
		return nil
	}
	return lines
}

// extend adds assigned literals, and their energy, to each line.
func (s *search) extend(lines []line, assigned []literal, energy int64) (extended []line) {
	if len(lines) == 0 {
		return nil
	}
	own := slices.DeleteFunc(slices.Clone(assigned), func(l literal) bool { return l.Variable() >= s.originals })
	for _, l := range lines {
		if len(own) > 0 {
			l.settings = &settings{literals: own, parts: [2]*settings{l.settings, unit}}
		}
		extended = append(extended, line{l.energy + energy, l.settings})
	}
	s.work += 50 + 60*len(lines) + 2*len(assigned)
	return extended
}

// join unites the lines of a variable's two values. If the settings are to name it, equal energies become one line.
func (s *search) join(variable int32, named bool, sides [2][]line) (joined []line) {
	for len(sides[0])+len(sides[1]) > 0 {
		next := line{energy: method.NoThreshold, settings: &settings{decides: true, variable: variable}}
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

// multiply combines the lines of two components, up to an energy.
func (s *search) multiply(first, second []line, highest int64) (products []line) {
	if len(first) == 0 || len(second) == 0 {
		return nil
	}
	highest = min(highest, s.ceiling(first)+second[0].energy, s.ceiling(second)+first[0].energy)
	for _, a := range first {
		for _, b := range upTo(second, highest-a.energy) {
			products = append(products, line{a.energy + b.energy, &settings{parts: [2]*settings{a.settings, b.settings}}})
		}
		if len(products) > 4*s.limits.mostLines {
			s.overflowed = true
			return nil
		}
	}
	slices.SortStableFunc(products, func(a, b line) int { return cmp.Compare(a.energy, b.energy) })
	return s.wanted(products)
}

// offer hands over a line that covers every variable.
func (s *search) offer(l line, found *method.Collector) {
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
