package reduce

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/question"
)

func TestMain(m *testing.M) {
	fewestVariables = 1
	m.Run()
}

// wanted returns the energy of the best state for each wanted projection, by trying every state.
func wanted(m *model.Model, asked question.Asked) map[string]model.Int {
	n := m.Variables()
	states, energies := make([]model.State, 1<<n), make([]model.Int, 1<<n)
	for number := range states {
		states[number] = model.NewState(n)
		for v := range n {
			states[number].Set(v, number>>v&1 == 1)
		}
		energies[number] = m.Energy(states[number])
	}
	ceiling, answer := asked.Given(m, energies...).Ceiling, map[string]model.Int{}
	for number, s := range states {
		key := asked.Projection.Append(nil, s).Bits(n)
		if known, found := answer[key]; energies[number].Cmp(ceiling) <= 0 && (!found || energies[number].Cmp(known) < 0) {
			answer[key] = energies[number]
		}
	}
	return answer
}

func TestReductionsKeepEveryWantedState(t *testing.T) {
	reduced, seen := 0, map[string]int{}
	for seed := range uint64(4000) {
		random := rand.New(rand.NewPCG(seed, 7))
		m, asked := drawModel(t, random)
		want := wanted(m, asked)
		infeasible := m.Infeasible(slices.MinFunc(slices.Collect(maps.Values(want)), model.Int.Cmp))
		r, err := Reduce(t.Context(), m, asked)
		require.NoError(t, err)
		if found := r.Feasibility(); m.Kind == model.CNF || m.HardWeight.Sign() > 0 {
			require.Equal(t, infeasible, found.Impossible, "seed %d", seed)
			require.Equal(t, infeasible, found.State == nil, "seed %d", seed)
		}
		if r.Lifting == nil {
			continue
		}
		require.False(t, infeasible, "seed %d: the closest states need the whole model", seed)
		prover, err := r.Prover(t.Context())
		require.NoError(t, err)
		solution, err := prover.Solve(t.Context(), nil, exact.DefaultLimits())
		require.NoError(t, err, "seed %d", seed)
		got := map[string]model.Int{}
		for s := range solution.States.States() {
			got[asked.Projection.Append(nil, s).Bits(m.Variables())] = m.Energy(s)
		}
		require.Equal(t, want, got, "seed %d: %s", seed, r.Summary)
		require.Equal(t, int64(len(want)), solution.Total.Int64(), "seed %d: %s", seed, r.Summary)
		require.NoError(t, solution.States.Check(m.Variables(), solution.Total))
		require.Equal(t, m.Energy(solution.Best), solution.Energy, "seed %d", seed)
		reduced++
		for _, phrase := range phrases {
			seen[phrase] += strings.Count(r.Summary, phrase)
		}
	}
	require.Greater(t, reduced, 2000)
	for _, phrase := range phrases {
		require.Greater(t, seen[phrase], 10, phrase)
	}
}

var phrases = []string{"fixed", "tied", "defined", "apart", "an independent set", "a cut", "one-hot", "under constraints", "rows with products"}

func TestLiftedReadsAreUniformOverWhatWasSolvedApart(t *testing.T) {
	d := newDraft(t, nil, 5)
	d.clause(nil, 1, 2)
	d.clause(nil, 3, 4, 5)
	r, err := Reduce(t.Context(), d.build(model.Binary), question.Asked{})
	require.NoError(t, err)
	require.Equal(t, "3 of 5 variables are left (2 solved apart).", r.Summary)
	lifter, counts := r.Lifting.NewLifter(1), map[string]int{}
	for range 3000 {
		counts[lifter.Lift(model.State{0b10100000}).Bits(5)]++
	}
	require.InDeltaMapValues(t, map[string]int{"01101": 1000, "10101": 1000, "11101": 1000}, counts, 100)
}

func TestAMultiplierIsCountedWithoutItsGates(t *testing.T) {
	const bits = 24
	d := newDraft(t, nil, 2*bits)
	and := func(a, b int) int { return d.gate(0b1000, a, b) }
	xor := func(a, b int) int { return d.gate(0b0110, a, b) }
	var sums [2 * bits]int
	for i := range bits {
		for j := range bits {
			for at, carry := i+j, and(1+i, 1+bits+j); carry != 0 && at < i+j+3 && at < len(sums); at++ {
				if sums[at] == 0 {
					sums[at], carry = carry, 0
				} else {
					sums[at], carry = xor(sums[at], carry), and(sums[at], carry)
				}
			}
		}
	}
	m := d.build(model.Binary)
	r, err := Reduce(t.Context(), m, question.Asked{Goal: question.Count})
	require.NoError(t, err)
	require.Zero(t, r.Model.Variables())
	prover, err := r.Prover(t.Context())
	require.NoError(t, err)
	solution, err := prover.Solve(t.Context(), nil, exact.Limits{Work: 1e9, States: 50})
	require.NoError(t, err)
	require.Equal(t, int64(1)<<(2*bits), solution.Total.Int64())
	for s := range solution.States.Draws(m.Variables(), 20, rand.New(rand.NewPCG(1, 1))) {
		require.False(t, m.Infeasible(m.Energy(s)))
	}
	means := solution.States.Means(m.Variables())
	require.Equal(t, diagram.Mean{Share: 0.5}, means[0])
	require.True(t, means[2*bits].Estimated)
	require.InDelta(t, 0.25, means[2*bits].Share, 0.03)
}

func TestAFerromagnetInFieldsIsAMinimumCut(t *testing.T) {
	const side = 30
	d := newDraft(t, rand.New(rand.NewPCG(3, 3)), side*side)
	for v := range side * side {
		d.product(-100, 1+v, 1+(v+side)%(side*side))
		d.product(-100, 1+v, 1+v/side*side+(v+1)%side)
		d.product(d.Int64N(401)-200, 1+v)
	}
	r, err := Reduce(t.Context(), d.build(model.Spin), question.Asked{})
	require.NoError(t, err)
	require.Less(t, r.Model.Variables(), 10, r.Summary)
}

func TestASpinGlassIsLeftAsItIs(t *testing.T) {
	d := newDraft(t, rand.New(rand.NewPCG(3, 3)), 64)
	for v := range 64 {
		d.product(2*d.Int64N(2)-1, 1+v, 1+(v+8)%64)
		d.product(2*d.Int64N(2)-1, 1+v, 1+v/8*8+(v+1)%8)
	}
	require.False(t, promising(d.build(model.Spin), question.Asked{}))
}

func TestCountsTheIndependentSetsOfALargeSparseGraph(t *testing.T) {
	// A long path of hubs, each with two leaves, which outweigh it, and a triangle, of which any corner will do.
	const hubs = 5000
	g := model.Graph{Labels: model.IndexLabels(0, 6*hubs)}
	for hub := int32(0); hub < 6*hubs; hub += 6 {
		for _, edge := range [][2]int32{{0, 1}, {0, 2}, {0, 3}, {3, 4}, {4, 5}, {3, 5}} {
			g.Edges = append(g.Edges, model.Pair{I: hub + edge[0], J: hub + edge[1]})
		}
		g.Edges = append(g.Edges, model.Pair{I: max(0, hub-6), J: hub})
	}
	m, err := g.IndependentSets()
	require.NoError(t, err)
	r, err := Reduce(t.Context(), m, question.Asked{})
	require.NoError(t, err)
	prover, err := r.Prover(t.Context())
	require.NoError(t, err)
	solution, err := prover.Solve(t.Context(), nil, exact.Limits{Work: 1e9})
	require.NoError(t, err)
	require.Equal(t, model.NewInt(-3*hubs), solution.Energy)
	require.Equal(t, new(big.Int).Exp(big.NewInt(3), big.NewInt(hubs), nil), solution.Total)
}

func TestALongRowOfAtMostOneStaysARow(t *testing.T) {
	d := newDraft(t, nil, 3000)
	c := model.Condition{High: decimal(1)}
	for v := 1; v <= d.variables; v++ {
		d.product(-1, v)
		c.Summands = append(c.Summands, model.Summand{Literals: signed([]int{v}), Coefficient: *decimal(1)})
	}
	require.NoError(t, d.b.AddConstraint(c))
	r, err := Reduce(t.Context(), d.build(model.Binary), question.Asked{})
	require.NoError(t, err)
	require.Empty(t, r.Model.Pairs)
}
