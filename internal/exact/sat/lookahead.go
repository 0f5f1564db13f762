package sat

import (
	"cmp"
	"math"
	"slices"
)

// lookAheadCandidates is how many of the most active variables are tried both ways.
const lookAheadCandidates = 20

// attempt is solve with a limit on conflicts. If that leaves it unsettled, it returns a literal that halves the work.
func (s *search) attempt(scope []int32) (result verdict, half literal) {
	result = s.solve(scope, s.witness, max(s.limits.conflicts, s.limits.firstConflicts-int(s.conflicts)))
	if result != unsettled {
		return result, 0
	}
	if !s.effort.local() {
		if half, found := s.lookAhead(scope); found {
			return unsettled, half
		}
	}
	return s.solve(scope, s.witness, math.MaxInt), 0
}

// solveByHalves is solve for a search that leaves no steps on the path.
func (s *search) solveByHalves(scope []int32) verdict {
	result, half := s.attempt(scope)
	if result != unsettled {
		return result
	}
	for _, side := range [2]literal{half, half ^ 1} {
		if result = refuted; s.assume(side) {
			result = s.solveByHalves(scope)
		}
		s.retract()
		if result != refuted {
			break
		}
	}
	return result
}

// lookAhead returns an unassigned literal that simplifies the formula much both if it holds and if it fails.
func (s *solver) lookAhead(scope []int32) (best literal, found bool) {
	var candidates []int32
	for _, v := range scope {
		if int(v) < s.originals && s.values[positive(v)] == unassigned {
			candidates = append(candidates, v)
		}
	}
	if len(candidates) == 0 {
		return 0, false
	}
	// Halves that differ in a hidden variable would each find the same projections.
	if s.projection != nil && slices.ContainsFunc(candidates, s.shows) {
		candidates = slices.DeleteFunc(candidates, func(v int32) bool { return !s.shows(v) })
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
func (s *solver) simplification(l literal) (total int) {
	first := len(s.trail)
	defer s.retract()
	if !s.assume(l) {
		return 0
	}
	for _, assigned := range s.trail[first:] {
		total += 4
		for _, c := range s.occurring.At(int32(assigned ^ 1)) {
			clause := s.long.At(c)
			if left := s.unassignedIn(clause); left > 0 {
				total += 256 >> min(2*left, 8)
			}
			s.work += 8 + 2*len(clause)
		}
	}
	return total
}
