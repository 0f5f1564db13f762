package symmetry

import (
	"slices"

	"fairenum/internal/graph"
	"fairenum/internal/model"
)

// A step takes a few nanoseconds.
const (
	leastSearchSteps = 20 << 20
	searchArcSteps   = 300
	mostSearchSteps  = 80 << 20
	generatorSteps   = 100

	// mostEarlyCuts bounds the cuts from which a generator is guessed before every literal stands alone.
	mostEarlyCuts = 1024
)

// choice is a point of the first path, on which one literal after another is individualised until all stand alone.
type choice struct {
	cell, size, literal int32
	cuts                int      // before it
	trace               []uint64 // of the refinement after it
	orbit               int32    // how many literals of the cell the generators map it to, while they fix the earlier choices
}

// search asks, from the last choice to the first, which other literals could have been chosen to the same effect.
// The answers generate the group, whose order is the product of the orbits.
type search struct {
	*partition
	verifier   *verifier
	path       []choice
	leaf       []int32 // the literals by position at the end of the first path
	generators []Generator
	cutShort   bool
	limit      int64 // of steps
	stop       int64 // the limit for the literal that is being tried

	orbits        *graph.Forest
	orbitSize     []int32 // by root
	refused       []int32 // by root: the last choice, plus one, that could not be mapped to it
	image, source []int32 // by literal: the guess and its inverse
	moved         []int32
}

func newSearch(g *colouredGraph, v *verifier) *search {
	return &search{partition: newPartition(g), verifier: v, limit: min(leastSearchSteps+searchArcSteps*int64(len(g.arcs.Items)), mostSearchSteps)}
}

func (s *search) over(limit int64) bool { return s.steps+s.verifier.steps > limit }

func (s *search) run() {
	defer func() { s.cutShort = s.cutShort || s.over(s.limit) }()
	s.refine(func(uint64) bool { return !s.over(s.limit) })
	s.extendPath(0, s.shownLiterals) // first, so that the later choices move only hidden variables
	if len(s.path) == 0 {
		return
	}
	s.extendPath(s.shownLiterals, s.literals())
	n := int(s.literals())
	s.leaf, s.orbits, s.orbitSize, s.refused = slices.Clone(s.vertices[:n]), graph.NewForest(n), slices.Repeat([]int32{1}, n), make([]int32, n)
	s.image, s.source = make([]int32, n), make([]int32, n)
	for literal := range int32(n) {
		s.image[literal], s.source[literal] = literal, literal
	}
	for depth := len(s.path) - 1; depth >= 0 && !s.over(s.limit); depth-- {
		s.undo(s.path[depth].cuts)
		s.findOrbit(depth)
	}
}

// extendPath goes on until the literals at these positions stand alone. It prefers the newest cells,
// which finishes one part of the model before the next, so that generators are found early and move little.
func (s *search) extendPath(from, to int32) {
	var newest []int32
	for from < to && !s.over(s.limit) {
		cell := from
		if len(newest) > 0 {
			cell = newest[len(newest)-1]
		}
		if s.size(cell) == 1 && len(newest) > 0 {
			newest = newest[:len(newest)-1]
			continue
		} else if s.size(cell) == 1 {
			from++
			continue
		}
		c := choice{cell: cell, size: s.size(cell), literal: s.vertices[s.end[cell]-1], cuts: len(s.cuts), orbit: 1}
		s.individualise(c.literal)
		s.refine(func(trace uint64) bool {
			c.trace = append(c.trace, trace)
			return !s.over(s.limit)
		})
		s.path = append(s.path, c)
		for _, part := range s.cuts[c.cuts:] {
			if part < to && s.size(part) > 1 {
				newest = append(newest, part)
			}
		}
	}
}

func (s *search) findOrbit(depth int) {
	c := &s.path[depth]
	try := func(literal int32) {
		s.steps++
		if root := s.orbits.Root(literal); root != s.orbits.Root(c.literal) && int(s.refused[root]) != depth+1 {
			s.stop = (s.steps + s.verifier.steps + s.limit) / 2 // half of what is left, so that a hard literal cannot use up all steps
			if !s.follow(depth, depth, literal) {
				s.refused[root] = int32(depth + 1)
			}
		}
		c.orbit = s.orbitSize[s.orbits.Root(c.literal)]
	}
	if s.cellOf[c.literal^1] == c.cell { // if the negation is in the orbit, only half of the literals need a try
		try(c.literal ^ 1)
	}
	for at := c.cell + c.size - 1; at >= c.cell && c.orbit < c.size && !s.over(s.limit); at-- {
		try(s.leaf[at])
	}
}

// follow chooses a literal in place of the first path's, and reports whether that leads to a generator.
// The choices before branch are those of the first path.
func (s *search) follow(branch, depth int, literal int32) bool {
	c, last := &s.path[depth], depth == len(s.path)-1
	if s.over(s.stop) {
		s.cutShort = true
		return false
	}
	defer s.undo(c.cuts)
	s.individualise(literal)
	expected := c.trace
	alike := s.refine(func(trace uint64) bool {
		same := len(expected) > 0 && expected[0] == trace
		expected = expected[min(1, len(expected)):]
		return same
	})
	if !alike || len(expected) > 0 {
		return false
	}
	if cuts := s.cuts[s.path[branch].cuts:]; (last || len(cuts) <= mostEarlyCuts) && s.guess(cuts, s.path[branch].cell) {
		return true
	}
	return !last && s.followAny(branch, depth+1)
}

func (s *search) followAny(branch, depth int) bool {
	c := &s.path[depth]
	first := s.vertices[c.cell]
	if len(s.cuts) != c.cuts || s.cellOf[first] != c.cell || s.size(c.cell) != c.size { // two traces had one hash
		return false
	}
	if s.cellOf[c.literal] == c.cell {
		first = c.literal
	}
	if s.follow(branch, depth, first) {
		return true
	} else if c.orbit == c.size {
		return false
	}
	// If one literal of the cell leads to a generator, a whole orbit of them does, so not all need a try.
	s.steps += int64(c.size)
	others := slices.DeleteFunc(slices.Clone(s.vertices[c.cell:][:c.size]), func(literal int32) bool { return literal == first })
	return slices.ContainsFunc(others[:c.size-c.orbit], func(literal int32) bool { return s.follow(branch, depth, literal) })
}

// guess maps the literals that these cuts left alone on the first path to those that they leave alone now, closes
// the open chains of that map, and fixes all else. It keeps the result if it is a symmetry.
func (s *search) guess(cuts []int32, branchCell int32) bool {
	s.steps += touchSteps * int64(len(cuts))
	for _, cut := range cuts {
		for at := cut - 1; at <= cut && cut < s.literals(); at++ {
			from, to := s.leaf[at], s.vertices[at]
			if from != to && s.image[from] == from && s.size(s.cellOf[to]) == 1 {
				s.image[from], s.source[to], s.moved = to, from, append(s.moved, from)
			}
		}
	}
	for _, start := range s.moved {
		if end := start; s.source[start] == start {
			for s.image[end] != end {
				end = s.image[end]
			}
			s.image[end], s.moved = start, append(s.moved, end)
		}
	}
	g := s.guessedGenerator()
	kept := g != nil && s.verifier.keeps(g)
	for _, literal := range s.moved {
		if a, b := s.orbits.Root(literal), s.orbits.Root(s.image[literal]); kept && a != b {
			s.orbits.Join(a, b)
			s.orbitSize[min(a, b)] += s.orbitSize[max(a, b)]
		}
		s.image[literal], s.source[literal] = literal, literal
	}
	if s.moved = s.moved[:0]; kept && branchCell < s.shownLiterals {
		s.generators, s.steps = append(s.generators, g), s.steps+generatorSteps
	}
	return kept
}

// guessedGenerator returns nil if the guess parts a literal from its negation.
func (s *search) guessedGenerator() Generator {
	g := make(Generator, 0, len(s.moved)/2)
	for _, literal := range s.moved {
		if image := s.image[literal]; s.image[literal^1] != image^1 {
			return nil
		} else if literal&1 == 1 {
			g = append(g, Mapping{s.used[literal/2], model.NewLiteral(int(s.used[image/2]), image&1 == 1)})
		}
	}
	return g
}

func (s *search) shownOrbits() (sizes []int32) {
	for _, c := range s.path {
		if c.cell < s.shownLiterals {
			sizes = append(sizes, c.orbit)
		}
	}
	return sizes
}
