package differential

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// mostAdditions bounds the work of one spectrum. A case that needs more is drawn again.
const mostAdditions = 50_000

// oracle solves a model by trying every value of each block. All that later terms can see of the
// blocks so far is a node, and a state is a path with one step for each block.
type oracle struct {
	model *model
	steps [][]step     // for each block, and last for the overall terms
	rest  [][]*big.Int // the least cost from each node to the end
}

type step struct {
	from, to int
	values   int // of the block's variables, as bits
	cost     *big.Int
}

// level is the states of one energy.
type level struct{ energy, count *big.Int }

func (l level) String() string { return fmt.Sprint(l.count, " at ", l.energy) }

func newOracle(m *model) *oracle {
	o, lastUse := &oracle{model: m}, make([]int, len(m.names))
	for i, b := range m.blocks {
		for _, t := range b.terms {
			for _, v := range t.variables() {
				lastUse[v] = i
			}
		}
	}
	type view struct{ values, sum int }
	type node struct {
		view
		example state
	}
	nodes := []node{{example: make(state, len(m.names))}}
	for i, b := range m.blocks {
		var needed []int
		for v := range b.first + b.size {
			if lastUse[v] > i {
				needed = append(needed, v)
			}
		}
		var steps []step
		var next []node
		places, costs := map[view]int{}, map[[2]int]*big.Int{}
		for from, n := range nodes {
			for values := range 1 << b.size {
				s, seen := n.example, view{sum: n.sum}
				for k := range b.size {
					s[b.first+k] = byte(values >> k & 1)
					seen.sum += m.shares[b.first+k] * (values >> k & 1)
				}
				for _, v := range needed {
					seen.values = 2*seen.values + int(s[v])
				}
				if _, known := places[seen]; !known {
					places[seen], next = len(next), append(next, node{seen, slices.Clone(s)})
				}
				key := [2]int{n.values, values}
				if costs[key] == nil {
					costs[key] = m.cost(b.terms, s)
				}
				steps = append(steps, step{from, places[seen], values, costs[key]})
			}
		}
		o.steps, nodes = append(o.steps, steps), next
	}
	var last []step
	for from, n := range nodes {
		last = append(last, step{from: from, cost: m.cost(m.overall, n.example)})
	}
	o.steps = append(o.steps, last)
	o.findRest()
	return o
}

func (o *oracle) findRest() {
	o.rest = append(make([][]*big.Int, len(o.steps)), []*big.Int{new(big.Int)})
	for i, steps := range slices.Backward(o.steps) {
		rest := make([]*big.Int, steps[len(steps)-1].from+1)
		for _, s := range steps {
			if cost := plus(s.cost, o.rest[i+1][s.to]); rest[s.from] == nil || cost.Cmp(rest[s.from]) < 0 {
				rest[s.from] = cost
			}
		}
		o.rest[i] = rest
	}
}

func (o *oracle) optimum() *big.Int { return o.rest[0][0] }

// anyState stands where a variable can be named that must be 1.
const anyState = -1

// allows reports whether a step for block i leaves the variable one at 1.
func (o *oracle) allows(i int, s step, one int) bool {
	if i == len(o.model.blocks) {
		return true
	}
	b := o.model.blocks[i]
	return one < b.first || one >= b.first+b.size || s.values>>(one-b.first)&1 == 1
}

// spectrum returns the levels up to the ceiling, of the states in which the variable one is 1. Keep cuts off
// levels that are not wanted, whatever is added to them all. The result is not known if it takes too much work.
func (o *oracle) spectrum(ceiling *big.Int, one int, keep func([]level) []level) (levels []level, known bool) {
	reached, additions := [][]level{{{new(big.Int), number(1)}}}, 0
	room := new(big.Int)
	for i, steps := range o.steps {
		next := make([][]level, len(o.rest[i+1]))
		for _, s := range steps {
			room.Sub(ceiling, s.cost).Sub(room, o.rest[i+1][s.to])
			for _, l := range reached[s.from] {
				if l.energy.Cmp(room) > 0 || !o.allows(i, s, one) {
					break
				}
				next[s.to] = append(next[s.to], level{plus(l.energy, s.cost), l.count})
				if additions++; additions > mostAdditions {
					return nil, false
				}
			}
		}
		for to := range next {
			next[to] = keep(merged(next[to], new(big.Int)))
		}
		reached = next
	}
	return reached[0], true
}

func everyLevel(levels []level) []level { return levels }

// merged sorts levels, and joins each to the one before if it is within the width of that.
func merged(levels []level, width *big.Int) (joined []level) {
	slices.SortFunc(levels, func(a, b level) int { return a.energy.Cmp(b.energy) })
	for _, l := range levels {
		if last := len(joined) - 1; last >= 0 && near(l.energy, joined[last].energy, width) {
			joined[last].count = plus(joined[last].count, l.count)
		} else {
			joined = append(joined, l)
		}
	}
	return joined
}

// lowest returns the levels of the k best objectives. Energies within the width are one objective.
func (o *oracle) lowest(k int, width *big.Int) ([]level, bool) {
	return o.spectrum(plus(o.optimum(), halfHardCost), anyState, func(levels []level) []level {
		if objectives := merged(levels, width); len(objectives) > k {
			return levels[:slices.IndexFunc(levels, func(l level) bool { return l.energy.Cmp(objectives[k].energy) == 0 })]
		}
		return levels
	})
}

// projections counts the values of the shown variables among the ground states in which the variable one is 1.
// The width must be far below the gap above the ground states, as it is granted to each step.
func (o *oracle) projections(shown []bool, one int, width *big.Int) *big.Int {
	type prefixes struct {
		nodes map[int]bool // where their ground states can be
		count *big.Int
	}
	reached := map[string]prefixes{"": {map[int]bool{0: true}, number(1)}}
	for i, steps := range o.steps {
		mask := 0
		for k := 0; i < len(o.model.blocks) && k < o.model.blocks[i].size; k++ {
			if shown[o.model.blocks[i].first+k] {
				mask |= 1 << k
			}
		}
		best := slices.DeleteFunc(slices.Clone(steps), func(s step) bool {
			return !o.allows(i, s, one) || !near(plus(s.cost, o.rest[i+1][s.to]), o.rest[i][s.from], width)
		})
		next := map[string]prefixes{}
		for _, p := range reached {
			ends := map[int]map[int]bool{}
			for _, s := range best {
				if !p.nodes[s.from] {
					continue
				}
				if ends[s.values&mask] == nil {
					ends[s.values&mask] = map[int]bool{}
				}
				ends[s.values&mask][s.to] = true
			}
			for _, nodes := range ends {
				key, count := fmt.Sprint(slices.Sorted(maps.Keys(nodes))), p.count
				if before, found := next[key]; found {
					count = plus(count, before.count)
				}
				next[key] = prefixes{nodes, count}
			}
		}
		reached = next
	}
	total := new(big.Int)
	for _, p := range reached {
		total.Add(total, p.count)
	}
	return total
}

func sum(levels []level) *big.Int {
	total := new(big.Int)
	for _, l := range levels {
		total.Add(total, l.count)
	}
	return total
}

func TestOracleAgreesWithTryingEveryState(t *testing.T) {
	for seed := range uint64(100) {
		c := drawCase(seed, map[string][]string{sizes.name: {"tiny"}})
		var levels []level
		projections := map[string]state{}
		for values := range 1 << len(c.names) {
			s := make(state, len(c.names))
			for v := range s {
				s[v] = byte(values >> v & 1)
			}
			energy := c.energy(s)
			require.GreaterOrEqual(t, energy.Cmp(c.oracle.optimum()), 0, "seed %d", seed)
			for _, y := range c.symmetries {
				require.True(t, near(energy, c.energy(y.apply(s)), c.style.noise()), "seed %d: a false symmetry", seed)
			}
			if energy.Cmp(c.ceiling) <= 0 {
				levels, projections[c.key(s)] = append(levels, level{energy, number(1)}), s
			}
		}
		require.Equal(t, fmt.Sprint(merged(levels, new(big.Int))), fmt.Sprint(c.levels), "seed %d", seed)
		require.EqualValues(t, len(projections), c.total.Int64(), "seed %d", seed)
		for _, v := range c.probes {
			ones := 0
			for _, s := range projections {
				ones += int(s[v])
			}
			require.EqualValues(t, ones, c.ones(v).Int64(), "seed %d", seed)
		}
	}
}
