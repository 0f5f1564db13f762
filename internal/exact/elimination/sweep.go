package elimination

// sweepStyle says how a sweep picks the next vertex of its front.
type sweepStyle int

const (
	// oldestFirst takes a vertex that widens the front least, and of those the one that has waited
	// longest. It crosses a square lattice along the diagonals, most of which are short.
	oldestFirst sweepStyle = iota
	// newestFirst breaks the ties the other way. It follows a side, and so goes row by row.
	newestFirst
	// breadthFirst takes the vertices as they come.
	breadthFirst
)

var sweepStyles = [...]sweepStyle{oldestFirst, newestFirst, breadthFirst}

// sweeper orders a graph by growing one region in each component. The front is the vertices next to
// the region, and is the scope of the vertex that joined it last.
type sweeper struct {
	*termGraph
	style     sweepStyle
	front     *queue
	reached   []bool  // in the region or its front
	unreached []int32 // how many neighbours are not
	distances []int32 // plus one, from the vertex where the search for an end began
	component []int32
}

// sweep appends the graph's vertices to an order, or returns nil if a front passes the width.
// The seed decides where it starts.
func sweep(g *termGraph, order []int32, style sweepStyle, seed, width int) []int32 {
	n := g.variables()
	s := sweeper{
		termGraph: g, style: style, front: newQueue(n, style == newestFirst),
		reached: make([]bool, n), unreached: make([]int32, n), distances: make([]int32, n), component: make([]int32, 0, n),
	}
	for _, v := range g.vertices {
		s.unreached[v] = int32(g.degree(v))
	}
	for i := range g.vertices {
		if v := g.vertices[(seed+i)%len(g.vertices)]; !s.reached[v] {
			s.reach(s.farEnd(v))
		}
		for s.front.length > 0 {
			v, _ := s.front.pop()
			order = append(order, v)
			for _, u := range g.neighbours(v) {
				if !s.reached[u] {
					s.reach(u)
				}
			}
			if s.front.length > width {
				return nil
			}
		}
	}
	return order
}

func (s *sweeper) reach(v int32) {
	s.reached[v] = true
	for _, u := range s.neighbours(v) {
		if s.unreached[u]--; s.front.has(u) {
			s.rank(u)
		}
	}
	s.rank(v)
}

func (s *sweeper) rank(v int32) {
	if s.style == breadthFirst {
		s.front.put(v, min(s.unreached[v], 1))
	} else {
		s.front.put(v, min(s.unreached[v], lastKey))
	}
}

// farEnd returns a vertex of least degree among the farthest from v, such as a lattice's corner.
func (s *sweeper) farEnd(v int32) int32 {
	s.distances[v], s.component = 1, append(s.component[:0], v)
	end := v
	for at := 0; at < len(s.component); at++ {
		u := s.component[at]
		if s.distances[u] > s.distances[end] || s.degree(u) < s.degree(end) {
			end = u
		}
		for _, w := range s.neighbours(u) {
			if s.distances[w] == 0 {
				s.distances[w], s.component = s.distances[u]+1, append(s.component, w)
			}
		}
	}
	return end
}
