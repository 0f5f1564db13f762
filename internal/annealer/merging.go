package annealer

import "context"

const (
	// Where variables have more neighbours than this on average, two states differ in one connected
	// lump, and merging only picks the better state.
	mergingDegree    = 8
	mergingVariables = 48
)

// merger combines two states of a sparse model into one at least as good as both. The variables
// in which they differ fall into connected clusters that do not interact, so each cluster can
// come from whichever state has it cheaper. On a lattice, that makes a few short anneals worth
// more than one very long one.
type merger struct {
	starts   []int32
	bonds    []edge // by variable: each neighbour, and the weight between their bits
	bases    []float64
	mirrored bool // flipping every variable keeps the energy
}

// newMerger returns nil for a model that merging does not suit.
func newMerger(l *landscape) *merger {
	n := l.Variables()
	if len(l.ClauseEnds) > 0 || n < mergingVariables || 2*len(l.Pairs) > mergingDegree*n {
		return nil
	}
	m := &merger{starts: []int32{0}, mirrored: true}
	var field polynomial
	for v := range n {
		l.flipField(&field, v, l.grain)
		m.bonds, m.bases = append(m.bonds, field.edges...), append(m.bases, field.base)
		m.starts = append(m.starts, int32(len(m.bonds)))
		mean := field.base
		for _, bond := range field.edges {
			mean += bond.weight / 2
		}
		m.mirrored = m.mirrored && mean == 0
	}
	return m
}

// work returns the counted cost of merging one block with another.
func (m *merger) work() float64 { return lanes * float64(4*len(m.bases)+2*len(m.bonds)) }

// merge improves each lane of kept with the same lane of other, and with its mirror image.
func (m *merger) merge(ctx context.Context, w *workspace, kept, other []uint64) error {
	n := len(m.bases)
	differs, unvisited, cluster := make([]uint64, n), make([]uint8, n), make([]int32, n+1)
	mirrors := []uint64{0}
	if m.mirrored {
		mirrors = append(mirrors, ^uint64(0))
	}
	for _, mirror := range mirrors {
		for v := range differs {
			differs[v] = kept[v] ^ other[v] ^ mirror
		}
		coins := w.draw(n)
		for lane := range uint(lanes) {
			if err := ctx.Err(); err != nil {
				return err
			}
			for v, mask := range differs {
				unvisited[v] = uint8(mask >> lane & 1)
			}
			for first := range unvisited {
				if unvisited[first] == 0 {
					continue
				}
				members, cost := m.flood(first, lane, kept, differs, unvisited, cluster)
				if cost < 0 || cost == 0 && coins[first]>>lane&1 == 1 {
					for _, v := range members {
						kept[v] ^= 1 << lane
					}
				}
			}
		}
	}
	return nil
}

// flood returns the cluster around first, and what flipping it would cost. A bond inside the
// cluster is met from both ends, so it counts half each time.
func (m *merger) flood(first int, lane uint, kept, differs []uint64, unvisited []uint8, cluster []int32) ([]int32, float64) {
	cluster[0], unvisited[first] = int32(first), 0
	size, cost := 1, 0.0
	for i := 0; i < size; i++ {
		v := cluster[i]
		field := m.bases[v]
		for _, bond := range m.bonds[m.starts[v]:m.starts[v+1]] {
			neighbour := bond.variable
			set, inside := kept[neighbour]>>(lane&63)&1, differs[neighbour]>>(lane&63)&1
			field += float64(bond.weight * [4]float64{0, 1, 0.5, 0.5}[(set|inside<<1)&3])
			cluster[size] = neighbour // kept only if unvisited: a branch here would be mispredicted half the time
			size += int(unvisited[neighbour])
			unvisited[neighbour] = 0
		}
		cost += float64(field * [2]float64{1, -1}[kept[v]>>(lane&63)&1])
	}
	return cluster[:size], cost
}

// breeder makes a block of reads from a tournament of anneals. Lane l descends from lane l of
// anneals that serve no other read, so reads stay independent.
type breeder struct {
	merger   *merger
	dynamics dynamics
	schedule routine
	spare    [][]uint64 // one block for each round of the tournament
}

func (b *breeder) breed(ctx context.Context, w *workspace, spins []uint64, rounds int) error {
	if rounds == 0 {
		b.dynamics.start(w, spins)
		return b.schedule.run(ctx, w, spins)
	}
	rival := b.spare[rounds-1]
	for _, parent := range [][]uint64{spins, rival} {
		if err := b.breed(ctx, w, parent, rounds-1); err != nil {
			return err
		}
	}
	return b.merger.merge(ctx, w, spins, rival)
}
