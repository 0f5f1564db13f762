package constrained

import "slices"

const (
	mostGroupsPerVariable = 8
	conflictCost          = 1 << 30 // of two variables that are never both set
)

// group says that so many of the variables at these places are set.
type group struct {
	places []int32
	count  int
}

// matrix writes a component's energy as constant + Σ x_i (fields[i] + Σ pairs[i][j] x_j). Multiplying
// a group's equation by a variable gives an identity along which costs can move without changing the
// energy of any state that keeps the group. They are moved from the pairs to the fields, and from there to
// the constant. That is dual ascent on the first stage of the reformulation-linearisation technique.
type matrix struct {
	variables []int32
	origin    int64 // the assignment's energy when the matrix was made; it covers all that was assigned since
	constant  int64
	fields    []int64
	pairs     []int64 // row by row, with zeros on the diagonal
	rounds    int
	needed    bool // a later branch still needs it
}

func (m *matrix) keep(needed bool) {
	if m != nil {
		m.needed = needed
	}
}

func (m *matrix) row(i int) []int64 { return m.pairs[i*len(m.fields):][:len(m.fields)] }

// groups returns the component's groups, if a matrix suits it.
func (s *search) groups(c *component) (groups []group) {
	if !c.coupled || len(c.variables) > s.limits.matrixVariables || slices.ContainsFunc(c.variables, func(v int32) bool { return s.hard[v] }) {
		return nil
	}
	covers, oneHot, degrees := make([]int, len(c.variables)), false, 0
	cover := func(places []int32) (fits bool) {
		for _, at := range places {
			if covers[at]++; covers[at] > mostGroupsPerVariable {
				return false
			}
		}
		return true
	}
	for _, r := range c.rules {
		if g := (group{count: s.needs(r)}); g.count > 0 {
			g.places = s.freePlaces(r)
			if fits := cover(g.places); fits {
				groups, oneHot = append(groups, g), oneHot || s.rules[r].low == 1
			}
		}
	}
	for _, v := range c.variables {
		degrees += len(s.neighbours[v])
	}
	if sparse := 4*degrees < len(c.variables)*s.originals; sparse && !oneHot {
		return nil
	}
	return groups
}

func (s *search) freePlaces(r int32) []int32 {
	places := make([]int32, 0, s.sums[r].most-s.sums[r].least)
	for _, e := range s.rules[r].entries {
		if s.values[e.variable] == free {
			places = append(places, s.linear.places[e.variable])
		}
	}
	s.work += 40 + 3*len(s.rules[r].entries)
	return places
}

// matrixFor returns a component's matrix, from that of the one above if there is one.
func (s *search) matrixFor(c *component, above *matrix) *matrix {
	n := len(c.variables)
	m := &matrix{variables: c.variables, origin: s.energy, fields: make([]int64, n)}
	if s.work += 200 + n*n; above == nil || above.needed {
		m.pairs = make([]int64, n*n)
	} else {
		m.pairs = above.pairs[:n*n]
	}
	if above != nil {
		m.inherit(above, s.values)
		return m
	}
	for i, v := range c.variables {
		m.fields[i] = min(s.units(s.fields[v]), mostCost)
		for _, other := range s.neighbours[v] {
			if other.variable > v && s.values[other.variable] == free {
				m.row(i)[s.linear.places[other.variable]] = s.units(other.weight)
			}
		}
	}
	for _, r := range c.rules {
		if s.rules[r].counting && s.indication(r) == 0 && s.rules[r].high-s.sums[r].least == 1 {
			places := s.freePlaces(r)
			for k, i := range places {
				for _, j := range places[:k] {
					m.row(int(i))[j], m.row(int(j))[i] = conflictCost, conflictCost
				}
			}
			s.work += len(places) * len(places)
		}
	}
	return m
}

// inherit puts the values of the assigned variables into a matrix, which may share its memory.
func (m *matrix) inherit(above *matrix, values []int8) {
	var kept, set []int
	for i, v := range above.variables {
		switch values[v] {
		case free:
			kept = append(kept, i)
		case 1:
			set = append(set, i)
		}
	}
	m.origin, m.constant, m.rounds = above.origin, above.constant, above.rounds
	for _, i := range set {
		m.constant += above.fields[i]
		for _, j := range set {
			m.constant += above.row(i)[j]
		}
	}
	for at, i := range kept {
		m.fields[at] = above.fields[i]
		for _, j := range set {
			m.fields[at] += above.row(i)[j] + above.row(j)[i]
		}
	}
	for at, i := range kept {
		from, to := above.row(i), m.row(at)
		for k, j := range kept {
			to[k] = from[j]
		}
	}
}
