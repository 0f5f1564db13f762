package kernel

import (
	"iter"
	"math"
	"math/bits"
	"slices"
)

// A quad is four consecutive variables. Its layouts keep a second copy of the spins, with one byte
// for each lane of each quad, so a single table look-up adds a byte of four couplings.
const nibbleWords = Lanes / 8

func (l layout) usesNibbles() bool { return l == quads || l == quadBytes }

// quadsOf yields the edges in runs that lie in one quad.
func quadsOf(edges []edge) iter.Seq[[]edge] {
	return func(yield func([]edge) bool) {
		for len(edges) > 0 {
			end := 1
			for end < len(edges) && edges[end].variable/4 == edges[0].variable/4 {
				end++
			}
			if !yield(edges[:end]) {
				return
			}
			edges = edges[end:]
		}
	}
}

func countQuads(edges []edge) (count int) {
	for range quadsOf(edges) {
		count++
	}
	return count
}

// endWithQuadOf turns ascending edges round, so that those to the variable's quad come last.
// On a dense model, the others can then be added while the move of that variable is still being decided.
func (p *polynomial) endWithQuadOf(variable int32) {
	if later := slices.IndexFunc(p.edges, func(e edge) bool { return e.variable/4 > variable/4 }); later > 0 {
		slices.Reverse(p.edges[:later])
		slices.Reverse(p.edges[later:])
		slices.Reverse(p.edges)
	}
}

// quadWriter returns the writer of sums of this many bytes.
func quadWriter(width int) groupWriter {
	if width == 4 {
		return (*polynomial).appendQuadDwords
	}
	return func(p *polynomial, instructions []int32) []int32 { return p.appendQuads(instructions, width) }
}

// appendQuads encodes p as its base and a length in words. Then each quad has its place among the nibbles
// and, for each byte of the width, that byte of the 16 sums of its weights. Quads of one byte come in pairs.
func (p *polynomial) appendQuads(instructions []int32, width int) []int32 {
	start := len(instructions)
	instructions = append(instructions, int32(repeated(int64(p.base), width)), 0)
	for quad := range quadsOf(p.edges) {
		var weights [4]int32
		for _, e := range quad {
			weights[e.variable%4] += int32(e.weight)
		}
		var sums [16]int32
		for nibble := uint(1); nibble < 16; nibble++ {
			sums[nibble] = sums[nibble&(nibble-1)] + weights[bits.TrailingZeros(nibble)]
		}
		instructions = append(instructions, quad[0].variable/4*nibbleWords)
		for shift := 0; shift < 8*width; shift += 8 {
			var packed [4]int32
			for nibble, sum := range sums {
				packed[nibble/4] |= sum >> shift & 0xff << (nibble % 4 * 8)
			}
			instructions = append(instructions, packed[:]...)
		}
	}
	if width == 1 && countQuads(p.edges)%2 == 1 {
		instructions = append(instructions, 0, 0, 0, 0, 0)
	}
	instructions[start+1] = int32(len(instructions) - start - 2)
	return instructions
}

// quadLowBits returns how many low bits of each of so many terms, and of a base, have a sum of 16 bits.
func quadLowBits(terms int) int { return max(16-bits.Len(uint(terms+1)), 0) }

// quadDwordsLimit returns the largest field of so many terms whose other bits have such a sum too.
func quadDwordsLimit(terms int) float64 {
	return math.Ldexp(float64(math.MaxInt16-terms-1), quadLowBits(terms))
}

// appendQuadDwords encodes p as two sums of 16 bits, and the shift that the first of them needs.
func (p *polynomial) appendQuadDwords(instructions []int32) []int32 {
	shift := quadLowBits(p.terms())
	split := func(weight float64) (high, low float64) {
		high = math.Round(math.Ldexp(weight, -shift))
		return high, weight - math.Ldexp(high, shift)
	}
	var high, low polynomial
	high.base, low.base = split(p.base)
	for _, e := range p.edges {
		upper, lower := split(e.weight)
		if upper != 0 {
			high.edges = append(high.edges, edge{e.variable, upper})
		}
		low.edges = append(low.edges, edge{e.variable, lower})
	}
	return append(low.appendQuads(high.appendQuads(instructions, 2), 2), int32(shift))
}

// appendQuadTrailer ends a move with what a kernel needs to update the nibbles: their place, and what to XOR where the variable flips.
func appendQuadTrailer(instructions []int32, variable int32) []int32 {
	return append(instructions, variable/4*nibbleWords, int32(repeated(1<<(variable%4), 1)))
}

// copyToNibbles is needed before each sweep, since anything may have changed the spins after the last.
func (w *Workspace) copyToNibbles(spins []uint64) {
	whole := len(spins) / 4
	if len(w.nibbles) <= whole*nibbleWords {
		w.nibbles = aligned((whole + 1) * nibbleWords)
	}
	w.gatherNibbles(spins[:4*whole], w.nibbles)
	copy(w.lastQuad[:], spins[4*whole:])
	w.gatherNibbles(w.lastQuad[:], w.nibbles[whole*nibbleWords:])
}
