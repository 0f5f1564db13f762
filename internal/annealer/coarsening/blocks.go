package coarsening

// layer is a graph with a group of its states, and the way down to the next layer.
type layer struct {
	graph    *bondGraph
	words    []uint64 // by spin: a bit for each state
	energies []float64
	best     int     // the state that the next layer starts from
	blocks   []int32 // by spin: its spin on the next layer

	members []int32 // block by block
	ends    []int32 // of the blocks in members
}

// findBlocks joins the spins of each bond that is the same in all states, and returns the number of blocks.
func (l *layer) findBlocks(lanes uint64) int {
	const none = -1
	l.blocks, l.members, l.ends = l.blocks[:0], l.members[:0], l.ends[:0]
	for range l.words {
		l.blocks = append(l.blocks, none)
	}
	for first, word := range l.words {
		if l.blocks[first] != none {
			continue
		}
		block, next := int32(len(l.ends)), len(l.members)
		l.blocks[first], l.members = block, append(l.members, int32(first))
		for ; next < len(l.members); next++ {
			for _, b := range l.graph.At(l.members[next]) {
				if differ := (l.words[b.other] ^ word) & lanes; (differ == 0 || differ == lanes) && l.blocks[b.other] == none {
					l.blocks[b.other], l.members = block, append(l.members, b.other)
				}
			}
		}
		l.ends = append(l.ends, int32(len(l.members)))
	}
	return len(l.ends)
}

// coarsen makes the next layer, whose spins say which blocks to flip in the best state. It has the same states, with the same energies.
func (l *layer) coarsen(next *layer) {
	g := next.graph
	g.Starts, g.Items, next.words = append(g.Starts[:0], 0), g.Items[:0], next.words[:0]
	next.energies = append(next.energies[:0], l.energies...)
	signs, sums, listed := make([]float64, len(l.words)), make([]float64, len(l.ends)), make([]int32, len(l.ends))
	for v, word := range l.words {
		signs[v] = sign(word, l.best)
	}
	start := int32(0)
	for block, end := range l.ends {
		mark, first := int32(block+1), len(g.Items)
		listed[block] = mark
		for _, v := range l.members[start:end] {
			own := signs[v]
			for _, b := range l.graph.At(v) {
				other := l.blocks[b.other]
				if listed[other] != mark {
					listed[other], sums[other], g.Items = mark, 0, append(g.Items, bond{other: other})
				}
				sums[other] += b.weight * signs[b.other] * own // exact, so fusing changes nothing
			}
		}
		for i := first; i < len(g.Items); i++ {
			g.Items[i].weight = sums[g.Items[i].other]
		}
		word := l.words[l.members[start]]
		g.Starts, next.words, start = append(g.Starts, int32(len(g.Items))), append(next.words, word^-(word>>l.best&1)), end
	}
}

// refine flips the blocks of the best state as the next layer's best state says.
func (l *layer) refine(next *layer) {
	for v, block := range l.blocks {
		l.words[v] ^= next.words[block] >> next.best & 1 << l.best
	}
}

// sign returns +1 for a clear bit and −1 for a set one.
func sign(word uint64, lane int) float64 { return float64(1 - 2*int(word>>lane&1)) }
