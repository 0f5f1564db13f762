package exact

import (
	"cmp"
	"math/bits"
	"slices"

	"fairenum/internal/model"
)

// maxPackingVertices bounds the search's memory, which is quadratic.
const maxPackingVertices = 4096

// packingMethods plans branch and bound if every coupling is a conflict that no wanted state can
// hold, as in the models of cliques and independent sets.
func packingMethods(p *exactProblem) []exactMethod {
	if len(p.penalties) > 0 || p.n > maxPackingVertices {
		return nil
	}
	for k, pair := range p.model.Pairs {
		// Dropping either end of the pair gains at least its linear term and this coupling.
		if p.couplings[k] < 0 || p.couplings[k]+max(p.linear[pair.I], p.linear[pair.J]) <= p.slack {
			return nil
		}
	}
	return []exactMethod{{name: "branch and bound", run: func(t *exactTally, w *workMeter) {
		s := newPackingSearch(p, t, w)
		s.extend(0, 0)
	}}}
}

// vertexSet has one bit per vertex.
type vertexSet []uint64

func (s vertexSet) toggle(v int) { s[v>>6] ^= 1 << (v & 63) }

// packingSearch visits the sets without conflicts. It bounds them by colouring: the vertices of
// one colour all conflict, so a set holds at most one of them.
type packingSearch struct {
	variables []int       // of each vertex; those with few conflicts come first
	weights   []int64     // what a vertex takes off the energy
	conflicts []vertexSet // never with itself
	frames    []packingFrame

	uncoloured, colourable vertexSet
	state                  model.State
	tally                  *exactTally
	meter                  *workMeter
}

// packingFrame is the scratch space of one depth.
type packingFrame struct {
	candidates vertexSet
	branches   []packingBranch
}

type packingBranch struct {
	vertex int
	bound  int64 // on the weight of a set of this candidate and earlier ones
}

func newPackingSearch(p *exactProblem, tally *exactTally, meter *workMeter) *packingSearch {
	newSet := func() vertexSet { return make(vertexSet, (p.n+63)/64) }
	s := &packingSearch{
		frames: make([]packingFrame, p.n+1), uncoloured: newSet(), colourable: newSet(),
		state: model.NewState(p.n), tally: tally, meter: meter,
	}
	degrees, vertices := make([]int, p.n), make([]int, p.n)
	for _, pair := range p.model.Pairs {
		degrees[pair.I]++
		degrees[pair.J]++
	}
	for v := range p.n {
		s.variables = append(s.variables, v)
	}
	slices.SortStableFunc(s.variables, func(a, b int) int { return cmp.Compare(degrees[a], degrees[b]) })
	for depth := range s.frames {
		s.frames[depth].candidates = newSet()
	}
	for vertex, v := range s.variables {
		vertices[v] = vertex
		s.weights, s.conflicts = append(s.weights, -p.linear[v]), append(s.conflicts, newSet())
		s.frames[0].candidates.toggle(vertex)
	}
	for _, pair := range p.model.Pairs {
		s.conflicts[vertices[pair.I]].toggle(vertices[pair.J])
		s.conflicts[vertices[pair.J]].toggle(vertices[pair.I])
	}
	return s
}

// extend offers the current set and those that add candidates of this depth to it.
func (s *packingSearch) extend(depth int, energy int64) {
	if energy <= s.tally.threshold {
		s.tally.offer(s.state, energy)
	}
	frame := &s.frames[depth]
	s.colour(frame)
	for _, branch := range slices.Backward(frame.branches) {
		if energy-branch.bound > s.tally.threshold || s.meter.err != nil {
			return
		}
		frame.candidates.toggle(branch.vertex)
		for word, conflicts := range s.conflicts[branch.vertex] {
			s.frames[depth+1].candidates[word] = frame.candidates[word] &^ conflicts
		}
		s.state.Flip(s.variables[branch.vertex])
		s.extend(depth+1, energy-s.weights[branch.vertex])
		s.state.Flip(s.variables[branch.vertex])
	}
}

// colour lists the frame's candidates colour by colour, with bounds that never fall.
func (s *packingSearch) colour(frame *packingFrame) {
	frame.branches = frame.branches[:0]
	copy(s.uncoloured, frame.candidates)
	var bound int64
	for first := 0; first < len(s.uncoloured); {
		if s.uncoloured[first] == 0 {
			first++
			continue
		}
		copy(s.colourable, s.uncoloured)
		var heaviest int64
		for word := first; word < len(s.colourable); word++ {
			for s.colourable[word] != 0 {
				vertex := word<<6 + bits.TrailingZeros64(s.colourable[word])
				s.uncoloured.toggle(vertex)
				for later, conflicts := range s.conflicts[vertex][word:] {
					s.colourable[word+later] &= conflicts
				}
				heaviest = max(heaviest, s.weights[vertex])
				frame.branches = append(frame.branches, packingBranch{vertex, bound + heaviest})
			}
		}
		bound += heaviest
	}
	s.meter.spend((4 + len(frame.branches)) * (10 + len(s.uncoloured)))
}
