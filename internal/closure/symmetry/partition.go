package symmetry

import (
	"math/bits"
	"slices"
)

// The steps of refinement, where following one arc is 1.
const (
	touchSteps    = 4
	splitterSteps = 8
)

// partition orders the vertices of a graph into cells, each named by the position at which it starts. The shape
// of the cells depends on the graph alone, not on the numbers of its vertices. Cuts are undone last first.
type partition struct {
	*colouredGraph
	vertices     []int32 // by position
	position     []int32 // by vertex
	cellOf       []int32 // by vertex
	end          []int32 // by cell
	cuts         []int32 // the cells that were cut from the end of another, in order
	literalCells int32
	steps        int64

	queue   []int32 // the cells that have yet to split the others
	queued  []bool  // by cell
	keys    []uint64
	touched []int32
	hits    []int32 // by cell: how many vertices at its end have a key
	hit     []int32 // the cells with hits
	sorted  []uint64
}

// newPartition returns the vertices parted by kind and colour, but not refined yet.
func newPartition(g *colouredGraph) *partition {
	n := len(g.colours)
	p := &partition{
		colouredGraph: g, vertices: make([]int32, n), position: make([]int32, n), cellOf: make([]int32, n), end: make([]int32, n),
		queued: make([]bool, n), keys: slices.Clone(g.colours), hits: make([]int32, n),
	}
	start := int32(0)
	for _, end := range []int32{g.shownLiterals, g.literals(), int32(n)} {
		if start == end {
			continue
		}
		for v := start; v < end; v++ {
			p.vertices[v], p.position[v], p.cellOf[v] = v, v, start
		}
		if p.end[start], p.hits[start] = end, end-start; start < g.literals() {
			p.literalCells++
		}
		p.enqueue(start)
		p.split(start)
		start = end
	}
	return p
}

func (p *partition) size(cell int32) int32 { return p.end[cell] - cell }

func (p *partition) enqueue(cell int32) {
	if !p.queued[cell] {
		p.queued[cell], p.queue = true, append(p.queue, cell)
	}
}

func (p *partition) place(vertex, position int32) {
	other, from := p.vertices[position], p.position[vertex]
	p.vertices[from], p.position[other] = other, from
	p.vertices[position], p.position[vertex] = vertex, position
}

// cut makes a cell of the positions from start to the end of this one.
func (p *partition) cut(cell, start int32) {
	p.end[start], p.end[cell] = p.end[cell], start
	for _, v := range p.vertices[start:p.end[start]] {
		p.cellOf[v] = start
	}
	if p.cuts = append(p.cuts, start); start < p.literals() {
		p.literalCells++
	}
}

// undo joins cells again until only this many cuts are left.
func (p *partition) undo(cuts int) {
	for _, start := range slices.Backward(p.cuts[cuts:]) {
		cell := p.cellOf[p.vertices[start-1]]
		for _, v := range p.vertices[start:p.end[start]] {
			p.cellOf[v] = cell
		}
		if p.end[cell] = p.end[start]; start < p.literals() {
			p.literalCells--
		}
	}
	p.cuts = p.cuts[:cuts]
}

// individualise gives a vertex a cell of its own.
func (p *partition) individualise(vertex int32) {
	cell := p.cellOf[vertex]
	last := p.end[cell] - 1
	p.place(vertex, last)
	p.cut(cell, last)
	p.enqueue(last)
}

// refine splits cells until the vertices of each have the same arcs to every cell, or each literal stands alone.
// It hands a hash of every step to proceed, and stops if that returns false.
func (p *partition) refine(proceed func(trace uint64) bool) bool {
	finished := true
	for i := 0; i < len(p.queue); i++ { //nolint:intrange // the queue grows meanwhile
		cell := p.queue[i]
		p.queued[cell] = false
		if finished && p.literalCells < p.literals() {
			finished = proceed(p.splitBy(cell))
		}
	}
	p.queue = p.queue[:0]
	return finished
}

func (p *partition) splitBy(splitter int32) (trace uint64) {
	touched, keys := p.touched[:0], p.keys
	for _, v := range p.vertices[splitter:p.end[splitter]] {
		arcs := p.arcs.At(v)
		for _, a := range arcs {
			if keys[a.to] == 0 {
				touched = append(touched, a.to)
			}
			keys[a.to] += uint64(a.colour)
		}
		p.steps += int64(len(arcs))
	}
	p.touched, p.hit, p.steps = touched, p.hit[:0], p.steps+splitterSteps+touchSteps*int64(len(touched))
	for _, v := range touched {
		cell := p.cellOf[v]
		if trace += mix(keys[v] + uint64(cell)<<40); p.size(cell) == 1 {
			keys[v] = 0
			continue
		}
		if p.hits[cell]++; p.hits[cell] == 1 {
			p.hit = append(p.hit, cell)
		}
		p.place(v, p.end[cell]-p.hits[cell])
	}
	slices.Sort(p.hit)
	for _, cell := range p.hit {
		p.split(cell)
	}
	return trace
}

// split parts a cell by the keys of its hits, and clears those.
func (p *partition) split(cell int32) {
	first, before := p.end[cell]-p.hits[cell], len(p.cuts)
	sorted, alike := p.sorted[:0], true
	for _, v := range p.vertices[first:p.end[cell]] {
		sorted = append(sorted, mix(p.keys[v])<<32|uint64(v))
		p.keys[v], alike = 0, alike && sorted[len(sorted)-1]>>32 == sorted[0]>>32
	}
	if p.sorted, p.hits[cell] = sorted, 0; !alike {
		slices.Sort(sorted)
		p.steps += int64(len(sorted) * bits.Len(uint(len(sorted))))
		for i, keyed := range slices.Backward(sorted) {
			vertex, position := int32(uint32(keyed)), first+int32(i)
			if p.vertices[position], p.position[vertex] = vertex, position; i > 0 && keyed>>32 != sorted[i-1]>>32 {
				p.cut(cell, position)
			}
		}
	}
	if first > cell {
		p.cut(cell, first)
	}
	// The arcs to one part follow from those to the whole and to the other parts, so the largest need not split.
	parts, largest := p.cuts[before:], cell
	for _, part := range parts {
		if !p.queued[cell] && p.size(part) > p.size(largest) {
			largest = part
		}
	}
	if largest != cell {
		p.enqueue(cell)
	}
	for _, part := range parts {
		if part != largest {
			p.enqueue(part)
		}
	}
}
