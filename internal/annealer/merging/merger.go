package merging

import (
	"context"
	"slices"

	"fairenum/internal/annealer/kernel"
)

const (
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

func newMerger(moves *kernel.Moves) *merger {
	n, bonds := int32(moves.Variables()), moves.Bonds(moves.Grain)
	m := &merger{sites: make([]site, n+1), bonds: make([]siteBond, 0, 2*len(moves.Pairs)), mirrored: true}
	for v := range n {
		start := m.sites[v].start
		m.sites[v].later = start
		bonds(v, func(other int32, weight float64) {
			m.bonds, m.mirrored = append(m.bonds, siteBond{to: other, bridge: n, weight: weight}), m.mirrored && other != n
			if other < v {
				m.bonds[len(m.bonds)-1].bridge = m.bridge(m.bonds[start].to, other, v)
				m.sites[v].later++
			}
		})
		m.sites[v+1].start = int32(len(m.bonds))
	}
	m.reuseRows()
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

// reuseRows lets a variable's row of labels serve again after its last neighbour. A lattice then needs only its front.
func (m *merger) reuseRows() {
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

// work returns the counted cost of merging one bundle with another.
func (m *merger) work() float64 {
	return float64(len(m.mirrors()) * (passVariableWork*len(m.sites) + passBondWork*len(m.bonds)))
}

// merge improves each lane of kept with the same lane of other, and with its mirror image.
func (m *merger) merge(ctx context.Context, w *kernel.Workspace, found *differences, kept, other []uint64) error {
	for _, mirror := range m.mirrors() {
		found.begin(m, kept, other, mirror)
		for v := range kept {
			if v%checkedVariables == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			found.label(m, v)
			found.weigh(m, v, kept)
		}
		found.flipCheaper(m, kept, w.Random(len(kept)))
	}
	return nil
}
