package subgraph

import "fairenum/internal/graph"

// divide joins the ends of each bond that is alike in a group of lanes. Each block flips as one.
func (g *Graph) divide(states []uint64, group uint64) graph.Blocks {
	joined := graph.NewForest(len(states))
	for _, b := range g.bonds {
		if differ := (states[b.I] ^ states[b.J]) & group; differ == 0 || differ == group {
			joined.Join(b.I, b.J)
		}
	}
	return joined.Blocks(len(states))
}

// outward returns the bonds that leave each block, with I inside it, and the sum of their magnitudes.
func (g *Graph) outward(b graph.Blocks) (lists [][]bond, reaches []int64) {
	all := graph.Group(b.Count, func(leaving *graph.Grouper[bond]) {
		for _, each := range g.bonds {
			i, j := b.Of[each.I], b.Of[each.J]
			if i != j && i != fixed {
				leaving.Add(i, each)
			}
			if i != j && j != fixed {
				leaving.Add(j, bond{I: each.J, J: each.I, Weight: each.Weight})
			}
		}
	})
	lists, reaches = make([][]bond, b.Count), make([]int64, b.Count)
	for block := range int32(b.Count) {
		lists[block] = all.At(block)
		for _, each := range lists[block] {
			reaches[block] += magnitude(each)
		}
	}
	return lists, reaches
}
