package symmetry_test

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/closure/symmetry"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func build(tb testing.TB, b *model.Builder, vartype model.Vartype, n int) *model.Model {
	tb.Helper()
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: vartype, Labels: model.IndexLabels(0, n)})
	require.NoError(tb, err)
	return m
}

// spins returns the model whose couplings and, where i == j, fields are given by weight.
func spins(tb testing.TB, n int, weight func(i, j int) int64) *model.Model {
	tb.Helper()
	var b model.Builder
	for i := range n {
		for j := range i + 1 {
			require.NoError(tb, b.AddTerm(i, j, model.NewDecimal(weight(i, j))))
		}
	}
	return build(tb, &b, model.Spin, n)
}

func torus(tb testing.TB, side int, weight func(i, j int) int64) *model.Model {
	tb.Helper()
	var b model.Builder
	for i := range side * side {
		for _, j := range []int{(i + side) % (side * side), i - i%side + (i+1)%side} {
			if err := b.AddTerm(i, j, model.NewDecimal(weight(i, j))); err != nil {
				tb.Fatal(err)
			}
		}
	}
	return build(tb, &b, model.Spin, side*side)
}

func cliques(tb testing.TB, vertices []uint, joined func(a, b uint) bool) *model.Model {
	tb.Helper()
	graph := model.Graph{Labels: model.IndexLabels(1, len(vertices))}
	for i, a := range vertices {
		for j, b := range vertices[:i] {
			if joined(a, b) {
				graph.Edges = append(graph.Edges, model.Pair{I: int32(j), J: int32(i)})
			}
		}
	}
	m, err := graph.Cliques()
	require.NoError(tb, err)
	return m
}

func words(count uint, keep func(uint) bool) (kept []uint) {
	for word := range count {
		if keep(word) {
			kept = append(kept, word)
		}
	}
	return kept
}

func randomSigns() func(i, j int) int64 {
	random := rand.New(rand.NewPCG(1, 3))
	return func(i, j int) int64 { return int64(min(max(i-j, j-i), 1)) * (2*random.Int64N(2) - 1) }
}

// autocorrelation returns the model of the binary sequences of lowest autocorrelation.
func autocorrelation(tb testing.TB, n int32) *model.Model {
	tb.Helper()
	var b model.Builder
	for k := int32(1); k < n; k++ {
		for i := range n - k {
			for j := range i {
				require.NoError(tb, b.AddProduct([]int32{i, i + k, j, j + k}, model.NewDecimal(2)))
			}
		}
	}
	return build(tb, &b, model.Spin, int(n))
}

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func TestKnownGroupsHaveTheirOrders(t *testing.T) {
	all, far := func(uint) bool { return true }, func(a, b uint) bool { return bits.OnesCount(a^b) >= 4 }
	gauge := rand.New(rand.NewPCG(1, 4)).Perm(100)
	var parity model.Builder
	var literals []model.Literal
	for v := range 12 {
		literals = append(literals, model.NewLiteral(v, true))
	}
	require.NoError(t, parity.AddParity("odd", literals, nil))
	for name, c := range map[string]struct {
		model *model.Model
		order int64
	}{
		"Hamming 8-4":     {cliques(t, words(256, all), far), 256 * 40320},
		"Johnson 8-4-4":   {cliques(t, words(256, func(w uint) bool { return bits.OnesCount(w) == 4 }), far), 2 * 40320},
		"kings":           {cliques(t, words(256, all), func(a, b uint) bool { return a/16-b/16+1 > 2 || a%16-b%16+1 > 2 }), 8},
		"Paley 101":       {cliques(t, words(101, all), func(a, b uint) bool { return big.Jacobi(big.NewInt(int64(a-b)), big.NewInt(101)) == 1 }), 101 * 50},
		"gauged magnet":   {torus(t, 10, func(i, j int) int64 { return int64(1 - 2*((gauge[i]+gauge[j])%2)) }), 2 * 800},
		"lattice glass":   {torus(t, 40, randomSigns()), 2},
		"dense glass":     {spins(t, 150, randomSigns()), 2},
		"autocorrelation": {autocorrelation(t, 21), 8},
		"long parity":     {build(t, &parity, model.Binary, 12), 479001600 << 11},
		"no variables":    {build(t, &model.Builder{}, model.Spin, 0), 1},
	} {
		require.Equal(t, big.NewInt(c.order).String(), find(c.model, nil, symmetry.FeasibleStates).Order.String(), name)
	}
}

func TestInterchangeableAndUnusedVariablesTakeFewGenerators(t *testing.T) {
	var b model.Builder
	modeltest.Choose(t, &b, "half", 7000, upTo(20_000)...)
	for name, m := range map[string]*model.Model{
		"one long constraint": build(t, &b, model.Binary, 50_000),
		"dense":               spins(t, 200, func(i, j int) int64 { return int64(1 - 2*((i+j)%2)) }),
		"fields":              spins(t, 300, func(i, j int) int64 { return int64(max(0, 1-i+j) * (1 - 2*(i%2))) }),
	} {
		group := find(m, nil, symmetry.FeasibleStates)
		require.False(t, group.CutShort, name)
		require.NotEmpty(t, group.Generators, name)
		require.LessOrEqual(t, len(group.Generators), 5, name)
	}
}

func TestEqualComponentsAreAllFound(t *testing.T) {
	const triangles = 3000
	var b model.Builder
	for v := range 3 * triangles {
		require.NoError(t, b.AddTerm(v, v-v%3+(v+1)%3, model.NewDecimal(1)))
	}
	group := find(build(t, &b, model.Spin, 3*triangles), nil, symmetry.AllStates)
	require.False(t, group.CutShort)
	require.Len(t, group.Mirrors, triangles)
	require.Less(t, len(group.Generators), 4*triangles)
}

func TestSearchThatRunsOutSaysSo(t *testing.T) {
	const n = 100
	var b model.Builder
	random := rand.New(rand.NewPCG(1, 5))
	for range n / 2 { // refinement sees nothing of the signs of long parities
		var literals []model.Literal
		for _, v := range random.Perm(n)[:n/2] {
			literals = append(literals, model.NewLiteral(v, true))
		}
		require.NoError(t, b.AddParity("odd", literals, nil))
	}
	group := find(build(t, &b, model.Binary, n), nil, symmetry.FeasibleStates)
	require.True(t, group.CutShort)
	require.Nil(t, group.Order)
}

// ring returns a ring of n bits, and random states of it with all their rotations and reflections.
func ring(tb testing.TB, n, classes int) (*model.Model, *model.StateSet) {
	tb.Helper()
	var b model.Builder
	for v := range n {
		require.NoError(tb, b.AddTerm(v, (v+1)%n, model.NewDecimal(1)))
	}
	set, random := model.NewStateSet(n), rand.New(rand.NewPCG(1, 6))
	for range classes {
		chosen := random.Perm(n)[:n/3]
		for image := range 2 * n {
			s := model.NewState(n)
			for _, v := range chosen {
				s.Flip((n + image/2 + v*(1-image%2*2)) % n)
			}
			set.Add(s)
		}
	}
	return build(tb, &b, model.Binary, n), set
}

func TestLargeSetIsGrouped(t *testing.T) {
	m, set := ring(t, 100, 100)
	orbits, err := find(m, nil, symmetry.AllStates).Orbits(t.Context(), set)
	require.NoError(t, err)
	require.False(t, orbits.MaySplit)
	for number, orbit := range orbits.Of {
		require.EqualValues(t, number/200, orbit)
	}
}

func TestOrbitsThatAreTooLargeToFollowMayBeSplit(t *testing.T) {
	var b model.Builder
	modeltest.Choose(t, &b, "third", 33, upTo(100)...)
	_, set := ring(t, 100, 2)
	orbits, err := find(build(t, &b, model.Binary, 100), nil, symmetry.FeasibleStates).Orbits(t.Context(), set)
	require.NoError(t, err)
	require.True(t, orbits.MaySplit)
}

func BenchmarkFind(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 7))
	for name, newModel := range map[string]func() *model.Model{
		"glass-6x6":       func() *model.Model { return torus(b, 6, randomSigns()) },
		"glass-1000x1000": func() *model.Model { return torus(b, 1000, randomSigns()) },
		"magnet-100x100":  func() *model.Model { return torus(b, 100, func(int, int) int64 { return -1 }) },
		"magnet-500x500":  func() *model.Model { return torus(b, 500, func(int, int) int64 { return -1 }) },
		"dense-glass-256": func() *model.Model { return spins(b, 256, randomSigns()) },
		"formula-1000":    func() *model.Model { return modeltest.Formula(b, random, 1000, 4000, 1) },
		"autocorrelation": func() *model.Model { return autocorrelation(b, 30) },
	} {
		b.Run(name, func(b *testing.B) {
			m := newModel()
			for b.Loop() {
				find(m, nil, symmetry.FeasibleStates)
			}
		})
	}
}

func BenchmarkOrbitsOfAMillionStates(b *testing.B) {
	m, set := ring(b, 100, 5000)
	group := find(m, nil, symmetry.AllStates)
	for b.Loop() {
		_, err := group.Orbits(b.Context(), set)
		require.NoError(b, err)
	}
}
