package subgraph

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"fairenum/internal/annealer/contraction"
)

// A program's blocks keep the bonds on which a random group of so many states agrees.
// Smaller groups make blocks that cut through too many clusters.
const smallestGroup, largestGroup = 16, 48

type bond = contraction.Bond

// Graph is an energy that is a sum of bonds. It is safe for concurrent use.
type Graph struct {
	variables int
	bonds     []bond
	reach     int64 // the most that one variable's flip can cost
	hasFields bool
}

// NewGraph takes a field as a bond to one more variable, numbered after the others, that is always clear.
func NewGraph(variables int, bonds []contraction.Bond) *Graph {
	reaches := make([]int64, variables+1)
	for _, b := range bonds {
		reaches[b.I] += magnitude(b)
		reaches[b.J] += magnitude(b)
	}
	return &Graph{variables: variables, bonds: bonds, reach: max(slices.Max(reaches[:variables]), 1), hasFields: reaches[variables] > 0}
}

func magnitude(b bond) int64 { return max(b.Weight, -b.Weight) }

// Chooser makes one program after another, and sees to it that no variable stays fixed in many of them.
type Chooser struct {
	graph    *Graph
	random   *rand.Rand
	states   []uint64 // by variable, with the one that is always clear
	absences []int    // likewise: the latest programs without joins in which it was fixed
	made     int
}

// NewChooser returns a chooser whose programs depend on the seed and on the states that it is given.
func (g *Graph) NewChooser(seed uint64) *Chooser {
	return &Chooser{graph: g, random: rand.New(rand.NewPCG(seed, 0)), states: make([]uint64, g.variables+1), absences: make([]int, g.variables+1)}
}

// Next returns a program for 64 states of low energy, with a bit of each variable's word for each.
// Programs take turns in how they keep to the width. One fixes blocks, which leaves small clusters free
// everywhere else. The next joins blocks, which leaves the largest clusters free.
func (c *Chooser) Next(states []uint64) *Program {
	copy(c.states, states)
	var group uint64
	for size := smallestGroup + c.random.IntN(largestGroup-smallestGroup+1); bits.OnesCount64(group) < size; {
		group |= 1 << c.random.IntN(lanes)
	}
	joins := c.made%2 == 1
	c.made++
	p := c.newPlanner(c.graph.divide(c.states, group), joins).plan()
	if !joins {
		for v, member := range p.members {
			c.absences[v]++
			if member != fixed {
				c.absences[v] = 0
			}
		}
	}
	return c.graph.compile(p)
}
