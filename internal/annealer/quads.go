package annealer

import "iter"

// A quad is four consecutive variables. The quads format keeps a second copy of the spins, with
// one byte for each lane of each quad, so a single table look-up adds four couplings.
const nibbleWords = lanes / 8

// quadsOf yields the edges, which must be in ascending order, a quad at a time.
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

// appendQuads encodes p as its base and a length in words, then for each quad its place
// among the nibbles and the 16 sums of its weights.
func (p *polynomial) appendQuads(instructions []int32) []int32 {
	start := len(instructions)
	instructions = append(instructions, int32(repeated(int64(p.base), 1)), 0)
	for quad := range quadsOf(p.edges) {
		var sums [4]int32
		for nibble := range 16 {
			var sum int32
			for _, e := range quad {
				sum += int32(nibble>>(e.variable%4)&1) * int32(e.weight)
			}
			sums[nibble/4] |= sum & 0xff << (nibble % 4 * 8)
		}
		instructions = append(append(instructions, quad[0].variable/4*nibbleWords), sums[:]...)
	}
	instructions[start+1] = int32(len(instructions) - start - 2)
	return instructions
}

// appendQuadTrailer ends a move with what a kernel needs to update the nibbles: their place,
// then what to XOR where the variable stays, and where it flips.
func appendQuadTrailer(instructions []int32, variable int32) []int32 {
	return append(instructions, variable/4*nibbleWords, 0, int32(repeated(1<<(variable%4), 1)))
}

func toggleNibbles(nibbles []uint64, mask uint64, bit uint8) {
	for i := range (*[nibbleWords]uint64)(nibbles) {
		nibbles[i] ^= spread8[uint8(mask>>(8*i))] * uint64(bit)
	}
}

func (w *workspace) gatherNibbles(spins []uint64) {
	if w.nibbles == nil {
		w.nibbles = aligned((len(spins) + 3) / 4 * nibbleWords)
	}
	for first := 0; first < len(spins); first += 4 {
		var quad [4]uint64
		copy(quad[:], spins[first:])
		a, b, c, d := quad[0], quad[1], quad[2], quad[3]
		for i := range nibbleWords {
			w.nibbles[first/4*nibbleWords+i] = spread8[uint8(a)] | spread8[uint8(b)]<<1 | spread8[uint8(c)]<<2 | spread8[uint8(d)]<<3
			a, b, c, d = a>>8, b>>8, c>>8, d>>8
		}
	}
}
