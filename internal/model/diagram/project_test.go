package diagram

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

// overlappingSets returns a few sets whose diagrams take the variables in different orders.
func overlappingSets(random *rand.Rand, n int) []Union {
	sets := make([]Union, 1+random.IntN(3))
	for i := range sets {
		for range random.IntN(3) {
			g := grower{NewBuilder(n), random, map[string][]grown{}}
			sets[i].Diagrams = append(sets[i].Diagrams, g.Build(g.grow(random.Perm(n)).at))
		}
		for range random.IntN(4) {
			sets[i].Append(stateOf(random.IntN(1<<n), n))
		}
	}
	return sets
}

func TestProjectKeepsOneStateOfEachProjection(t *testing.T) {
	outOfSteps := 0
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := 1 + random.IntN(12)
		sets, shown := overlappingSets(random, n), model.Projection(stateOf(random.IntN(1<<n), n))
		steps := []int{1 << 20, random.IntN(100)}[seed%2]
		projected, ok := Project(sets, n, shown, steps)
		if !ok {
			require.Less(t, steps, 100, "seed %d", seed)
			outOfSteps++
			projected = ProjectOneByOne(sets, n, shown)
		}
		known, kept := map[string]bool{}, map[string]bool{}
		for i := range sets {
			require.NoError(t, projected[i].Check(n, projected[i].Total()), "seed %d", seed)
			index := NewIndex(&sets[i], n)
			for state := range projected[i].States() {
				key := string(shown.Append(nil, state))
				if found, _ := index.Find(state); !found || kept[key] {
					t.Fatalf("seed %d: %s is not of its set, or its projection comes twice", seed, state.Bits(n))
				}
				kept[key] = true
			}
			for state := range sets[i].States() {
				known[string(shown.Append(nil, state))] = true
			}
			require.Len(t, kept, len(known), "seed %d", seed)
		}
	}
	require.Greater(t, outOfSteps, 100)
}
