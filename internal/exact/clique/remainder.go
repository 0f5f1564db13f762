package clique

import "slices"

// remainder is what an interrupted search has left: the open forks along one path.
type remainder struct {
	path  []int32 // the chosen vertices of the deepest fork
	forks []fork  // deepest first; each has branches
}

// fork stands for the compatible sets that hold the first vertices of a path, at least one of the
// branches, and otherwise only candidates.
type fork struct {
	depth                int
	candidates, branches vertexSet // the branches are among the candidates
}

// divide returns the first `count` branches in the order of the search, and the others.
func (r remainder) divide(count int) (first, others remainder) {
	first.path, others.path = r.path, r.path
	for _, l := range r.forks {
		switch branches := l.branches.count(); {
		case count >= branches:
			first.forks, count = append(first.forks, l), count-branches
		case count == 0:
			others.forks = append(others.forks, l)
		default:
			early := fork{l.depth, l.candidates, make(vertexSet, len(l.branches))}
			late := fork{l.depth, slices.Clone(l.candidates), slices.Clone(l.branches)}
			for ; count > 0; count-- {
				v := late.branches.last()
				early.branches.add(v)
				late.branches.remove(v)
				late.candidates.remove(v)
			}
			first.forks, others.forks = append(first.forks, early), append(others.forks, late)
		}
	}
	return first, others
}

// split cuts a remainder into at most so many of similar work, given the work of each branch.
func (r remainder) split(works []float64, pieces int) (parts []remainder, sums []float64) {
	var left float64
	for _, work := range works {
		left += work
	}
	for ; len(works) > 0; pieces-- {
		count, sum := 1, works[0]
		for count < len(works) && (pieces <= 1 || sum+float64(works[count]/2) < left/float64(pieces)) {
			count, sum = count+1, sum+works[count]
		}
		var first remainder
		first, r = r.divide(count)
		parts, sums, works, left = append(parts, first), append(sums, sum), works[count:], left-sum
	}
	return parts, sums
}
