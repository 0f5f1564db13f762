package subgraph

// blocks is a division of the variables into connected sets, each of which flips as one.
type blocks struct {
	of    []int32 // by variable
	count int
}

// sets is a forest in which each set of numbers has one root.
type sets []int32

func newSets(count int) sets {
	parents := make(sets, count)
	for i := range parents {
		parents[i] = int32(i)
	}
	return parents
}

func (parents sets) root(i int32) int32 {
	for ; parents[i] != i; i = parents[i] {
		parents[i] = parents[parents[i]]
	}
	return i
}

// divide joins the ends of each bond that is alike in a group of lanes.
func (g *Graph) divide(states []uint64, group uint64) blocks {
	joined := newSets(len(states))
	for _, b := range g.bonds {
		if differ := (states[b.I] ^ states[b.J]) & group; differ == 0 || differ == group {
			i, j := joined.root(b.I), joined.root(b.J)
			joined[max(i, j)] = min(i, j)
		}
	}
	b := blocks{of: make([]int32, len(states))}
	for v := range int32(len(states)) {
		if first := joined.root(v); first < v {
			b.of[v] = b.of[first]
		} else {
			b.of[v] = int32(b.count)
			b.count++
		}
	}
	return b
}

// outward returns the bonds that leave each block, with I inside it. A variable may also belong to none.
func (g *Graph) outward(b blocks) (lists [][]bond, reaches []int64) {
	sizes, total := make([]int, b.count), 0
	leaving := func(visit func(block int32, b bond)) {
		for _, each := range g.bonds {
			i, j := b.of[each.I], b.of[each.J]
			if i != j && i != fixed {
				visit(i, each)
			}
			if i != j && j != fixed {
				visit(j, bond{I: each.J, J: each.I, Weight: each.Weight})
			}
		}
	}
	leaving(func(block int32, _ bond) { sizes[block], total = sizes[block]+1, total+1 })
	lists, reaches = make([][]bond, b.count), make([]int64, b.count)
	all := make([]bond, total)
	for block, size := range sizes {
		lists[block], all = all[:0:size], all[size:]
	}
	leaving(func(block int32, b bond) {
		lists[block], reaches[block] = append(lists[block], b), reaches[block]+magnitude(b)
	})
	return lists, reaches
}
