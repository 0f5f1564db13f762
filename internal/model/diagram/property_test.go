package diagram

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"fairenum/internal/model"
)

// grower makes random nodes, each with its settings as bit masks, in the order of a plain recursive walk.
type grower struct {
	*Builder
	random *rand.Rand
	made   map[string][]grown // by the variables covered
}

type grown struct {
	at       Node
	settings []int
}

func (g *grower) grow(variables []int) (result grown) {
	key := fmt.Sprint(slices.Sorted(slices.Values(variables)))
	switch made := g.made[key]; {
	case len(variables) == 0:
		return grown{Unit, []int{0}}
	case len(made) > 0 && g.random.IntN(2) == 0:
		return made[g.random.IntN(len(made))]
	}
	if cut := g.random.IntN(len(variables)); cut > 0 && g.random.IntN(3) == 0 {
		first, second := g.grow(variables[:cut]), g.grow(variables[cut:])
		result.at = g.Product(first.at, second.at)
		for _, a := range first.settings {
			for _, b := range second.settings {
				result.settings = append(result.settings, a|b)
			}
		}
	} else {
		var branches [2]Node
		if g.random.IntN(4) == 0 {
			variables = slices.Concat(variables[cut:], variables[:cut])
		}
		leftOut := g.random.IntN(4)
		for bit := range branches {
			if bit == leftOut {
				continue
			}
			branch := g.grow(variables[1:])
			branches[bit] = branch.at
			for _, setting := range branch.settings {
				result.settings = append(result.settings, setting|bit<<variables[0])
			}
		}
		result.at = g.Decide(variables[0], branches[0], branches[1])
	}
	g.made[key] = append(g.made[key], result)
	return result
}

func stateOf(mask, n int) model.State {
	state := model.NewState(n)
	for v := range n {
		if mask>>v&1 == 1 {
			state.Flip(v)
		}
	}
	return state
}

// randomUnion returns up to two listed states and two diagrams, which the last variable tells apart.
func randomUnion(seed uint64) (u Union, n int, masks []int) {
	random := rand.New(rand.NewPCG(seed, 0))
	n = 1 + random.IntN(12)
	g := grower{NewBuilder(n), random, map[string][]grown{}}
	for bit := range 1 + random.IntN(2) {
		part := g.grow(random.Perm(n - 1))
		u.Diagrams = append(u.Diagrams, g.Build(g.Fix(n-1, bit, part.at)))
		for _, setting := range part.settings {
			masks = append(masks, setting|bit<<(n-1))
		}
	}
	for range random.IntN(3) {
		if mask := random.IntN(1 << n); !slices.Contains(masks, mask) {
			u.Count, u.Listed, masks = u.Count+1, append(stateOf(mask, n), u.Listed...), slices.Insert(masks, 0, mask)
		}
	}
	return u, n, masks
}

func TestRandomSetsAgreeWithTheirLists(t *testing.T) {
	for seed := range uint64(1500) {
		u, n, masks := randomUnion(seed)
		u, err := DecodeUnion(u.Encode())
		require.NoError(t, err)
		var want, got []model.State
		for _, mask := range masks {
			want = append(want, stateOf(mask, n))
		}
		for state := range u.States() {
			got = append(got, slices.Clone(state))
		}
		require.Equal(t, want, got, "seed %d", seed)
		require.EqualValues(t, len(masks), u.Total().Int64())
		require.NoError(t, u.Check(n, u.Total()))
		require.Error(t, u.Check(n, big.NewInt(int64(len(masks)+1))))

		index := NewIndex(&u, n)
		for mask := 0; mask < 1<<n; mask += 1 + n/4*2 {
			if found, repeated := index.Find(stateOf(mask, n)); repeated || found != slices.Contains(masks, mask) {
				t.Fatalf("seed %d, state %b: found %v, repeated %v", seed, mask, found, repeated)
			}
		}
		for v, mean := range u.Means(n) {
			ones := 0
			for _, state := range want {
				ones += state.Bit(v)
			}
			require.Equal(t, Mean{Share: float64(ones) / float64(len(want)), Fixed: ones%len(want) == 0}, mean)
		}
		require.ElementsMatch(t, groupsOf(want, n), u.Groups(n), "seed %d", seed)
	}
}

func groupsOf(states []model.State, n int) (groups [][]model.Literal) {
	members := map[string][]model.Literal{}
	for v := range n {
		var changes []int
		for _, state := range states {
			changes = append(changes, state.Bit(v)^states[0].Bit(v))
		}
		if key := fmt.Sprint(changes); slices.Contains(changes, 1) {
			members[key] = append(members[key], model.NewLiteral(v, len(members[key]) == 0 || states[0].Holds(members[key][0]) == (states[0].Bit(v) == 1)))
		}
	}
	for _, group := range members {
		if len(group) > 1 {
			groups = append(groups, group)
		}
	}
	return groups
}

func TestDrawsAreUniform(t *testing.T) {
	const perState = 30
	var chiSquared, freedom float64
	for seed := range uint64(100) {
		u, n, masks := randomUnion(seed)
		drawer, random, hits := NewDrawer(&u, n), rand.New(rand.NewPCG(seed, 1)), map[string]float64{}
		for range perState * len(masks) {
			hits[string(drawer.Draw(random))]++
		}
		require.Len(t, hits, len(masks))
		for _, mask := range masks {
			excess := hits[string(stateOf(mask, n))] - perState
			chiSquared += excess * excess / perState
		}
		freedom += float64(len(masks) - 1)
	}
	require.InDelta(t, 0.5, distuv.ChiSquared{K: freedom}.CDF(chiSquared), 0.499)
}

func TestCheckFindsEachFlaw(t *testing.T) {
	b := NewBuilder(3)
	free := func(v int) Node { return b.Decide(v, Unit, Unit) }
	for _, c := range []struct {
		root Node
		flaw string
	}{
		{b.Product(free(0), free(1)), "left out"},
		{b.Product(free(0), b.Product(free(1), free(1))), "left out or set twice"},
		{b.Product(free(0), b.Product(free(1), b.Product(free(2), free(2)))), "is set twice"},
		{b.Fix(0, 1, b.Decide(1, free(2), free(0))), "different variables"},
	} {
		u := Union{Diagrams: []*Diagram{b.Build(c.root)}}
		require.ErrorContains(t, u.Check(3, u.Total()), c.flaw)
	}
	require.ErrorContains(t, (&Union{Count: 1, Listed: []byte{0x10}}).Check(3, one), "more variables")

	d, state := example(), model.State{0x50}
	for _, u := range []Union{{Diagrams: []*Diagram{d, d}}, {1, state, []*Diagram{d}, nil}, {Count: 2, Listed: slices.Repeat(state, 2)}} {
		_, repeated := NewIndex(&u, 4).Find(state)
		require.True(t, repeated)
	}
}

// chains returns long diagrams of an even number of variables, and their counts.
func chains(n int) map[string]func() (*Diagram, *big.Int) {
	return map[string]func() (*Diagram, *big.Int){
		"free variables": func() (*Diagram, *big.Int) {
			b, all := NewBuilder(n), Unit
			for v := range n {
				all = b.Decide(v, all, all)
			}
			return b.Build(all), new(big.Int).Lsh(one, uint(n))
		},
		"pairs with three settings": func() (*Diagram, *big.Int) {
			b, all := NewBuilder(n), Unit
			for v := 0; v < n; v += 2 {
				all = b.Product(all, b.Decide(v, b.Decide(v+1, Unit, Unit), b.Fix(v+1, 0, Unit)))
			}
			return b.Build(all), new(big.Int).Exp(big.NewInt(3), big.NewInt(int64(n/2)), nil)
		},
	}
}

func TestLongChainsNeedLittleMemoryAndNoStack(t *testing.T) {
	const n = 200_000
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	for name, chain := range chains(n) {
		d, total := chain()
		u := Union{Diagrams: []*Diagram{d}}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		require.Zero(t, total.Cmp(u.Total()), name)
		require.NoError(t, u.Check(n, total))
		require.InDelta(t, u.Means(n)[0].Share, u.Means(n)[n-2].Share, 1e-12)
		index := NewIndex(&u, n)
		for state := range u.States() {
			found, _ := index.Find(state)
			require.True(t, found)
			break
		}
		found, _ := index.Find(NewDrawer(&u, n).Draw(rand.New(rand.NewPCG(1, 1))))
		require.True(t, found)
		runtime.ReadMemStats(&after)
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(2000*n), name)
	}
}

func TestOneStateAmongCountlessBreaksTheBackbone(t *testing.T) {
	const n = 3000
	b, free := NewBuilder(n), Unit
	for v := 1; v < n; v++ {
		free = b.Decide(v, free, free)
	}
	u := Union{Diagrams: []*Diagram{b.Build(b.Fix(0, 1, free))}}
	require.Equal(t, Mean{Share: 1, Fixed: true}, u.Means(n)[0])
	u.Add(Union{Count: 1, Listed: model.NewState(n)})
	require.Equal(t, Mean{Share: 1}, u.Means(n)[0])
}

func BenchmarkCountOfLongChains(b *testing.B) {
	for name, chain := range chains(model.MaxVariables) {
		b.Run(name, func(b *testing.B) {
			d, _ := chain()
			b.ReportAllocs()
			for b.Loop() {
				d.Count()
			}
		})
	}
}

func TestDefinitionsCompleteEveryUseOfASet(t *testing.T) {
	b := NewBuilder(3)
	free := b.Decide(1, Unit, Unit)
	and := model.Definition{Variable: 2, Inputs: []model.Literal{model.NewLiteral(0, true), model.NewLiteral(1, true)}, Weights: []int64{1, 1}, High: 1}
	u, err := DecodeUnion((&Union{Diagrams: []*Diagram{b.Build(b.Fix(2, 0, b.Decide(0, free, free)))}, Definitions: []model.Definition{and}}).Encode())
	require.NoError(t, err)
	require.True(t, u.Fits(3))

	want, index := []string{"000", "010", "100", "111"}, NewIndex(&u, 3)
	var states []string
	for s := range u.States() {
		states = append(states, s.Bits(3))
	}
	require.Equal(t, want, states)
	for s := range u.Draws(3, 50, rand.New(rand.NewPCG(1, 1))) {
		require.Contains(t, want, s.Bits(3))
	}
	for number := range byte(8) {
		found, _ := index.Find(model.State{number << 5})
		require.Equal(t, slices.Contains(want, model.State{number << 5}.Bits(3)), found)
	}
	require.Equal(t, Mean{Share: 0.25}, u.Means(3)[2])
	u.Definitions[0].Variable = 3
	require.False(t, u.Fits(3))
}
