package dense

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/exhaustive"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// planted returns the sum of the squares of some random rows, all of which are zero in the state that it returns.
func planted(tb testing.TB, random *rand.Rand, n, rank int, largest int64) (*model.Model, model.State) {
	tb.Helper()
	state, rows := model.NewState(n), make([][]int64, rank)
	for v := range n {
		if random.IntN(2) == 1 {
			state.Flip(v)
		}
	}
	for k := range rows {
		rows[k] = make([]int64, n)
		for v := range n {
			step, next := random.Int64N(2*largest+1)-largest, (v+1)%n
			rows[k][v] += step * int64(2*state.Bit(v)-1)
			rows[k][next] -= step * int64(2*state.Bit(next)-1)
		}
	}
	var terms []modeltest.Term
	for i := range n {
		for j := range i {
			var weight int64
			for _, row := range rows {
				weight += row[i] * row[j]
			}
			terms = append(terms, modeltest.Term{I: i, J: j, Weight: strconv.FormatInt(weight, 10)})
		}
	}
	return modeltest.Build(tb, model.Spin, n, terms...), state
}

func problemOf(tb testing.TB, m *model.Model, tolerance model.Int) *method.Problem {
	tb.Helper()
	p, err := method.NewProblem(m, tolerance)
	require.NoError(tb, err)
	return p
}

func TestAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(300) {
		models := methodtest.NewModels(t, seed)
		m := models.Quadratic(1 + models.IntN(11))
		if seed%3 == 0 { // where the bound is tight, so that any rounding would lose a state
			m, _ = planted(t, models.Rand, 4+models.IntN(9), 1+models.IntN(4), []int64{1, 30, 1e8}[models.IntN(3)])
		}
		p := problemOf(t, m, models.Tolerance(m))
		s, err := plan(p, limits{weakShare: []float64{0, 0.003, 0.3, 1}[models.IntN(4)], mostTreeSpins: 1 + models.IntN(6), eagerTree: seed%2 == 0})
		require.NoError(t, err)
		methodtest.Check(t, models.Rand, p, s)
	}
}

// searchAll returns the lowest states and the work of finding them, in calls of at most so much work.
func searchAll(tb testing.TB, plan func(context.Context, *method.Problem) (method.Method, error), p *method.Problem, threshold, most int64) (states []string, lowest, work int64) {
	tb.Helper()
	s, err := plan(tb.Context(), p)
	require.NoError(tb, err)
	lowest = threshold
	for open := []method.Piece{{Part: method.Whole}}; len(open) > 0; {
		meter := method.NewMeter(tb.Context(), most)
		found := method.NewCollector(p, lowest, meter)
		rest, err := s.Search(open[0].Part, 1+len(open)%2, found, meter)
		require.NoError(tb, err)
		for _, group := range found.Groups() {
			if group.Energy < lowest {
				states, lowest = nil, group.Energy
			}
			for state := range group.States() {
				states = append(states, state.Bits(p.Variables))
			}
		}
		open, work = append(open[1:], rest...), work+meter.Spent()
	}
	slices.Sort(states)
	return states, lowest, work
}

func TestAgreesWithExhaustiveSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for _, weight := range []modeltest.Weight{modeltest.Whole(1), modeltest.Real} {
		p := problemOf(t, modeltest.Quadratic(t, random, model.Binary, fewestVariables, 0.3, weight), model.Int{})
		want, _, _ := searchAll(t, exhaustive.Plan, p, method.NoThreshold, math.MaxInt64)
		got, _, _ := searchAll(t, Plan, p, method.NoThreshold, 200_000)
		require.Equal(t, want, got)
	}
}

// Two halves that share no term have the ground states of each, and together need both words of a setting.
func TestAgreesWithItsHalvesBeyond64Spins(t *testing.T) {
	const half = 38
	random := rand.New(rand.NewPCG(5, 5))
	var terms, both []modeltest.Term
	for i := range half {
		for j := range i + 1 {
			weight := strconv.Itoa(random.IntN(7) - 4)
			terms = append(terms, modeltest.Term{I: i, J: j, Weight: weight})
			both = append(both, modeltest.Term{I: i, J: j, Weight: weight}, modeltest.Term{I: half + i, J: half + j, Weight: weight})
		}
	}
	halves, lowest, _ := searchAll(t, Plan, problemOf(t, modeltest.Build(t, model.Spin, half, terms...), model.Int{}), method.NoThreshold, math.MaxInt64)
	var want []string
	for _, first := range halves {
		for _, second := range halves {
			want = append(want, first+second)
		}
	}
	got, _, _ := searchAll(t, Plan, problemOf(t, modeltest.Build(t, model.Spin, 2*half, both...), model.Int{}), 2*lowest, 200_000)
	require.Equal(t, want, got)
}

func TestFindsAPlantedStateByMeetingInTheMiddle(t *testing.T) {
	m, state := planted(t, rand.New(rand.NewPCG(1, 1)), 36, 8, 100)
	p := problemOf(t, m, model.Int{})
	states, _, work := searchAll(t, Plan, p, method.NoThreshold, 1<<24)
	require.Contains(t, states, state.Bits(p.Variables))
	require.Len(t, states, 2)
	require.Less(t, work, int64(1<<29), "it must not visit every setting of the 28 spins that no square constrains")
}

func TestTakesTheMostSpinsThatASettingHolds(t *testing.T) {
	for n, field := range map[int]string{mostSpins: "0", mostSpins - 1: "-1"} {
		terms := []modeltest.Term{{I: 0, J: 0, Weight: field}}
		for i := range n {
			for j := range i {
				terms = append(terms, modeltest.Term{I: i, J: j, Weight: "-1"})
			}
		}
		p, allSet := problemOf(t, modeltest.Build(t, model.Spin, n, terms...), model.Int{}), model.NewState(n)
		allSet.FlipAll(n)
		states, _, _ := searchAll(t, Plan, p, p.Energy(allSet), math.MaxInt64)
		require.Contains(t, states, allSet.Bits(n))
		require.Len(t, states, 2-mostSpins+n)
	}
}

func TestEstimatesItsWork(t *testing.T) {
	p := problemOf(t, modeltest.Quadratic(t, rand.New(rand.NewPCG(2, 2)), model.Spin, 78, 1, modeltest.Whole(100)), model.Int{})
	_, lowest, _ := searchAll(t, Plan, p, method.NoThreshold, math.MaxInt64)
	_, _, work := searchAll(t, Plan, p, lowest, math.MaxInt64)
	s, err := plan(p, defaultLimits)
	require.NoError(t, err)
	meter := method.NewMeter(t.Context(), (work+int64(s.squares().work))/2)
	rest, err := s.Search(method.Whole, 1, method.NewCollector(p, lowest, meter), meter)
	require.NoError(t, err)
	require.InDelta(t, 0, math.Log2(rest[0].Work/float64(work-meter.Spent())), 1)
}

func TestStandsAside(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for reason, m := range map[string]*model.Model{
		"kind of term": modeltest.Formula(t, random, 40, 400, 1),
		"too many":     modeltest.Quadratic(t, random, model.Spin, mostSpins, 1, modeltest.Whole(9)),
		"too sparse":   modeltest.Ring(t, 40),
	} {
		_, err := Plan(t.Context(), problemOf(t, m, model.Int{}))
		require.ErrorContains(t, err, reason)
	}
}
