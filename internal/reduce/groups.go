package reduce

import "slices"

// findGroups writes one row for each hard clause whose literals all conflict, if such groups hold half of the variables.
func (s *system) findGroups() {
	conflicts := map[[2]literal]*term{}
	for _, t := range s.terms {
		if t.isHardClause() && len(t.literals) == 2 {
			conflicts[[2]literal(t.literals)] = t
		}
	}
	var groups, replaced []*term
	for _, t := range s.terms {
		if !t.isHardClause() || len(t.literals) < 3 || s.steps > s.mostSteps {
			continue
		}
		members, parts := negated(t.literals), []*term{t}
		for i := 0; i < len(members) && !slices.Contains(parts[len(parts)-max(i-1, 0):], nil); i++ {
			for _, earlier := range members[:i] {
				parts = append(parts, conflicts[[2]literal{earlier, members[i]}])
			}
		}
		if s.steps += 8 * len(parts); !slices.Contains(parts, nil) {
			groups, replaced = append(groups, &term{shape: row, hard: true, literals: members, sum: counting(members, 1, 1)}), append(replaced, parts...)
		}
	}
	if variables, _ := s.left(); len(groups) == 0 || 2*entries(groups) < len(variables) || !respelling.On() {
		return
	}
	for _, t := range replaced {
		s.remove(t)
	}
	for _, t := range groups {
		s.add(t)
	}
	s.foundGroups = true
	s.changes++
}

// isGroup reports whether a term is a row that fixes how many of its variables are set. Samplers and proofs make much of those.
func (t *term) isGroup() bool {
	return t.shape == row && t.hard && t.sum.low == t.sum.high &&
		!slices.ContainsFunc(t.sum.monomials, func(m monomial) bool { return len(m.literals) > 1 || m.weight != 1 && m.weight != -1 })
}
