package exhaustive

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/kernel"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func newProblem(tb testing.TB, m *model.Model, tolerance model.Int) *method.Problem {
	tb.Helper()
	p, err := method.NewProblem(m, tolerance)
	require.NoError(tb, err)
	return p
}

// glass returns spins that are all coupled, without fields.
func glass(tb testing.TB, n int, weight func() string) *model.Model {
	tb.Helper()
	var terms []modeltest.Term
	for i := range n {
		for j := range i {
			terms = append(terms, modeltest.Term{I: j, J: i, Weight: weight()})
		}
	}
	return modeltest.Build(tb, model.Spin, n, terms...)
}

// partition returns the square of a signed sum, whose low energies lie close together.
func partition(tb testing.TB, random *rand.Rand, n int) *model.Model {
	tb.Helper()
	var terms []modeltest.Term
	sizes := make([]int, n)
	for i := range n {
		sizes[i] = 1 + random.IntN(1<<n)
		for j := range i {
			terms = append(terms, modeltest.Term{I: j, J: i, Weight: strconv.Itoa(sizes[i] * sizes[j])})
		}
	}
	return modeltest.Build(tb, model.Spin, n, terms...)
}

// labs returns the squared autocorrelations of a sequence of spins.
func labs(tb testing.TB, n int) *model.Model {
	tb.Helper()
	var b model.Builder
	for lag := range int32(n) {
		for i := range int32(n) - lag {
			for j := range i {
				require.NoError(tb, b.AddProduct([]int32{i, i + lag, j, j + lag}, model.NewDecimal(2)))
			}
		}
	}
	m, err := b.Build(model.Shape{Vartype: model.Spin, Labels: model.IndexLabels(0, n)})
	require.NoError(tb, err)
	return m
}

func solve(tb testing.TB, s *search) (groups []method.Group, work int64) {
	tb.Helper()
	meter := method.NewMeter(tb.Context(), math.MaxInt64)
	found := method.NewCollector(s.problem, method.NoThreshold, meter)
	rest, err := s.Search(method.Whole, 1, found, meter)
	require.NoError(tb, err)
	require.Empty(tb, rest)
	return found.Groups(), meter.Spent()
}

func TestSmallGridsAgreeWithBruteForce(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(6000) {
		g := methodtest.NewModels(t, seed)
		n := 1 + g.IntN(10)
		m := g.Any(n)
		switch seed % 8 {
		case 0:
			m = glass(t, n, func() string { return g.Weight(-2, 2).String() })
		case 2, 3, 4:
			m = g.General(max(n, 3))
		case 5:
			m = labs(t, n)
		case 1:
			m = modeltest.Quadratic(t, g.Rand, model.Spin, n, 0.8, modeltest.Whole(1<<g.IntN(40)))
		}
		l := limits{columnBits: g.IntN(4), rowBits: g.IntN(4), roundedFrom: g.IntN(3), patience: []int64{math.MinInt64 / 2, 1e9}[g.IntN(2)]}
		s, err := plan(g.Problem(m), l)
		require.NoError(t, err)
		shift, _ := s.shift(s.laneBytes)
		methodtest.Check(t, g.Rand, s.problem, s)
		seen[fmt.Sprint(s.laneBytes, " bytes, rounded ", shift > 0)]++
		seen[fmt.Sprint("mirrored ", s.mirrored)]++
	}
	for _, sort := range []string{"2 bytes, rounded false", "2 bytes, rounded true", "4 bytes, rounded false", "8 bytes, rounded false", "mirrored true"} {
		require.Greater(t, seen[sort], 50, sort)
	}
}

func TestFullGridsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(24) {
		g := methodtest.NewModels(t, seed)
		m, l := g.Any(13+g.IntN(4)), defaultLimits
		if l.roundedFrom = 0; seed%2 == 0 {
			m = g.General(16)
		}
		s, err := plan(newProblem(t, m, g.Tolerance(m)), l)
		require.NoError(t, err)
		methodtest.Check(t, g.Rand, s.problem, s)
	}
}

func TestSumsAtTheEdgeOfEachLane(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, edge := range []int64{math.MaxInt16, math.MaxInt32} {
		for total := edge - 3; total <= edge+3; total++ {
			for signs := range 8 {
				weight := func(bit int, size int64) string { return strconv.FormatInt(size*int64(1-signs>>bit&1*2), 10) }
				m := modeltest.Build(t, model.Binary, 4,
					modeltest.Term{I: 0, J: 0, Weight: weight(0, 1)}, modeltest.Term{I: 1, J: 2, Weight: weight(1, total/2)},
					modeltest.Term{I: 0, J: 3, Weight: weight(2, total-total/2-1)})
				for _, tolerance := range []int64{0, 2 * total} {
					l := limits{columnBits: random.IntN(4), rowBits: random.IntN(3), roundedFrom: 9 * random.IntN(2)}
					s, err := plan(newProblem(t, m, model.NewInt(tolerance)), l)
					require.NoError(t, err)
					methodtest.Check(t, random, s.problem, s)
				}
			}
		}
	}
}

func TestRoundedLanesWidenWhenTheyFilterTooLittle(t *testing.T) {
	p := newProblem(t, partition(t, rand.New(rand.NewPCG(1, 1)), 22), model.Int{})
	var works []int64
	var answers [][]method.Group
	for _, l := range []limits{{8, 6, 99, 0}, {8, 6, 0, 0}, {8, 6, 0, math.MaxInt32}} {
		s, err := plan(p, l)
		require.NoError(t, err)
		groups, work := solve(t, s)
		answers, works = append(answers, groups), append(works, work)
	}
	require.Equal(t, answers[0], answers[1])
	require.Equal(t, answers[0], answers[2])
	require.Less(t, 4*works[1], works[2])
}

func TestEveryKernelGivesTheSameStatesAndWork(t *testing.T) {
	for name, m := range modeltest.Assorted(t, rand.New(rand.NewPCG(1, 1)), 19) {
		s, err := plan(newProblem(t, m, model.Int{}), defaultLimits)
		require.NoError(t, err)
		want, wantWork := solve(t, s)
		for _, s.kernel = range kernel.Usable() {
			groups, work := solve(t, s)
			require.Equal(t, want, groups, "%s on %s", name, s.kernel.Name())
			require.Equal(t, wantWork, work)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, n := range []int{59, 61, 1000} {
		_, err := Plan(t.Context(), newProblem(t, modeltest.Ring(t, n), model.Int{}))
		require.ErrorContains(t, err, "too many for exhaustive search")
	}
	p := newProblem(t, modeltest.Ring(t, 50), model.Int{})
	planned, err := Plan(t.Context(), p)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	meter := method.NewMeter(ctx, math.MaxInt64)
	for _, part := range []method.Part{"7", "3-3", "a-b", "0-99999999999999"} {
		_, err := planned.Search(part, 1, method.NewCollector(p, method.NoThreshold, meter), meter)
		require.ErrorContains(t, err, "is no range")
	}
	_, err = planned.Search(method.Whole, 1, method.NewCollector(p, method.NoThreshold, meter), meter)
	require.NoError(t, err)
	require.True(t, meter.Cancelled())
}

// BenchmarkSearch reports the foreseen and the counted work beside the time, which both should be near.
func BenchmarkSearch(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	upTo := func(most int) func() string {
		return func() string { return strconv.Itoa(random.IntN(2*most+1) - most) }
	}
	for _, c := range []struct {
		name  string
		model *model.Model
	}{
		{"glass-12", glass(b, 12, upTo(1))},
		{"glass-20", glass(b, 20, upTo(1e6))},
		{"glass-32", glass(b, 32, upTo(1))},
		{"glass-32-rounded", glass(b, 32, upTo(1e6))},
		{"real-32", modeltest.Quadratic(b, random, model.Spin, 32, 1, modeltest.Real)},
		{"partition-30", partition(b, random, 30)},
		{"labs-24", labs(b, 24)},
		{"labs-30", labs(b, 30)},
		{"constraints-28", modeltest.Mixed(b, random, model.Binary, 28, model.CouplingTerms|model.ConstraintTerms, modeltest.Whole(99))},
		{"formula-30", modeltest.Formula(b, random, 30, 300, 20)},
	} {
		b.Run(c.name, func(b *testing.B) {
			p := newProblem(b, c.model, model.Int{})
			for b.Loop() {
				s, err := plan(p, defaultLimits)
				require.NoError(b, err)
				_, work := solve(b, s)
				b.ReportMetric(s.Cost(), "cost")
				b.ReportMetric(float64(work), "work")
			}
		})
	}
}
