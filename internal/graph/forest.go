package graph

import "slices"

// Forest is a union-find forest whose roots are the lowest vertices of their sets. In its zero value, every vertex stands alone.
type Forest struct{ parents []int32 }

// NewForest returns a forest with room for n vertices.
func NewForest(n int) *Forest { return &Forest{make([]int32, 0, n)} }

// Root returns the lowest vertex in the set of this one.
func (f *Forest) Root(v int32) int32 {
	for len(f.parents) <= int(v) {
		f.parents = append(f.parents, int32(len(f.parents)))
	}
	for parents := f.parents; parents[v] != v; v = parents[v] {
		parents[v] = parents[parents[v]]
	}
	return v
}

// Join makes one set of those of a and b, and reports whether they were two.
func (f *Forest) Join(a, b int32) bool {
	a, b = f.Root(a), f.Root(b)
	f.parents[max(a, b)] = min(a, b)
	return a != b
}

// Blocks returns the sets of the vertices below n, numbered from 0 in order of first appearance.
func (f *Forest) Blocks(n int) Blocks {
	b := Blocks{Of: make([]int32, n)}
	for v := range int32(n) {
		if root := f.Root(v); root < v {
			b.Of[v] = b.Of[root]
		} else {
			b.Of[v] = int32(b.Count)
			b.Count++
		}
	}
	return b
}

// Blocks is a division of vertices into sets.
type Blocks struct {
	Of    []int32 // by vertex: its block, or a negative number if it is in none
	Count int
}

// Members returns the vertices of each block, ascending.
func (b Blocks) Members() [][]int32 {
	lists := Group(b.Count, func(g *Grouper[int32]) {
		for v, block := range b.Of {
			if block >= 0 {
				g.Add(block, int32(v))
			}
		}
	})
	members := make([][]int32, b.Count)
	for block := range members {
		members[block] = slices.Clip(lists.At(int32(block)))
	}
	return members
}

// ParityForest is a Forest that knows, of any two vertices in one set, whether they are alike or opposite.
type ParityForest struct{ sides Forest } // vertex v has the sides 2v and 2v + 1

// Root returns the lowest vertex in the set of this one, and whether the two are opposite.
func (f *ParityForest) Root(v int32) (root int32, opposite bool) {
	side := f.sides.Root(2 * v)
	return side / 2, side%2 == 1
}

// Join makes one set of those of a and b, and reports whether they were two. If they were one, it changes nothing.
func (f *ParityForest) Join(a, b int32, opposite bool) bool {
	if f.sides.Root(2*a)/2 == f.sides.Root(2*b)/2 {
		return false
	}
	side := 2 * b
	if opposite {
		side++
	}
	f.sides.Join(2*a, side)
	return f.sides.Join(2*a+1, side^1)
}
