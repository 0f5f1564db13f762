package annealer

import "slices"

// clusters finds the connected sets of variables in which two states differ, in one lane. It goes
// through the variables in order rather than along bonds, which on a large lattice would miss the cache
// at every step. A cluster may therefore get several labels, which are joined when they meet.
type clusters struct {
	lane    uint
	labels  []int32   // by variable; 0 where the states agree
	parents []int32   // by label: a lower one of the same cluster, or itself
	costs   []float64 // by label: of flipping its variables along with the rest of the cluster
	flips   []uint64  // by label: the lane's bit, if it flips
}

func (c *clusters) begin(lane uint, variables int) {
	c.labels = slices.Grow(c.labels[:0], variables)[:variables]
	c.lane, c.parents, c.costs = lane, append(c.parents[:0], 0), append(c.costs[:0], 0)
}

// scan labels the variables from … to−1. A bond inside a cluster is met from both ends, so it counts half each time.
func (c *clusters) scan(m *merger, from, to int, kept, differs []uint64) {
	lane, labels, bonds, starts := c.lane&63, c.labels[:len(kept)], m.bonds, m.starts
	differs = differs[:len(kept)]
	clear(labels[from:to])
	for v := from; v < to; v++ {
		if differs[v]>>lane&1 == 0 {
			continue
		}
		field, own := m.bases[v], int32(0)
		for _, bond := range bonds[starts[v]:starts[v+1]] {
			neighbour := bond.variable
			set, inside := kept[neighbour]>>lane&1, differs[neighbour]>>lane&1
			field += float64(bond.weight * shares[set|inside<<1])
			if int(neighbour) >= v {
				continue
			}
			label := labels[neighbour]
			low, high := min(label, own), max(label, own)
			if own = high; int64(low)*int64(high-low) != 0 { // two different labels, in one test that seldom holds
				own = c.join(low, high)
			}
		}
		if own == 0 {
			own = int32(len(c.parents))
			c.parents, c.costs = append(c.parents, own), append(c.costs, 0)
		}
		labels[v] = own
		c.costs[own] += float64(field * signs[kept[v]>>lane&1])
	}
}

// Tables stand in for branches that would be mispredicted half the time.
var (
	shares = [4]float64{0, 1, 0.5, 0.5}
	signs  = [2]float64{1, -1}
)

func (c *clusters) root(label int32) int32 {
	for c.parents[label] != label {
		c.parents[label] = c.parents[c.parents[label]]
		label = c.parents[label]
	}
	return label
}

func (c *clusters) join(a, b int32) int32 {
	a, b = c.root(a), c.root(b)
	c.parents[max(a, b)] = min(a, b)
	return min(a, b)
}

// flipCheaper flips each cluster that gains by it, and by the toss of a coin each that is tied.
func (c *clusters) flipCheaper(kept, coins []uint64) {
	for label := len(c.parents) - 1; label > 0; label-- {
		if parent := c.parents[label]; int(parent) != label {
			c.costs[parent] += c.costs[label]
		}
	}
	c.flips = append(c.flips[:0], 0)
	for label := 1; label < len(c.parents); label++ {
		var flip uint64
		switch parent := c.parents[label]; {
		case int(parent) != label:
			flip = c.flips[parent]
		case c.costs[label] < 0:
			flip = 1 << c.lane
		case c.costs[label] == 0:
			flip = coins[label] & (1 << c.lane)
		}
		c.flips = append(c.flips, flip)
	}
	for v, label := range c.labels {
		kept[v] ^= c.flips[label]
	}
}
