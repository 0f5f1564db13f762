package cluster

import (
	"math"
	"slices"

	"fairenum/internal/annealer/contraction"
	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/vector"
)

const (
	groupBits = 3 // a group has at most 2^3 states: more leave too many blocks, and fewer too little choice

	// The most blocks of one table. Later rounds are few, and their states are dear.
	firstWidth, laterWidth = 10, 12

	// A merge costs contractWork for each state of its group, and each variable and bond.
	// The bits for pairs of blocks add as much again at pairedVariables.
	contractWork, pairedVariables = 7, 4096
)

// bondModel holds a model as bonds that cost their weight where their bits differ.
type bondModel struct {
	bonds     []contraction.Bond
	graph     *contraction.Graph
	unit      float64 // of energy, per unit of weight
	stateWork float64 // of a merge, for each state
	noise     float64 // the most weight by which rounding can split a tie
}

// newBondModel rounds weights that span too many bits. As in the kernels, that changes only what is proposed.
func newBondModel(l *kernel.Moves) *bondModel {
	n, total := l.Variables(), 0.0
	for _, column := range l.Columns() {
		for i := range column.Len() {
			total += math.Abs(column.Float(i))
		}
	}
	_, exponent := math.Frexp(total / l.Grain / (contraction.MostWeight / 8)) // as bonds, the terms weigh up to four times as much
	unit := math.Ldexp(l.Grain, max(0, exponent))
	var bonds []contraction.Bond
	bondsOf := l.Bonds(unit)
	for v := range int32(n) {
		bondsOf(v, func(other int32, weight float64) {
			if other > v {
				bonds = append(bonds, contraction.Bond{I: v, J: other, Weight: int64(weight)})
			}
		})
	}
	c, size := &bondModel{bonds: bonds, graph: contraction.NewGraph(n, bonds), unit: unit * l.Factor / 2}, n+len(bonds)
	c.stateWork = float64(contractWork * size * (pairedVariables + n) / pairedVariables)
	if unit > l.Grain {
		c.noise = float64(size)
	}
	return c
}

// groupSizes returns the size of a group in each round: as even as can be, with the larger ones last.
func groupSizes(doublings int) (sizes []int) {
	for rounds := (doublings + groupBits - 1) / groupBits; rounds > 0; rounds-- {
		step := doublings / rounds
		sizes, doublings = append(sizes, 1<<step), doublings-step
	}
	return sizes
}

// readWork returns the counted cost of one read, given that of 64 anneals.
func (c *bondModel) readWork(contracts int, annealWork float64) float64 {
	states := float64(int(1) << contracts)
	work, mergeWork := float64(states/kernel.Lanes*annealWork), 0.0
	for _, size := range groupSizes(contracts) {
		states /= float64(size)
		mergeWork = float64(float64(size) * c.stateWork)
		work += float64(states * mergeWork)
	}
	return work + mergeWork // the last group also serves to redraw
}

// contracted returns the source that contracts groups of anneals, then groups of their winners, and so on.
func (c *clusters) contracted(d *vector.Drawing, source vector.Source, contracts int) vector.Source {
	b, sizes := c.bonds(), groupSizes(contracts)
	slack, random, width := int64(min(c.Ties/b.unit+b.noise, contraction.MostWeight)), d.SideStream(), firstWidth
	for round, size := range sizes {
		merger := b.graph.NewMerger(width, slack, random)
		source = d.Winners(source, size, func(g vector.Group, winners []uint64, lane int) {
			lowest := slices.Min(g.Energies)
			// Lanes are alike, so the first of the best is as fair as any.
			best := g.First + slices.IndexFunc(g.Energies, func(energy float64) bool { return energy <= lowest+c.Ties })
			group, winner := contraction.Group{Words: g.Spins, Lanes: (1<<size - 1) << g.First}, contraction.Lane{Words: winners, Number: lane}
			merger.Improve(contraction.Lane{Words: g.Spins, Number: best}, group, winner)
			if round == len(sizes)-1 {
				group.Lanes &^= 1 << best
				merger.Redraw(winner, group, winner)
			}
		})
		width = laterWidth
	}
	return source
}
