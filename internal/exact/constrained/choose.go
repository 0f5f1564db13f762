package constrained

import (
	"math"

	"fairenum/internal/model"
)

// choose returns the next decision in a component whose bound leaves so much room. Whether a hard
// rule is broken comes first, so that it propagates, and then come the shown variables.
func (s *search) choose(c *component, room int64) step {
	for _, v := range c.variables {
		if s.hard[v] {
			return step{model.NewLiteral(int(v), false), true, 2}
		}
	}
	if best, found := s.chooseInGroup(c, room); found {
		return best
	}
	v := s.mostInvolved(c)
	return step{model.NewLiteral(int(v), s.linear.reduced[v] < 0), true, 2}
}

func (s *search) eligible(c *component, v int32) bool {
	return s.values[v] == free && (s.shows(v) || c.hidden && int(v) < s.originals)
}

// needs returns how many more of a rule's variables must be set, if that is all that it says, or else 0.
func (s *search) needs(r int32) int {
	if rule := &s.rules[r]; rule.counting && rule.low == rule.high && s.indication(r) == 0 {
		return int(rule.low - s.sums[r].least)
	}
	return 0
}

// chooseInGroup sets the cheapest variable of the one-hot group that leaves the least to search, or has often failed.
func (s *search) chooseInGroup(c *component, room int64) (best step, found bool) {
	least := math.Inf(1)
	for _, r := range c.rules {
		if s.needs(r) != 1 {
			continue
		}
		cheapest, largest, total := int32(none), 0.0, 0.0
		for _, e := range s.rules[r].entries {
			if !s.eligible(c, e.variable) {
				continue
			}
			size := relativeSize(s.linear.reduced[e.variable], room)
			if total += size; cheapest == none || s.linear.reduced[e.variable] < s.linear.reduced[cheapest] {
				cheapest, largest = e.variable, size
			}
		}
		s.work += 10 + 4*len(s.rules[r].entries)
		if score := total / math.Sqrt(float64(1+s.conflicts[r])); cheapest != none && score < least {
			least, found = score, true
			best = step{model.NewLiteral(int(cheapest), true), true, max(2, int32(total/largest+0.5))}
		}
	}
	return best, found
}

// relativeSize guesses how the search shrinks when a reduced cost takes some of the room. It is the eighth
// power of the share that is left, which fits tours and assignments, and is above 0.
func relativeSize(reduced, room int64) float64 {
	size := float64(room+1-max(0, reduced)) / float64(room+1)
	for range 3 {
		size = float64(size * size)
	}
	return size
}

// mostInvolved returns the variable with the greatest share in the rules and couplings. Of equals it
// is the lowest, so that different branches arrive at the same components.
func (s *search) mostInvolved(c *component) int32 {
	var couplings, top float64
	if c.coupled {
		lowest, highest := s.plainRange(c)
		couplings = float64(len(c.variables)) / float64(highest-lowest+1)
	}
	best := c.variables[0]
	for _, v := range c.variables {
		if !s.eligible(c, v) {
			continue
		}
		var coupled int64
		for _, n := range s.neighbours[v] {
			if s.values[n.variable] == free {
				coupled += abs(n.weight)
			}
		}
		score := 1 + float64(couplings*float64(coupled))
		for _, u := range s.uses[v] {
			if kept, broken := s.outcome(u.rule); !kept && !broken {
				score += float64(abs(u.weight)) * float64(1+s.conflicts[u.rule]) / float64(s.sums[u.rule].most-s.sums[u.rule].least)
			}
		}
		if s.work += 5 + len(s.neighbours[v]) + 6*len(s.uses[v]); score > top {
			best, top = v, score
		}
	}
	return best
}
