package constrained

import "fairenum/internal/model"

// Bounds count in whole units of their own, and round every weight down, so they need no margin.
// These sizes keep all their sums within an int64.
const (
	spanBits = 28      // of the objective's absolute weights together
	mostCost = 1 << 31 // to which a hard rule's cost is cut
	mostRoom = 1 << 61
)

// outlook is what a bound says about a component. The reduced costs are in the linear bound.
type outlook struct {
	room   int64   // between the bound and the highest wanted energy, in the bound's units
	matrix *matrix // for the components below, or nil
}

// units converts an energy, rounding down.
func (s *system) units(energy int64) int64 {
	if s.shift >= 0 {
		return energy >> s.shift
	}
	most := int64(mostRoom) >> -s.shift
	return max(-most, min(energy, most)) << -s.shift
}

// bound bounds a component's energy. It may use up the matrix, which is that of the component above, or nil.
func (s *search) bound(c *component, highest int64, m *matrix) outlook {
	if c.costless && !s.linear.triesCostless() || len(c.variables) == 0 {
		for _, v := range c.variables {
			s.linear.reduced[v] = 0
		}
		return outlook{room: s.units(highest)}
	}
	for at, v := range c.variables {
		s.linear.places[v] = int32(at)
	}
	if len(c.variables) > s.linear.largest {
		defer func() { s.linear.largest = len(c.variables) }()
		// Costs would only hide that the rules conflict.
		if !c.costless && s.raiseLinear(c, make([]int64, len(c.variables)), 0, true) < 0 {
			return outlook{room: -1}
		}
		clear(s.linear.multipliers)
	}
	if groups := s.groups(c); len(groups) > 0 {
		if m = s.matrixFor(c, m); m != nil {
			limit := s.units(highest + (s.energy - m.origin))
			if costs, sound := m.raise(groups, limit, s.report); sound {
				return outlook{s.raiseLinear(c, costs, limit-m.constant, len(groups) < len(c.rules)), m}
			}
		}
	}
	return outlook{room: s.raiseLinear(c, nil, s.units(highest), true)}
}

// forced returns the literals whose opposites would take more than the room.
func (s *search) forced(c *component, room int64) (literals []literal) {
	for _, v := range c.variables {
		if reduced := s.linear.reduced[v]; abs(reduced) > room {
			literals = append(literals, model.NewLiteral(int(v), reduced < 0))
		}
	}
	return literals
}
