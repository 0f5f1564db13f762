package exact

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

// exactCase draws random models.
type exactCase struct {
	*rand.Rand
	tb     testing.TB
	scales []int // the powers of ten that weights come in
}

func (c exactCase) weight(low, high int) model.Decimal {
	return model.Decimal{Mantissa: model.NewInt(int64(low + c.IntN(high-low+1))), Exponent: c.scales[c.IntN(len(c.scales))]}
}

func (c exactCase) addTerms(b *model.Builder, n int, density float64) {
	for i := range n {
		for j := i; j < n; j++ {
			if c.Float64() < density {
				require.NoError(c.tb, b.AddTerm(i, j, c.weight(-2, 2)))
			}
		}
	}
}

func (c exactCase) addClauses(b *model.Builder, n, lightest int) {
	for range c.IntN(4*n + 1) {
		clause := make([]model.Literal, c.IntN(5))
		for i := range clause {
			clause[i] = model.NewLiteral(c.IntN(n), c.IntN(2) == 0)
		}
		if c.IntN(8) == 0 {
			require.NoError(c.tb, b.AddHardClause(clause))
		} else {
			require.NoError(c.tb, b.AddClause(clause, c.weight(lightest, 3)))
		}
	}
}

func (c exactCase) build(b *model.Builder, n int) *model.Model {
	require.NoError(c.tb, b.AddOffset(c.weight(-9, 9)))
	m, err := b.Build(model.Shape{Vartype: []model.Vartype{model.Spin, model.Binary}[c.IntN(2)], Labels: model.IndexLabels(0, n)})
	require.NoError(c.tb, err)
	return m
}

func (c exactCase) cliques(n int, density float64) *model.Model {
	graph := model.Graph{Labels: model.IndexLabels(0, n)}
	for i := range int32(n) {
		graph.Weights = append(graph.Weights, c.weight(-1, 3))
		for j := range i {
			if c.Float64() < density {
				graph.Edges = append(graph.Edges, model.Pair{I: j, J: i})
			}
		}
	}
	if c.IntN(2) == 0 {
		graph.Weights = nil
	}
	m, err := graph.Cliques()
	require.NoError(c.tb, err)
	return m
}

func (c exactCase) model(n int) *model.Model {
	var b model.Builder
	switch c.IntN(4) {
	case 0:
		return c.cliques(n, c.Float64())
	case 1:
		c.addTerms(&b, n, c.Float64())
	case 2:
		c.addClauses(&b, n, 1)
	default:
		c.addTerms(&b, n, 0.2)
		c.addClauses(&b, n, -3)
	}
	return c.build(&b, n)
}

func exactByDefinition(m *model.Model, tolerance model.Int) (optimum model.Int, wanted *model.StateSet) {
	n := m.Variables()
	states, energies := make([]model.State, 1<<n), make([]model.Int, 1<<n)
	for number := range states {
		states[number] = model.NewState(n)
		for v := range n {
			if number>>v&1 == 1 {
				states[number].Flip(v)
			}
		}
		if energies[number] = m.Energy(states[number]); number == 0 || energies[number].Cmp(optimum) < 0 {
			optimum = energies[number]
		}
	}
	wanted = model.NewStateSet(n)
	for number, state := range states {
		if energies[number].Sub(optimum).Cmp(tolerance) <= 0 {
			wanted.Add(state)
		}
	}
	return optimum, wanted
}

func TestEveryExactMethodAgreesWithTheDefinition(t *testing.T) {
	t.Parallel()
	tried := map[string]int{}
	for seed := range uint64(1200) {
		c := exactCase{Rand: rand.New(rand.NewPCG(seed, 1)), tb: t}
		c.scales = [][]int{{0}, {0}, {0, 4}, {0, 10}, {0, 16, 17}, {-20, 0, 20}}[c.IntN(6)]
		m, limits := c.model(int(seed%11)+4*c.IntN(2)), DefaultLimits()
		var tolerance model.Int
		if c.IntN(3) == 0 {
			tolerance = m.Units(c.weight(1, 3))
		}
		if c.IntN(3) == 0 {
			limits.States = c.IntN(4)
		}
		optimum, wanted := exactByDefinition(m, tolerance)
		problem := newExactProblem(m, tolerance)
		methods, reasons := planExact(t.Context(), problem, limits)
		require.Empty(t, reasons)
		for _, method := range methods {
			meter, where := &workMeter{ctx: t.Context(), left: limits.Work}, fmt.Sprintf("seed %d, %s", seed, method.name)
			exact := method.solve(problem, limits, meter)
			require.NoError(t, meter.err, where)
			require.Equal(t, optimum, exact.Energy, where)
			require.Equal(t, int64(wanted.Len()), exact.Count.Int64(), where)
			require.Equal(t, min(wanted.Len(), limits.States), exact.States.Len(), where)
			require.Empty(t, exact.Compare(wanted).Missed, where)
			tried[fmt.Sprint(strings.Fields(method.name)[0], problem.rounded, problem.slack > 0)]++
		}
	}
	require.Len(t, tried, 4*3, "each method must meet plain, tolerant and rounded problems: %v", tried)
}

func TestExactMethodsAgreeOnLargerModels(t *testing.T) {
	t.Parallel()
	for seed := range uint64(24) {
		c := exactCase{rand.New(rand.NewPCG(seed, 2)), t, []int{0}}
		problem, limits := newExactProblem(c.model(21), model.Int{}), DefaultLimits()
		methods, _ := planExact(t.Context(), problem, limits)
		first := methods[0].solve(problem, limits, &workMeter{ctx: t.Context(), left: limits.Work})
		for _, method := range methods[1:] {
			other := method.solve(problem, limits, &workMeter{ctx: t.Context(), left: limits.Work})
			require.True(t, other.Compare(first.States).Agrees(), "seed %d: %s and %s", seed, first.Method, other.Method)
		}
	}
}

// frustratedTriangles returns separate triangles, each with six ground states, their spins interleaved.
func frustratedTriangles(t *testing.T, count int) *model.Model {
	t.Helper()
	var b model.Builder
	for i := range 3 * count {
		require.NoError(t, b.AddTerm(i, (i+count)%(3*count), model.NewDecimal(1)))
	}
	m, err := b.Build(model.Shape{Vartype: model.Spin, Labels: model.IndexLabels(0, 3*count)})
	require.NoError(t, err)
	return m
}

func TestSolveCountsWhatItCannotList(t *testing.T) {
	t.Parallel()
	limits := DefaultLimits()
	limits.States = 10
	exact, err := Solve(t.Context(), frustratedTriangles(t, 100), model.Int{}, limits)
	require.NoError(t, err)
	require.Equal(t, model.NewInt(-100), exact.Energy)
	require.Equal(t, new(big.Int).Exp(big.NewInt(6), big.NewInt(100), nil).String(), exact.Count.String())
	require.Positive(t, exact.Count.Cmp(big.NewInt(int64(exact.States.Len()))))
	require.False(t, exact.Compare(exact.States).Agrees())
}

func TestSolveFindsCliquesAcrossWords(t *testing.T) {
	t.Parallel()
	// 70 groups of three: an independent set takes one of each, and only in the last three is there a choice.
	graph := model.Graph{Labels: model.IndexLabels(0, 210)}
	for i := range int32(210) {
		graph.Edges = append(graph.Edges, model.Pair{I: i, J: (i + 70) % 210})
		graph.Weights = append(graph.Weights, model.NewDecimal(1))
		if i < 67 {
			graph.Weights[i] = model.NewDecimal(2)
		}
	}
	m, err := graph.IndependentSets()
	require.NoError(t, err)
	problem, meter := newExactProblem(m, model.Int{}), &workMeter{ctx: t.Context(), left: DefaultLimits().Work}
	exact := packingMethods(problem)[0].solve(problem, DefaultLimits(), meter)
	require.NoError(t, meter.err)
	require.Equal(t, model.NewInt(-137), exact.Energy)
	require.Equal(t, 27, exact.States.Len())
}

func TestCompareNamesWhatDiffers(t *testing.T) {
	t.Parallel()
	exact, err := Solve(t.Context(), frustratedTriangles(t, 1), model.Int{}, DefaultLimits())
	require.NoError(t, err)
	compare := func(lines string) Comparison {
		stored := model.NewStateSet(3)
		for line := range strings.FieldsSeq(lines) {
			state, err := model.ParseState(line)
			require.NoError(t, err)
			stored.Add(state)
		}
		return exact.Compare(stored)
	}
	require.True(t, compare("001 010 011 100 101 110").Agrees())
	require.Equal(t, Comparison{Wrong: []model.State{{0b111 << 5}}, MissedCount: big.NewInt(1), Missed: []model.State{{0b110 << 5}}},
		compare("001 010 011 100 101 111"))
	require.True(t, compare("000 111").BetterOptimum)
	require.False(t, compare("").Agrees())
}

func TestSolveSaysWhyItGivesUp(t *testing.T) {
	t.Parallel()
	c := exactCase{rand.New(rand.NewPCG(1, 3)), t, []int{0}}
	m := c.cliques(400, 0.9)
	_, err := Solve(t.Context(), m, model.Int{}, Limits{Work: 1e6, Memory: 1 << 20})
	require.ErrorIs(t, err, ErrTooHard)
	require.ErrorContains(t, err, "400 variables are too many for exhaustive search; "+
		"variable elimination found no order of width 26 or less; branch and bound ran out of its work budget")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Solve(ctx, m, model.Int{}, DefaultLimits())
	require.ErrorIs(t, err, context.Canceled)
}

func BenchmarkSolveDense30(b *testing.B) {
	c := exactCase{rand.New(rand.NewPCG(1, 4)), b, []int{0}}
	var builder model.Builder
	c.addTerms(&builder, 30, 1)
	m := c.build(&builder, 30)
	for b.Loop() {
		_, err := Solve(b.Context(), m, model.Int{}, DefaultLimits())
		require.NoError(b, err)
	}
}
