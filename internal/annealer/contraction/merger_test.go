package contraction

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mathext"
)

// randomBonds returns bonds of ±1 that close many loops, with fields on some variables if wanted.
func randomBonds(random *rand.Rand, n int, fields bool) (bonds []Bond) {
	for v := range n {
		for _, step := range []int{1, 4} {
			bonds = append(bonds, Bond{int32(v), int32((v + step) % n), 1 - 2*random.Int64N(2)})
		}
		if fields && v%3 == 0 {
			bonds = append(bonds, Bond{int32(v), int32(n), 1 - 2*random.Int64N(2)})
		}
	}
	return bonds
}

// A state in these tests is a word with a bit for each variable.
func energy(bonds []Bond, state uint64) (sum int64) {
	for _, b := range bonds {
		sum += b.Weight * int64((state>>b.I^state>>b.J)&1)
	}
	return sum
}

// merge applies a step to the best of the states. They lie among lanes that must not matter.
func merge(step func(Lane, Group, Lane), bonds []Bond, n int, states []uint64) (merged uint64) {
	const first = 5
	group, result, best := Group{make([]uint64, n), (1<<len(states) - 1) << first}, Lane{make([]uint64, n), 9}, 0
	for v := range group.Words {
		group.Words[v] = uint64(v) % (1 << first)
	}
	for i, state := range states {
		for v := range n {
			group.Words[v] |= state >> v & 1 << (first + i)
		}
		if energy(bonds, state) < energy(bonds, states[best]) {
			best = i
		}
	}
	step(Lane{group.Words, first + best}, group, result)
	for v, word := range result.Words {
		merged |= word >> result.Number << v
	}
	return merged
}

func randomStates(random *rand.Rand, n, count int) (states []uint64) {
	for range count {
		states = append(states, random.Uint64N(1<<n))
	}
	return states
}

// bestOfSpan lists, by brute force, the best states that keep every bond on which the given ones agree.
func bestOfSpan(bonds []Bond, n int, states []uint64, slack int64) map[uint64]float64 {
	energies, lowest := map[uint64]int64{}, int64(math.MaxInt64)
	for candidate := range uint64(1) << n {
		keeps := true
		for _, b := range bonds {
			var agreeing int
			for _, state := range states {
				if difference := state ^ candidate; (difference>>b.I^difference>>b.J)&1 == 0 {
					agreeing++
				}
			}
			keeps = keeps && agreeing > 0
		}
		if keeps {
			energies[candidate] = energy(bonds, candidate)
			lowest = min(lowest, energies[candidate])
		}
	}
	best := map[uint64]float64{}
	for state, e := range energies {
		if e <= lowest+slack {
			best[state] = 0
		}
	}
	return best
}

func TestRedrawIsEvenOverTheBestOfTheSpan(t *testing.T) {
	const n = 13
	random, tied := rand.New(rand.NewPCG(1, 2)), 0
	for round := range 40 {
		fields, slack := round%2 == 0, int64(round/2%2)
		bonds, states := randomBonds(random, n, fields), randomStates(random, n, 2+round%5)
		key := func(state uint64) uint64 { // without fields, one of each mirror pair is drawn
			if !fields && state&1 == 1 {
				return state ^ (1<<n - 1)
			}
			return state
		}
		hits := map[uint64]float64{}
		for state := range bestOfSpan(bonds, n, states, slack) {
			hits[key(state)] = 0
		}
		m, total := NewGraph(n, bonds).NewMerger(n, slack, random), 0.0
		for range 100 * len(hits) {
			state := key(merge(m.Redraw, bonds, n, states))
			if _, best := hits[state]; best {
				hits[state], total = hits[state]+1, total+1
			} else {
				require.Positive(t, slack, "round %d: %b is not among the best", round, state)
			}
		}
		require.Positive(t, total)
		if cells := float64(len(hits)); cells > 1 {
			statistic, want := 0.0, total/cells
			for _, observed := range hits {
				statistic += (observed - want) * (observed - want) / want
			}
			require.Greater(t, mathext.GammaIncRegComp((cells-1)/2, statistic/2), 1e-4, "round %d: %v", round, hits)
			tied++
		}
	}
	require.Greater(t, tied, 20)
}

func TestImproveFindsTheBestAndThenKeepsIt(t *testing.T) {
	const n = 12
	random := rand.New(rand.NewPCG(7, 8))
	for round := range 40 {
		bonds, states := randomBonds(random, n, round%2 == 0), randomStates(random, n, 2+round%5)
		m, best := NewGraph(n, bonds).NewMerger(n, 0, random), bestOfSpan(bonds, n, states, 0)
		require.Contains(t, best, merge(m.Improve, bonds, n, states))
		for _, state := range slices.Sorted(maps.Keys(best)) {
			require.Equal(t, state, merge(m.Improve, bonds, n, append([]uint64{state}, states...)))
		}
	}
}

func TestMergeIsAtLeastAsGoodAsEachStateAtAnyWidth(t *testing.T) {
	const n = 60
	random := rand.New(rand.NewPCG(3, 4))
	for round := range 200 {
		bonds, states, lowest := randomBonds(random, n, round%2 == 0), make([]uint64, 8), int64(math.MaxInt64)
		g := NewGraph(n, bonds)
		for i := range states { // each is the winner of a wide merge, so that a narrow one has little to spare
			states[i] = merge(g.NewMerger(8, 0, random).Improve, bonds, n, randomStates(random, n, 3))
			lowest = min(lowest, energy(bonds, states[i]))
		}
		m := g.NewMerger(round%5, 0, random)
		require.LessOrEqual(t, energy(bonds, merge(m.Improve, bonds, n, states)), lowest)
		require.LessOrEqual(t, energy(bonds, merge(m.Redraw, bonds, n, states)), lowest)
	}
}

// The leaves are free while the two hubs agree. Otherwise they have one setting, which is just as good.
func TestTiesAreWeighedBeyondTheRangeOfAFloat(t *testing.T) {
	const leaves = 1100
	bonds := []Bond{{0, 1, leaves}, {0, leaves + 2, 1}}
	for leaf := range int32(leaves) {
		bonds = append(bonds, Bond{0, 2 + leaf, 1}, Bond{1, 2 + leaf, -1})
	}
	random := rand.New(rand.NewPCG(5, 6))
	m := NewGraph(leaves+2, bonds).NewMerger(4, 0, random)
	group, result := Group{Words: make([]uint64, leaves+2), Lanes: math.MaxUint64}, make([]uint64, leaves+2)
	for v := range group.Words {
		group.Words[v] = random.Uint64()
	}
	for lane := range 64 {
		m.Redraw(group.first(), group, Lane{result, lane})
	}
	require.Equal(t, []uint64{0, 0}, result[:2])
}
