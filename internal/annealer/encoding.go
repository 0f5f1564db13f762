package annealer

import (
	"math"
	"math/bits"
)

// format is the arithmetic of a program. A move is encoded as its variable, then 0 for a single
// flip or else 2(partner + 1) + whenEqual; its field follows, as the format says.
type format int

const (
	table  format = iota // one group of 8-bit terms; probabilities come from a table of 16 costs
	tiers                // the same, with a table of 48
	bytes                // a 16-bit base, a length in words, and groups of 8-bit terms
	quads                // as bytes, for dense models, with four variables to a term; see quads.go
	words                // one group of 16-bit terms
	dwords               // one group of 32-bit terms
	long                 // two groups of 32-bit terms: their high bits, then their low ones
	formats
)

const (
	lanes      = 64
	noiseWords = lanes / 8 // a move takes a random byte for each lane, and a chunk two more
	chunkMoves = 64        // so that a chunk's noise stays in the first-level cache
)

// encoding is a format with its parameter.
type encoding struct {
	format  format
	lowBits int // of a long term
}

// traits holds what is fixed for each format. Work is in the units of Problem.Work.
var traits = [formats]struct {
	width, tableCosts  int
	limit              float64 // on a field
	moveWork, termWork float64
}{
	table:  {1, tierCosts, math.MaxInt8, 6, 0.6},
	tiers:  {1, 3 * tierCosts, math.MaxInt8, 7.5, 0.6},
	bytes:  {1, 0, math.MaxInt16, 11, 0.6},
	quads:  {1, 0, math.MaxInt16, 20, 0.9},
	words:  {2, 0, math.MaxInt16, 11, 0.9},
	dwords: {4, 0, math.MaxInt32, 15, 1.5},
	long:   {4, 0, 1 << 30, 22, 3},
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

func (l *landscape) compile(moves []move, e encoding, unit float64) [][]int32 {
	maker := fieldMaker{landscape: l}
	var chunks [][]int32
	var instructions []int32
	for i, m := range moves {
		instructions = appendField(append(instructions, m.variable, m.swapWord()), maker.field(m, unit), e)
		if e.format == quads {
			instructions = appendQuadTrailer(instructions, m.variable)
		}
		if (i+1)%chunkMoves == 0 || i+1 == len(moves) {
			chunks, instructions = append(chunks, append([]int32(nil), instructions...)), instructions[:0]
		}
	}
	return chunks
}

func appendField(instructions []int32, field *polynomial, e encoding) []int32 {
	encode := func(weight int64) int32 { return int32(repeated(weight, e.width())) }
	switch e.format {
	case long:
		instructions = field.appendGroup(instructions, 1, func(weight int64) int32 { return int32(weight >> e.lowBits) })
		return field.appendGroup(instructions, 1, func(weight int64) int32 { return int32(weight & (1<<e.lowBits - 1)) })
	case bytes, quads:
		start, base := len(instructions), field.base
		instructions = append(instructions, 0, 0)
		field.split(2*math.MaxInt8, func(group polynomial) {
			for term := range group.terms() {
				group.base -= group.weight(term) / 2 // centres the group's range on zero
			}
			group.base = math.Floor(group.base)
			base -= group.base
			if e.format == quads {
				instructions = group.appendQuads(instructions)
			} else {
				instructions = group.appendGroup(instructions, 1, encode)
			}
		})
		instructions[start], instructions[start+1] = int32(repeated(int64(base), 2)), int32(len(instructions)-start-2)
		return instructions
	default:
		return field.appendGroup(instructions, 1, encode)
	}
}
