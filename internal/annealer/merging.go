package annealer

import (
	"context"
	"slices"

	"fairenum/internal/model"
)

const (
	// Where variables have more neighbours than this on average, two states differ in one connected
	// lump, and merging only picks the better state.
	mergingDegree    = 8
	mergingVariables = 48

	// bridgeSearch bounds the neighbours among which a bridge is sought.
	bridgeSearch = 8

	// A pass costs this for each variable and for each end of a bond.
	passVariableWork, passBondWork = 60, 35

	checkedVariables = 1 << 12 // between looks at the context
)

// merger combines two states of a sparse model into one at least as good as both. The variables
// in which they differ fall into connected clusters that do not interact, so each cluster can
// come from whichever state has it cheaper. On a lattice, that makes a few short anneals worth
// more than one very long one.
type merger struct {
	sites    []site     // by variable, and one more for the end of the bonds
	bonds    []siteBond // by variable, in the order of their other ends
	rows     int        // of labels that are needed at once
	mirrored bool       // flipping every variable keeps the energy
}

type site struct {
	start, later int32 // its first bond, and the first to a later variable
	row          int32
}

// siteBond costs its weight where its ends differ. A field is a bond to one more variable, which is always clear.
type siteBond struct {
	to     int32
	bridge int32 // an earlier variable that links this end to the site's first neighbour, or else the one that is always clear
	weight float64
}

// newMerger returns nil for a model that merging does not suit.
func newMerger(l *landscape) *merger {
	n := l.Variables()
	if !l.HasOnly(model.LinearTerms|model.CouplingTerms) || n < mergingVariables || 2*len(l.Pairs) > mergingDegree*n {
		return nil
	}
	m := &merger{sites: make([]site, n+1), bonds: make([]siteBond, 0, 2*len(l.Pairs)), mirrored: true}
	var field polynomial
	for v := range int32(n) {
		l.flipField(&field, int(v), l.grain)
		own, later := 2*field.base, m.sites[v].start // for bits, 2xy = x + y − [x ≠ y]
		for _, e := range field.edges {
			bond := siteBond{to: e.variable, bridge: int32(n), weight: -e.weight}
			if own += e.weight; e.variable < v {
				bond.bridge, later = m.bridge(field.edges[0].variable, e.variable, v), later+1
			}
			m.bonds = append(m.bonds, bond)
		}
		if own != 0 {
			m.bonds, m.mirrored = append(m.bonds, siteBond{to: int32(n), weight: own}), false
		}
		m.sites[v].later, m.sites[v+1].start = later, int32(len(m.bonds))
	}
	m.shareRows()
	return m
}

func (m *merger) earlier(v int) []siteBond { return m.bonds[m.sites[v].start:m.sites[v].later] }

// bridge returns a variable before v that puts two of v's neighbours in one cluster, if it differs as they do.
func (m *merger) bridge(a, b, v int32) int32 {
	some := func(of int32) []siteBond {
		return m.bonds[m.sites[of].start:min(m.sites[of+1].start, m.sites[of].start+bridgeSearch)]
	}
	for _, first := range some(a) {
		if first.to == b || first.to < v && slices.ContainsFunc(some(b), func(second siteBond) bool { return second.to == first.to }) {
			return first.to
		}
	}
	return int32(len(m.sites) - 1)
}

// shareRows lets a variable's row of labels serve again after its last neighbour. A lattice then needs only its front.
func (m *merger) shareRows() {
	n := len(m.sites) - 1
	lastUse := make([]int, n)
	for v := range n {
		lastUse[v] = v
		for _, bond := range m.earlier(v) {
			lastUse[bond.to] = v
		}
	}
	var unused []int32
	for v := range n {
		if len(unused) == 0 {
			unused, m.rows = append(unused, int32(m.rows)), m.rows+1
		}
		m.sites[v].row, unused = unused[len(unused)-1], unused[:len(unused)-1]
		for _, bond := range m.earlier(v) {
			if lastUse[bond.to] == v {
				unused = append(unused, m.sites[bond.to].row)
			}
		}
		if lastUse[v] == v {
			unused = append(unused, m.sites[v].row)
		}
	}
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
	return float64(len(m.mirrors()) * (passVariableWork*len(m.sites) + passBondWork*len(m.bonds)))
}

// merge improves each lane of kept with the same lane of other, and with its mirror image.
func (m *merger) merge(ctx context.Context, w *workspace, found *clusters, kept, other []uint64) error {
	for _, mirror := range m.mirrors() {
		found.begin(m, kept, other, mirror)
		for v := range kept {
			if v%checkedVariables == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			found.label(m, v)
			found.weigh(m, v, kept)
		}
		found.flipCheaper(m, kept, w.draw(len(kept)))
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
	clusters clusters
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
	return b.merger.merge(ctx, w, &b.clusters, spins, rival)
}
