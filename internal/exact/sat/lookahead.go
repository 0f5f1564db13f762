package sat

import (
	"cmp"
	"slices"
)

// lookAheadCandidates is how many of the most active variables are tried both ways.
const lookAheadCandidates = 40

// lookAhead returns a literal that is not on the path, and simplifies the formula much both if it
// holds and if it fails. The path must be assumed. It finds none only if the path has every variable.
func (s *search) lookAhead(steps path) (best literal, found bool) {
	var candidates []int32
	for v := range int32(s.originals) {
		if s.values[positive(v)] == unassigned {
			candidates = append(candidates, v)
		}
	}
	if len(candidates) == 0 {
		return offPathLiteral(steps, s.originals)
	}
	slices.SortFunc(candidates, func(a, b int32) int {
		return cmp.Or(cmp.Compare(s.order.activity[b], s.order.activity[a]), cmp.Compare(a, b))
	})
	s.work += 100 * len(candidates)
	best = positive(candidates[0])
	var top float64
	for _, v := range candidates[:min(len(candidates), lookAheadCandidates)] {
		l := positive(v)
		ifSet, ifClear := s.simplification(l), s.simplification(l^1)
		if score := float64(ifSet) * float64(ifClear); score > top {
			if best, top = l, score; ifClear > ifSet {
				best ^= 1
			}
		}
	}
	return best, true
}

// simplification measures what a literal assigns and shortens. One that fails at once would not halve anything, and gets 0.
func (s *search) simplification(l literal) (total int) {
	first := len(s.trail)
	defer s.retract()
	if !s.assume(l) {
		return 0
	}
	for _, assigned := range s.trail[first:] {
		total += 4
		for _, c := range s.occurring.at(int32(assigned ^ 1)) {
			clause := s.long.at(c)
			if left := s.unassignedIn(clause); left > 0 {
				total += 256 >> min(2*left, 8)
			}
			s.work += 8 + 2*len(clause)
		}
	}
	return total
}

func offPathLiteral(steps path, variables int) (l literal, found bool) {
	for v := range variables {
		if !slices.ContainsFunc(steps, func(s step) bool { return s.literal.Variable() == v }) {
			return positive(int32(v)), true
		}
	}
	return 0, false
}
