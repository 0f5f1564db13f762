package subgraph

import (
	"math"
	"math/bits"
	"slices"

	"fairenum/internal/graph"
)

const (
	// No flip costs more than mostUnits, which leaves room for rounding. A block may weigh heaviestBlock times
	// as much as any one variable. The scale is that of a block of at least lightestBlock times, so that hot sweeps fit too.
	mostUnits                    = 30_000
	heaviestBlock, lightestBlock = 32, 4
)

// compiler gives each table its rows, which serve again once the parent has read them.
type compiler struct {
	plan
	program  *Program
	bonds    [][]bond  // by member: those that leave it
	tables   []int32   // likewise: its first row
	children [][]int32 // likewise
	unused   [width + 1][]int32

	instructions []int32
	sums         [1 + width][]bond // of the bucket at hand: the bonds that leave its scope, then those to each member of it
}

func (g *Graph) compile(subgraph plan) *Program {
	count := len(subgraph.scopes)
	bonds, reaches := g.outward(graph.Blocks{Of: subgraph.members, Count: count})
	p := &Program{members: subgraph.members[:g.variables], rows: firstTableRow}
	p.scale = mostUnits / float64(slices.Max(append(reaches, lightestBlock*g.reach)))
	if p.scale > 1 {
		p.scale = math.Floor(p.scale) // which rounds no weight
	}
	c := compiler{plan: subgraph, program: p, bonds: bonds, tables: make([]int32, count), children: make([][]int32, count)}
	order := c.postorder()
	for members := range slices.Chunk(order, chunkBuckets) {
		entries := 0
		for _, member := range members {
			c.writeBucket(member)
			entries += 1 << len(c.scopes[member])
		}
		p.chunks, p.decisions = append(p.chunks, chunk{slices.Clone(c.instructions), len(members), entries}), p.decisions+entries
		c.instructions = c.instructions[:0]
	}
	for _, member := range slices.Backward(order) {
		p.backward = append(append(p.backward, member, int32(len(c.scopes[member]))), c.scopes[member]...)
	}
	return p
}

func (c *compiler) writeBucket(member int32) {
	scope, children := c.scopes[member], c.children[member]
	c.tables[member] = c.allocate(len(scope))
	header := len(c.instructions)
	c.instructions = append(c.instructions, 1<<len(scope), int32(max(len(children), 1)), 0)
	steps, links := c.writeSums(member)
	c.instructions[header+2] = links
	c.writeEntries(member, steps)

	for _, child := range children {
		c.release(child)
	}
	if len(scope) > 0 {
		c.children[scope[0]] = append(c.children[scope[0]], member)
	} else {
		c.release(member)
	}
}

// writeSums returns, for each bit of an entry, the offsets of the rows to add when it is cleared and when it is set.
func (c *compiler) writeSums(member int32) (steps [width][2]int32, links int32) {
	for i := range c.sums {
		c.sums[i] = c.sums[i][:0]
	}
	for _, each := range c.bonds[member] {
		place := 1 + slices.Index(c.scopes[member], c.members[each.J])
		c.sums[place] = append(c.sums[place], each)
	}
	c.writeSum(c.sums[0])
	for bit, bonds := range c.sums[1:] {
		if len(bonds) > 0 {
			first := rowBytes * (firstLinkRow + 2*links)
			steps[bit], links = [2]int32{first, first + rowBytes}, links+1
			c.writeSum(bonds)
		}
	}
	return steps, links
}

// writeSum writes what it costs to flip one end of each bond.
func (c *compiler) writeSum(bonds []bond) {
	start, constant := len(c.instructions), int32(0)
	c.instructions = append(c.instructions, 0, int32(3*len(bonds)))
	for _, each := range bonds {
		weight := int32(math.Round(float64(each.Weight) * c.program.scale))
		c.instructions, constant = append(c.instructions, each.I, each.J, repeated(-2*weight)), constant+weight
	}
	c.instructions[start] = repeated(constant)
}

// writeEntries goes by columns. From each entry to the next, one bit changes, and so each column's offset changes by one bit's stride.
func (c *compiler) writeEntries(member int32, steps [width][2]int32) {
	scope, children := c.scopes[member], c.children[member]
	columns, start := 2+max(len(children), 1), len(c.instructions)
	c.instructions = append(c.instructions, make([]int32, columns<<len(scope))...)
	entries := c.instructions[start:]
	writeRows := func(column int, owner int32) {
		var strides [width]int32
		for bit, other := range c.scopes[owner] {
			if other != member {
				strides[slices.Index(scope, other)] = rowBytes << bit
			}
		}
		first, offset := rowBytes*c.tables[owner], int32(0)
		for place := range 1 << len(scope) {
			entries[place*columns+column] = first + offset
			offset ^= strides[bits.TrailingZeros(uint(place+1))%width]
		}
	}
	writeRows(0, member)
	for i, child := range children {
		writeRows(2+i, child)
	}
	for place := 1; place < 1<<len(scope); place++ {
		bit := bits.TrailingZeros(uint(place))
		entries[place*columns+1] = steps[bit][(place^place>>1)>>bit&1]
	}
}

func (c *compiler) allocate(size int) int32 {
	if list := c.unused[size]; len(list) > 0 {
		c.unused[size] = list[:len(list)-1]
		return list[len(list)-1]
	}
	c.program.rows += 1 << size
	return int32(c.program.rows - 1<<size)
}

func (c *compiler) release(member int32) {
	size := len(c.scopes[member])
	c.unused[size] = append(c.unused[size], c.tables[member])
}

func repeated(weight int32) int32 { return weight<<16 | weight&0xffff }
