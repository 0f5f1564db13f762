package clique

import (
	"slices"

	"fairenum/internal/exact/method"
)

// nodeWork is the work of visiting a set, apart from its bound.
const nodeWork = 30

// unreachable is more than any weight or work.
const unreachable = method.NoThreshold

// search is the state of one depth-first search of a kernel.
type search struct {
	kernel  *kernel
	meter   *method.Meter
	pauseAt int64 // the reading of the meter at which to stop, even if it has work left
	need    int64 // the least weight that is still wanted
	report  reporter

	chosen      []int32
	frames      []*frame // by the number of chosen vertices
	started     bool     // a set has been visited, so that stopping now is progress
	interrupted bool
	rest        remainder // filled while an interrupted search unwinds
	probe       *probe    // if the search only estimates its work

	colouring  colouring
	cover      cover
	degeneracy degeneracy
	vertices   []int32
	columns    []uint64
}

// frame is the scratch space of one depth.
type frame struct {
	candidates, branches vertexSet
	subgraph             conflictMatrix
}

func (s *search) frame(words int) *frame {
	for len(s.frames) <= len(s.chosen) {
		s.frames = append(s.frames, new(frame))
	}
	f := s.frames[len(s.chosen)]
	f.candidates, f.branches = resized(f.candidates, words), resized(f.branches, words)
	return f
}

// run searches the sets of a remainder, or all sets if it has no forks, and returns what it had no time for.
func (s *search) run(r remainder) remainder {
	s.started, s.interrupted, s.rest = false, false, remainder{}
	if len(r.forks) == 0 {
		f, _ := s.enter(nil, fork{candidates: s.kernel.fill(s.kernel.newSet())})
		s.visit(&s.kernel.conflictMatrix, f, 0)
	}
	for i, l := range r.forks {
		f, weight := s.enter(r.path, l)
		s.branch(&s.kernel.conflictMatrix, f, weight)
		if s.interrupted {
			s.rest.forks = append(s.rest.forks, r.forks[i+1:]...)
			break
		}
	}
	return s.rest
}

// enter moves the search to a fork, and returns its frame and the weight of its chosen vertices.
func (s *search) enter(path []int32, l fork) (f *frame, weight int64) {
	s.chosen = append(s.chosen[:0], path[:l.depth]...)
	for _, v := range s.chosen {
		weight += s.kernel.weights[v]
	}
	f = s.frame(s.kernel.words)
	copy(f.candidates, l.candidates)
	copy(f.branches, l.branches)
	return f, weight
}

// visit searches the chosen set, and those that add candidates of the frame to it.
func (s *search) visit(g *conflictMatrix, f *frame, weight int64) {
	s.started = true
	if weight >= s.need {
		s.need = max(s.need, s.report(s.chosen, weight))
	}
	s.bound(g, f, weight)
	if g.words > narrowWords && f.branches.count() >= branchesToNarrow && worthNarrowing(g, f.candidates.count()) {
		g = s.narrow(g, f)
		s.bound(g, f, weight)
	}
	if f.branches.last() >= 0 {
		s.branch(g, f, weight)
	}
}

// With so many branches, it pays to move the candidates to a narrower graph, and to order that anew.
const branchesToNarrow, branchesToReorder = 8, 20

func worthNarrowing(g *conflictMatrix, candidates int) bool {
	return candidates <= narrowVertices || 3*wordsFor(candidates) <= 2*g.words
}

// bound sets the frame's branches to candidates of which every wanted extension holds at least one.
func (s *search) bound(g *conflictMatrix, f *frame, weight int64) {
	copy(f.branches, f.candidates)
	work := nodeWork + g.words
	switch most := s.need - weight - 1; {
	case most < 0:
	case s.kernel.unit == 0:
		work += s.cover.discard(g, f.branches, most)
	default:
		work += s.colouring.discard(g, f.branches, int(min(most/s.kernel.unit, int64(g.size()))))
	}
	s.meter.Spend(work)
}

// narrow moves the frame's candidates to a graph of their own, whose rows are shorter.
func (s *search) narrow(g *conflictMatrix, f *frame) *conflictMatrix {
	s.vertices = f.candidates.list(s.vertices)
	if s.kernel.reorders && f.branches.count() >= branchesToReorder {
		s.meter.Spend(s.degeneracy.order(g, s.vertices))
	}
	sub := &f.subgraph
	s.meter.Spend(sub.induce(g, s.vertices, &s.columns))
	f.candidates, f.branches = sub.fill(f.candidates[:sub.words]), f.branches[:sub.words]
	return sub
}

// branch searches the extensions of the chosen set that hold at least one of the frame's branches.
func (s *search) branch(g *conflictMatrix, f *frame, weight int64) {
	if s.probe != nil {
		s.branchAtRandom(g, f, weight)
		return
	}
	for v := f.branches.last(); v >= 0; v = f.branches.last() {
		if !s.interrupted && s.started && (!s.meter.Spend(0) || s.meter.Spent() >= s.pauseAt) {
			s.interrupted, s.rest.path = true, slices.Clone(s.chosen)
		}
		if s.interrupted {
			s.rest.forks = append(s.rest.forks, fork{len(s.chosen), s.inKernel(g, f.candidates), s.inKernel(g, f.branches)})
			return
		}
		f.branches.remove(v)
		f.candidates.remove(v)
		s.choose(g, f.candidates, v, weight)
	}
}

// choose visits the chosen set with v added, whose candidates are those that are compatible with v.
func (s *search) choose(g *conflictMatrix, candidates vertexSet, v int, weight int64) {
	s.chosen = append(s.chosen, g.names[v])
	next := s.frame(g.words)
	next.candidates.setDifference(candidates, g.conflicts(v))
	s.visit(g, next, weight+g.weights[v])
	s.chosen = s.chosen[:len(s.chosen)-1]
}

// inKernel returns a set of g's vertices as a set of the kernel's.
func (s *search) inKernel(g *conflictMatrix, set vertexSet) vertexSet {
	renamed := s.kernel.newSet()
	for v := range set.all() {
		renamed.add(int(g.names[v]))
	}
	return renamed
}
