package constrained

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func plan(tb testing.TB, p *method.Problem) enumerator {
	tb.Helper()
	planned, err := Plan(tb.Context(), p)
	require.NoError(tb, err)
	return planned.(enumerator)
}

// smallLimits makes small models meet what otherwise only large ones do.
func smallLimits(random *rand.Rand) limits {
	l := defaultLimits
	l.replays, l.mostGrant, l.cacheBytes = random.Int64N(3), random.Int64N(2)*100_000, 1<<(8+random.IntN(12))
	l.splitWork, l.matrixVariables = 0, random.IntN(20)
	return l
}

func TestAgreesWithBruteForce(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	for seed := range uint64(4000) {
		g := methodtest.NewModels(t, seed)
		m := g.General(3 + g.IntN(8))
		switch seed % 3 {
		case 0:
			m = grouped(t, g)
		case 1:
			m = g.Linear(1 + g.IntN(10))
		}
		if len(m.Constraints) == 0 || m.HasOnly(model.ClauseTerms|model.ParityTerms) {
			continue
		}
		e := plan(t, g.Problem(m))
		if g.IntN(4) > 0 {
			e.limits = smallLimits(g.Rand)
		}
		methodtest.Check(t, g.Rand, e.problem, e)
	}
}

// grouped draws couplings on a table of variables, with counts in its rows, and some in its columns.
func grouped(tb testing.TB, g methodtest.Models) *model.Model {
	tb.Helper()
	var b model.Builder
	rows, columns, density := 1+g.IntN(3), 2+g.IntN(3), g.Float64()
	n := min(rows*columns+g.IntN(3), 12)
	for i := range n {
		for j := range i + 1 {
			if g.Float64() < density {
				require.NoError(tb, b.AddTerm(j, i, g.Weight(-2, 4)))
			}
		}
	}
	for row := range rows {
		modeltest.Choose(tb, &b, "row", 1+g.IntN(5)/4, series(row*columns, 1, columns)...)
	}
	for column := range columns {
		switch g.IntN(4) {
		case 0:
			modeltest.Choose(tb, &b, "column", 1, series(column, columns, rows)...)
		case 1:
			atMost(tb, &b, 1, series(column, columns, rows), nil)
		case 2: // with numbers that the bound must round
			chosen, weights := g.Perm(n), make([]int64, n)
			for i := range weights {
				weights[i] = g.Int64N(1<<40) - 1<<38
			}
			atMost(tb, &b, weights[0]+weights[1], chosen, weights)
		}
	}
	if g.IntN(3) == 0 {
		modeltest.Choose(tb, &b, "all", rows+g.IntN(2), series(0, 1, n)...)
	}
	return build(tb, &b, n)
}

func TestKnownAnswers(t *testing.T) {
	for name, c := range map[string]struct {
		model *model.Model
		total *big.Int
	}{
		"queens":        {queens(t, 8), big.NewInt(92)},
		"Latin squares": {latinSquares(t, 4), big.NewInt(576)},
		"tours":         {tour(t, 9), big.NewInt(18)},
		"choices":       {choices(t, 1, 100, 30), new(big.Int).Binomial(100, 30)},
		"components":    {choices(t, 50, 4, 2), new(big.Int).Exp(big.NewInt(6), big.NewInt(50), nil)},
	} {
		total, work := drive(t, plan(t, newProblem(t, c.model)), method.NoThreshold)
		require.Equal(t, c.total.String(), total.String(), name)
		require.Less(t, work, int64(200e6), name)
	}
}

func TestSeesAtOnceThatPigeonsDoNotFit(t *testing.T) {
	for _, heaviest := range []int64{0, 50} {
		m := assignments(t, 21, 20, heaviest)
		p := newProblem(t, m)
		feasible, _ := m.HighestFeasible()
		total, work := drive(t, plan(t, p), p.Threshold(feasible))
		require.Zero(t, total.Sign())
		require.Less(t, work, int64(10e6))
	}
}

func TestFindsOneExtensionOfEachProjection(t *testing.T) {
	p := newProblem(t, assignments(t, 14, 14, 0))
	p = p.Asking(method.Question{Projection: model.NewProjection(p.Variables, []int32{0, 1, 14, 15, 100})})
	total, _ := drive(t, plan(t, p), method.NoThreshold)
	require.Equal(t, int64(7*2), total.Int64()) // a square of four holds none, one, or a diagonal
}

func TestRefusesDamagedParts(t *testing.T) {
	e := plan(t, newProblem(t, queens(t, 4)))
	for _, text := range []method.Part{"x", "0 ", "0 1", "0 1?1", "0 -1?2", "0 9999?2", "0 1!2"} {
		meter := method.NewMeter(t.Context(), 1000)
		_, err := e.Search(text, 2, method.NewCollector(e.problem, 0, meter), meter)
		require.ErrorIs(t, err, errDamagedPart, text)
	}
}

func TestGivesUpBeyondItsLimits(t *testing.T) {
	p, err := method.NewProblem(assignments(t, 6, 6, 50), model.NewInt(100))
	require.NoError(t, err)
	e := plan(t, p)
	for reason, change := range map[string]func(*limits){
		"more energies": func(l *limits) { l.mostLines = 3 }, "small enough": func(l *limits) { l.longestPath = 0 },
	} {
		e.limits = defaultLimits
		change(&e.limits)
		meter := method.NewMeter(t.Context(), 1e6)
		_, err := e.Search(method.Whole, 1, method.NewCollector(p, method.NoThreshold, meter), meter)
		require.ErrorContains(t, err, reason)
	}
}

func TestLeavesWorkWhenCancelled(t *testing.T) {
	e := plan(t, newProblem(t, queens(t, 20)))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	meter := method.NewMeter(ctx, 1e12)
	rest, err := e.Search(method.Whole, 2, method.NewCollector(e.problem, 0, meter), meter)
	require.NoError(t, err)
	require.NotEmpty(t, rest)
	require.Less(t, meter.Spent(), int64(10e6))
}

func newProblem(tb testing.TB, m *model.Model) *method.Problem {
	tb.Helper()
	p, err := method.NewProblem(m, model.Int{})
	require.NoError(tb, err)
	return p
}

// drive searches a whole problem as a run does, and counts the states that are offered within the final threshold.
func drive(tb testing.TB, e enumerator, threshold int64) (total *big.Int, work int64) {
	tb.Helper()
	var groups []method.Group
	for open := []method.Piece{{Part: method.Whole}}; len(open) > 0; {
		meter := method.NewMeter(tb.Context(), max(work/4, 1e6))
		found := method.NewCollector(e.problem, threshold, meter)
		rest, err := e.Search(open[0].Part, 2, found, meter)
		require.NoError(tb, err)
		open, threshold, groups, work = append(open[1:], rest...), found.Threshold(), append(groups, found.Groups()...), work+meter.Spent()
	}
	total = new(big.Int)
	for _, group := range groups {
		if group.Energy <= threshold {
			total.Add(total, group.Total())
		}
	}
	return total, work
}

// BenchmarkSearch also reports the counted work, which should be near the time in nanoseconds.
func BenchmarkSearch(b *testing.B) {
	for _, c := range []struct {
		name  string
		model *model.Model
	}{
		{"queens-10", queens(b, 10)},
		{"latin-5", latinSquares(b, 5)},
		{"tour-14", tour(b, 14)},
		{"assignments-30", assignments(b, 30, 30, 100)},
		{"choices-300", choices(b, 1, 300, 100)},
	} {
		b.Run(c.name, func(b *testing.B) {
			e := plan(b, newProblem(b, c.model))
			var work int64
			for b.Loop() {
				_, work = drive(b, e, method.NoThreshold)
			}
			b.ReportMetric(float64(work), "work/op")
		})
	}
}
