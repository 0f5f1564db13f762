package merging

import (
	"math/bits"
	"slices"

	"fairenum/internal/annealer/kernel"
)

// differences finds the clusters, or connected sets, of variables in which two states differ, in all lanes at once. It goes
// through the variables in order rather than along bonds, which on a large lattice would miss the cache
// at every step. A cluster may therefore get several labels, which are joined when they meet.
// Only the lanes in which a variable is at a cluster's edge need work of their own.
type differences struct {
	differs []uint64              // by variable, with the one that is always clear
	rows    [][kernel.Lanes]int32 // the labels of variables that still have later neighbours, where they differ
	parents []int32               // by label: a lower one of the same cluster, or itself
	costs   []float64             // by label: of flipping its variables along with the rest of the cluster
	flips   []uint64              // by variable
}

func (c *differences) begin(m *merger, kept, other []uint64, mirror uint64) {
	if c.differs == nil {
		c.differs, c.flips, c.rows = make([]uint64, len(kept)+1), make([]uint64, len(kept)), make([][kernel.Lanes]int32, m.rows)
	}
	for v, word := range kept {
		c.differs[v] = word ^ other[v] ^ mirror
	}
	c.parents, c.costs = c.parents[:0], c.costs[:0]
}

// label gives a variable the labels of its earlier neighbours, or else new ones.
func (c *differences) label(m *merger, v int) {
	differs, own := c.differs, &c.rows[m.sites[v].row]
	var labelled, throughFirst uint64
	for i, bond := range m.earlier(v) {
		shared, theirs := differs[v]&differs[bond.to], &c.rows[m.sites[bond.to].row]
		if i == 0 {
			*own, labelled, throughFirst = *theirs, shared, shared
			continue
		}
		for rest := shared &^ (throughFirst & differs[bond.bridge]); rest != 0; rest &= rest - 1 {
			if lane := lowestLane(rest); labelled>>lane&1 == 0 {
				own[lane] = theirs[lane]
			} else if own[lane] != theirs[lane] {
				own[lane] = c.join(own[lane], theirs[lane])
			}
		}
		labelled |= shared
	}
	for rest := differs[v] &^ labelled; rest != 0; rest &= rest - 1 {
		label := int32(len(c.parents))
		own[lowestLane(rest)], c.parents, c.costs = label, append(c.parents, label), append(c.costs, 0)
	}
}

// weigh adds the bonds that lead out of a variable's cluster to the cost of its label.
func (c *differences) weigh(m *merger, v int, kept []uint64) {
	own, costs := &c.rows[m.sites[v].row], c.costs
	for _, bond := range m.bonds[m.sites[v].start:m.sites[v+1].start] {
		unlike, weights := kept[v], [2]float64{bond.weight, -bond.weight}
		if int(bond.to) < len(kept) {
			unlike ^= kept[bond.to]
		}
		for rest := c.differs[v] &^ c.differs[bond.to]; rest != 0; rest &= rest - 1 {
			lane := lowestLane(rest)
			costs[own[lane]] += weights[unlike>>lane&1]
		}
	}
}

func lowestLane(word uint64) int { return bits.TrailingZeros64(word) & (kernel.Lanes - 1) }

// root and join stand in for a graph.Forest, since the hot loop of flipCheaper walks the parents themselves, backwards.
func (c *differences) root(label int32) int32 {
	for c.parents[label] != label {
		c.parents[label] = c.parents[c.parents[label]]
		label = c.parents[label]
	}
	return label
}

func (c *differences) join(a, b int32) int32 {
	a, b = c.root(a), c.root(b)
	c.parents[max(a, b)] = min(a, b)
	return min(a, b)
}

// flipCheaper flips each cluster that gains by it, and by the toss of a coin each that is tied.
// It meets the labels in the order in which they were made, and leaves a cost of 1 or −1 in each that is decided.
func (c *differences) flipCheaper(m *merger, kept, coins []uint64) {
	for label, parent := range slices.Backward(c.parents) {
		if int(parent) != label {
			c.costs[parent] += c.costs[label]
		}
	}
	label := 0
	for v := range kept {
		var labelled, flips uint64
		for _, bond := range m.earlier(v) {
			labelled, flips = labelled|c.differs[bond.to], flips|c.flips[bond.to]
		}
		flips &= c.differs[v]
		for rest := c.differs[v] &^ labelled; rest != 0; rest, label = rest&(rest-1), label+1 {
			cost, lane := c.costs[c.parents[label]], rest&-rest
			c.costs[label] = 1
			if cost < 0 || cost == 0 && coins[v]&lane != 0 {
				c.costs[label], flips = -1, flips|lane
			}
		}
		c.flips[v] = flips
		kept[v] ^= flips
	}
}
