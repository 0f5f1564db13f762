package kernel

import (
	"math"
	"math/bits"
	"slices"
)

// format is the arithmetic of a program, which decides the moves that are taken.
type format int

const (
	table  format = iota // fields of 8 bits; probabilities come from a table of 16 costs
	tiers                // the same, with a table of 48
	words                // fields of 16 bits; probabilities come from a curve
	dwords               // fields of 32 bits
	long                 // fields in two parts of 32 bits
	formats
)

// layout is how a program's fields are written and added up. It changes their cost, and never their values.
// A move is its variable, then 0 for a single flip or else 2(partner + 1) + whenEqual, and then its field.
type layout int

const (
	masked      layout = iota // one group of terms, each added where its mask is set; in long, the high bits and then the low ones
	maskedBytes               // for words: a 16-bit base, a length in words, and groups that each fit in 8 bits
	quads                     // as masked, with four variables to a term; see quads.go
	quadBytes                 // as maskedBytes, likewise
	sliced                    // for 512 replicas, with moves of its own; see sliced.go
	layouts
)

const (
	// Lanes is the number of replicas in a word.
	Lanes = 64

	noiseWords = Lanes / 8 // a move takes a random byte for each lane, and a chunk two more
	chunkMoves = 64        // so that a chunk's noise stays in the first-level cache

	byteGroupWeight = 2 * math.MaxInt8 // the most that the magnitudes in a group of 8 bits add up to
)

// encoding is a format with its parameter.
type encoding struct {
	format  format
	lowBits int // of a long term
}

// traits holds what is fixed for each format.
var traits = [formats]struct {
	width, tableCosts int
	limit             float64 // on a field
}{
	table:  {1, tierCosts, math.MaxInt8},
	tiers:  {1, 3 * tierCosts, math.MaxInt8},
	words:  {2, 0, math.MaxInt16},
	dwords: {4, 0, math.MaxInt32},
	long:   {4, 0, 1 << 30},
}

func (e encoding) width() int      { return traits[e.format].width }
func (e encoding) tableCosts() int { return traits[e.format].tableCosts }
func (e encoding) limit() float64  { return math.Ldexp(traits[e.format].limit, e.lowBits) }

// longEncoding leaves room in 32 bits for the sum of the low parts of this many terms, and for
// every cost that matters once dwords have become too coarse.
func longEncoding(terms int) encoding {
	size := bits.Len(uint(terms + 1))
	return encoding{long, max(0, min(21-size/2, 29-size))}
}

// moveWriter appends a move to instructions.
type moveWriter func(instructions []int32, m move, field *polynomial) []int32

// compile writes the moves, with their fields in the given unit, so many to a chunk.
func (l *landscape) compile(moves []move, unit float64, perChunk int, write moveWriter) (chunks [][]int32) {
	maker := fieldMaker{landscape: l}
	var instructions []int32
	var previous int32
	for chunk := range slices.Chunk(moves, perChunk) {
		for _, m := range chunk {
			field := maker.field(m, unit)
			field.endWithQuadOf(previous)
			instructions, previous = write(instructions, m, field), m.variable
		}
		chunks, instructions = append(chunks, slices.Clone(instructions)), instructions[:0]
	}
	return chunks
}

// writer returns the writer for any layout but sliced. Only the masked ones take a stride above 1, and only without swaps.
func (e encoding) writer(in layout, stride int32) moveWriter {
	maskedGroup := func(width int) groupWriter {
		return func(p *polynomial, instructions []int32) []int32 {
			return p.appendGroup(instructions, stride, func(weight int64) int32 { return int32(repeated(weight, width)) })
		}
	}
	write := maskedGroup(e.width())
	switch {
	case e.format == long:
		write = func(p *polynomial, instructions []int32) []int32 {
			instructions = p.appendGroup(instructions, stride, func(weight int64) int32 { return int32(weight >> e.lowBits) })
			return p.appendGroup(instructions, stride, func(weight int64) int32 { return int32(weight & (1<<e.lowBits - 1)) })
		}
	case in == maskedBytes:
		write = inBytes(maskedGroup(1))
	case in == quadBytes:
		write = inBytes(quadWriter(1))
	case in == quads:
		write = quadWriter(e.width())
	}
	return func(instructions []int32, m move, field *polynomial) []int32 {
		instructions = write(field, append(instructions, stride*m.variable, m.swapWord()))
		if in.usesNibbles() {
			instructions = appendQuadTrailer(instructions, m.variable)
		}
		return instructions
	}
}

// groupWriter appends a sum of terms to instructions.
type groupWriter func(p *polynomial, instructions []int32) []int32

// inBytes writes a 16-bit sum as groups of 8 bits.
func inBytes(write groupWriter) groupWriter {
	return func(p *polynomial, instructions []int32) []int32 {
		start, base := len(instructions), p.base
		instructions = append(instructions, 0, 0)
		p.split(byteGroupWeight, func(group polynomial) {
			for term := range group.terms() {
				group.base -= group.weight(term) / 2 // centres the group's range on zero
			}
			group.base = math.Floor(group.base)
			base -= group.base
			instructions = write(&group, instructions)
		})
		instructions[start], instructions[start+1] = int32(repeated(int64(base), 2)), int32(len(instructions)-start-2)
		return instructions
	}
}
