package clique

import "math/bits"

// narrowWords is the width of the graphs whose vertex sets the bounds keep in registers. No graph is narrower.
const narrowWords = 2

// conflictMatrix is a graph of conflicts. Its vertices are numbered in the order in which they are coloured.
type conflictMatrix struct {
	words   int      // of a row
	matrix  []uint64 // no vertex conflicts with itself
	weights []int64  // what each vertex takes off the energy
	names   []int32  // what each vertex is called outside this graph
}

func (g *conflictMatrix) size() int { return len(g.weights) }

func (g *conflictMatrix) conflicts(v int) vertexSet { return g.matrix[v*g.words : (v+1)*g.words] }

func (g *conflictMatrix) newSet() vertexSet { return make(vertexSet, g.words) }

// density returns the share of pairs that conflict.
func (g *conflictMatrix) density() float64 {
	return float64(vertexSet(g.matrix).count()) / float64(max(1, g.size()*g.size()))
}

// fill makes s the set of all vertices.
func (g *conflictMatrix) fill(s vertexSet) vertexSet {
	clear(s)
	for i := range g.size() / 64 {
		s[i] = ^uint64(0)
	}
	if rest := g.size() % 64; rest > 0 {
		s[g.size()/64] = 1<<rest - 1
	}
	return s
}

// reset makes g a graph of n vertices without conflicts, whose weights and names are still to be set.
func (g *conflictMatrix) reset(n int) {
	g.words = max(narrowWords, wordsFor(n))
	g.matrix, g.weights, g.names = resized(g.matrix, n*g.words), resized(g.weights, n), resized(g.names, n)
	clear(g.matrix)
}

// induce makes g the subgraph of parent on the vertices, in their order, and returns the work.
func (g *conflictMatrix) induce(parent *conflictMatrix, vertices []int32, columns *[]uint64) (work int) {
	n := len(vertices)
	g.reset(n)
	for i, v := range vertices {
		g.weights[i], g.names[i] = parent.weights[v], parent.names[v]
	}
	const transposeWork = 450
	if work = wordsFor(n) * parent.words * transposeWork; n*n < work {
		g.copyBits(parent, vertices)
		return n * n
	}
	// The matrix is symmetric, so the transpose of 64 chosen rows holds one word of every new row.
	*columns = resized(*columns, 64*parent.words)
	for word := range wordsFor(n) {
		clear(*columns)
		for i, v := range vertices[64*word : min(n, 64*word+64)] {
			for square, conflicts := range parent.conflicts(int(v)) {
				(*columns)[64*square+i] = conflicts
			}
		}
		for square := range parent.words {
			transpose((*[64]uint64)((*columns)[64*square:]))
		}
		for i, v := range vertices {
			g.matrix[i*g.words+word] = (*columns)[v]
		}
	}
	return work
}

func (g *conflictMatrix) copyBits(parent *conflictMatrix, vertices []int32) {
	for i, v := range vertices {
		from, to := parent.conflicts(int(v)), g.conflicts(i)
		for j, u := range vertices {
			to[j>>6] |= from[u>>6] >> (u & 63) & 1 << (j & 63)
		}
	}
}

// mirror completes a matrix that has each conflict in only one of its two rows.
func (g *conflictMatrix) mirror() {
	var square [64]uint64
	for from := range wordsFor(g.size()) {
		for to := range wordsFor(g.size()) {
			clear(square[:])
			for i := range min(64, g.size()-64*from) {
				square[i] = g.matrix[(64*from+i)*g.words+to]
			}
			transpose(&square)
			for i := range min(64, g.size()-64*to) {
				g.matrix[(64*to+i)*g.words+from] |= square[i]
			}
		}
	}
}

// transpose flips a square of bits by swapping the quarters of ever smaller squares.
func transpose(square *[64]uint64) {
	swapQuarters(square, 32, 0x00000000ffffffff)
	swapQuarters(square, 16, 0x0000ffff0000ffff)
	swapQuarters(square, 8, 0x00ff00ff00ff00ff)
	swapQuarters(square, 4, 0x0f0f0f0f0f0f0f0f)
	swapQuarters(square, 2, 0x3333333333333333)
	swapQuarters(square, 1, 0x5555555555555555)
}

func swapQuarters(square *[64]uint64, side int, lowQuarters uint64) {
	for row := 0; row < 64; row = (row + side + 1) &^ side {
		upper, lower := &square[row&63], &square[(row+side)&63]
		differ := (*upper>>side ^ *lower) & lowQuarters
		*upper ^= differ << side
		*lower ^= differ
	}
}

// narrowSet is a vertexSet of narrowWords words that the compiler can keep in registers.
type narrowSet struct{ low, high uint64 }

func (s narrowSet) and(t narrowSet) narrowSet     { return narrowSet{s.low & t.low, s.high & t.high} }
func (s narrowSet) or(t narrowSet) narrowSet      { return narrowSet{s.low | t.low, s.high | t.high} }
func (s narrowSet) without(t narrowSet) narrowSet { return narrowSet{s.low &^ t.low, s.high &^ t.high} }
func (s narrowSet) empty() bool                   { return s.low|s.high == 0 }
func (s narrowSet) count() int                    { return bits.OnesCount64(s.low) + bits.OnesCount64(s.high) }

// rest returns the set without its lowest vertex.
func (s narrowSet) rest() narrowSet {
	low, borrow := bits.Sub64(s.low, 1, 0)
	high, _ := bits.Sub64(s.high, 0, borrow)
	return narrowSet{s.low & low, s.high & high}
}

// first returns the lowest vertex.
func (s narrowSet) first() int {
	word, base := s.low, 0
	if word == 0 {
		word, base = s.high, 64
	}
	return base + bits.TrailingZeros64(word)
}

// narrowRow returns the conflicts of a vertex from the matrix of a narrow graph.
func narrowRow(matrix []uint64, v int) narrowSet { return narrowSet{matrix[2*v], matrix[2*v+1]} }
