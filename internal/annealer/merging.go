package annealer

import (
	"context"

	"fairenum/internal/model"
)

const (
	// Where variables have more neighbours than this on average, two states differ in one connected
	// lump, and merging only picks the better state.
	mergingDegree    = 8
	mergingVariables = 48

	// So many lanes go through so many variables in turn, while their bonds are in the cache.
	tileLanes, tileVariables = 8, 512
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
	if !l.HasOnly(model.LinearTerms|model.CouplingTerms) || n < mergingVariables || 2*len(l.Pairs) > mergingDegree*n {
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

// mirrors returns what to XOR the other state with, for each pass.
func (m *merger) mirrors() []uint64 {
	if m.mirrored {
		return []uint64{0, ^uint64(0)}
	}
	return []uint64{0}
}

// work returns the counted cost of merging one block with another.
func (m *merger) work() float64 {
	return lanes * float64(len(m.mirrors())*(4*len(m.bases)+2*len(m.bonds)))
}

// merge improves each lane of kept with the same lane of other, and with its mirror image.
func (m *merger) merge(ctx context.Context, w *workspace, kept, other []uint64) error {
	n := len(m.bases)
	differs, found := make([]uint64, n), &w.clusters
	for _, mirror := range m.mirrors() {
		for v := range differs {
			differs[v] = kept[v] ^ other[v] ^ mirror
		}
		coins := w.draw(n + 1)
		for first := uint(0); first < lanes; first += tileLanes {
			for i := range found {
				found[i].begin(first+uint(i), n)
			}
			for from := 0; from < n; from += tileVariables {
				if err := ctx.Err(); err != nil {
					return err
				}
				for i := range found {
					found[i].scan(m, from, min(from+tileVariables, n), kept, differs)
				}
			}
			for i := range found {
				found[i].flipCheaper(kept, coins)
			}
		}
	}
	return nil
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
