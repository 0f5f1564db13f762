package elimination

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/exhaustive"
	"fairenum/internal/exact/kernel"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// withoutFields draws spins with couplings alone.
func withoutFields(tb testing.TB, g methodtest.Models, n int) *model.Model {
	tb.Helper()
	var terms []modeltest.Term
	density := g.Float64()
	for i := range n {
		for j := range i {
			if g.Float64() < density {
				terms = append(terms, modeltest.Term{I: j, J: i, Weight: g.Weight(-2, 2).String()})
			}
		}
	}
	return modeltest.Build(tb, model.Spin, n, terms...)
}

func TestAgreesWithBruteForce(t *testing.T) {
	seen := map[string]int{}
	lanes := map[int]int{}
	for seed := range uint64(4000) {
		g := methodtest.NewModels(t, seed)
		n := 1 + g.IntN(12)
		m := g.Any(n)
		if seed%5 == 0 {
			m = withoutFields(t, g, n)
		} else if seed%5 == 1 && n >= 3 {
			m = g.General(n)
		}
		p, l := newProblem(t, m, g.Tolerance(m)), defaultLimits
		if seed%4 > 0 {
			l.tableBytes, l.keptBytes, l.plannedBytes = float64(int(8)<<g.IntN(8)), float64(g.IntN(20)), float64(g.IntN(100))
		}
		if seed%7 == 0 {
			l.mostEnergies = 2
		}
		planned, err := plan(t.Context(), p, l)
		require.NoError(t, err, "seed %d", seed)
		methodtest.Check(t, g.Rand, p, planned)

		lanes[planned.laneBytes]++
		passes := planned.checkpointing(l).passes
		for name, happened := range map[string]bool{
			"split": planned.settings() > 1, "mirrored": planned.mirrored, "slack": p.Slack > 0, "two passes": passes == 2, "more passes": passes > 2,
		} {
			if happened {
				seen[name]++
			}
		}
	}
	for _, name := range []string{"split", "mirrored", "slack", "two passes", "more passes"} {
		require.Greater(t, seen[name], 50, name)
	}
	for _, size := range []int{1, 2, 4, 8} {
		require.Greater(t, lanes[size], 50, "lanes of %d bytes", size)
	}
}

// statesByEnergy returns each group's states as sorted lines of 0 and 1.
func statesByEnergy(p *method.Problem, groups []method.Group) map[int64][]string {
	all := map[int64][]string{}
	for _, group := range groups {
		for state := range group.States() {
			all[group.Energy] = append(all[group.Energy], state.Bits(p.Variables))
		}
		slices.Sort(all[group.Energy])
	}
	return all
}

func TestAgreesWithExhaustiveSearch(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 17 + random.IntN(5)
		models := modeltest.Assorted(t, random, n)
		models["glass"] = scattered(random, n, 3*n).glass(t, random, 1).Model
		for name, m := range models {
			p, l := newProblem(t, m, model.NewInt(2*int64(seed%3/2))), defaultLimits
			l.tableBytes, l.keptBytes, l.plannedBytes = float64(int(1)<<(13+seed)), 0, float64(seed%2<<30)
			planned, err := plan(t.Context(), p, l)
			require.NoError(t, err)
			other, err := exhaustive.Plan(t.Context(), p)
			require.NoError(t, err)
			got, _ := solve(t, p, planned)
			want, _ := solve(t, p, other)
			require.Equal(t, statesByEnergy(p, want), statesByEnergy(p, got), "%s, seed %d", name, seed)
		}
	}
}

func TestKnownCounts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		problem *method.Problem
		count   *big.Int
	}{
		"no variables":   {network{}.independentSets(t), big.NewInt(1)},
		"free variables": {network{vertices: 100}.glass(t, random, 1), new(big.Int).Lsh(big.NewInt(1), 100)},
		"odd ring":       {newProblem(t, modeltest.Ring(t, 30_001), model.Int{}), big.NewInt(60_002)},
		"odd wheel":      {wheel(5001).independentSets(t), big.NewInt(5001)},
		// The ways to place the most kings that do not attack each other are OEIS A018807.
		"8 × 8 kings":   {kings(8).independentSets(t), big.NewInt(281_571)},
		"12 × 12 kings": {kings(12).shuffled(random).independentSets(t), big.NewInt(5_109_144_543)},
	} {
		planned, err := Plan(t.Context(), c.problem)
		require.NoError(t, err, name)
		groups, _ := solve(t, c.problem, planned)
		require.Len(t, groups, 1, name)
		require.Len(t, groups[0].Diagrams, 1, name)
		require.Equal(t, c.count.String(), groups[0].Total().String(), name)
		for state := range groups[0].States() {
			require.Equal(t, groups[0].Energy, c.problem.Energy(state), name)
			break
		}
	}
}

// Every flip in these rings can change the energy by the edge of a lane or one more, so the sums wrap many times.
func TestFlipsAtTheEdgeOfEachLane(t *testing.T) {
	const n = 9
	random := rand.New(rand.NewPCG(1, 1))
	for size, edge := range map[int]int64{1: math.MaxInt8, 2: math.MaxInt16, 4: math.MaxInt32} {
		for try := range int64(120) {
			total, sign := edge+try%2, 1-try/2%2*2
			var terms []modeltest.Term
			for i := range n {
				linear := sign * (total - 2*(total/3))
				if i > 0 && random.IntN(3) == 0 {
					linear = -sign * random.Int64N(total)
				}
				terms = append(terms, modeltest.Term{I: i, J: i, Weight: strconv.FormatInt(linear, 10)},
					modeltest.Term{I: i, J: (i + 1) % n, Weight: strconv.FormatInt(sign*(total/3), 10)})
			}
			p := newProblem(t, modeltest.Build(t, model.Binary, n+1, append(terms, modeltest.Term{I: n, J: n, Weight: "1"})...), model.NewInt(try/4%2*total))
			l := defaultLimits
			l.forcingRounds = 0
			planned, err := plan(t.Context(), p, l)
			require.NoError(t, err)
			require.Equal(t, size<<(try%2), planned.laneBytes)
			methodtest.Check(t, random, p, planned)
		}
	}
}

func TestEveryKernelGivesTheSameDiagramAndWork(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, largest := range []int64{1, 1e3, 1e7, 1e12} {
		p := torus(8).glass(t, random, largest)
		planned, err := plan(t.Context(), p, defaultLimits)
		require.NoError(t, err)
		want, wantWork := solve(t, p, planned)
		for _, planned.kernel = range kernel.Usable() {
			groups, work := solve(t, p, planned)
			require.Equal(t, want, groups, planned.kernel.Name())
			require.Equal(t, wantWork, work)
		}
	}
}

func TestMemoryFollowsTheWidth(t *testing.T) {
	p, l := square(600, 12).glass(t, rand.New(rand.NewPCG(1, 1)), 10), defaultLimits
	l.keptBytes, l.plannedBytes, l.mostBytes = 0, 200<<10, 300<<10
	planned, err := plan(t.Context(), p, l)
	require.NoError(t, err)
	require.Greater(t, planned.bytes, 10.0*float64(l.mostBytes))
	got, _ := solve(t, p, planned)
	planned.limits.keptBytes, planned.limits.mostBytes = 1<<30, 1<<30
	want, _ := solve(t, p, planned)
	require.Equal(t, want, got)
}

func TestSkipsTheWayBackAboveTheThreshold(t *testing.T) {
	p := kings(10).independentSets(t)
	planned, err := Plan(t.Context(), p)
	require.NoError(t, err)
	groups, work := solve(t, p, planned)
	meter := method.NewMeter(t.Context(), math.MaxInt64)
	found := method.NewCollector(p, groups[0].Energy-1, meter)
	_, err = planned.Search(method.Whole, 1, found, meter)
	require.NoError(t, err)
	require.Empty(t, found.Groups())
	require.Less(t, 4*meter.Spent(), work)
}

func TestGivesUpAtItsLimits(t *testing.T) {
	m := kings(8).independentSets(t).Model
	for want, change := range map[string]func(*limits){
		"diagram of more than 100 nodes":      func(l *limits) { l.mostEntries = 100 },
		"more than 1000 states with too many": func(l *limits) { l.mostListed, l.mostEnergies = 1000, 1 },
		"tables of variable elimination need": func(l *limits) { l.mostBytes = 100 },
	} {
		p, l := newProblem(t, m, model.NewInt(1)), defaultLimits
		change(&l)
		planned, err := plan(t.Context(), p, l)
		require.NoError(t, err)
		meter := method.NewMeter(t.Context(), math.MaxInt64)
		_, err = planned.Search(method.Whole, 1, method.NewCollector(p, method.NoThreshold, meter), meter)
		require.ErrorContains(t, err, want)
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	p := square(24, 24).glass(t, rand.New(rand.NewPCG(1, 1)), 1)
	planned, err := Plan(t.Context(), p)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	meter := method.NewMeter(ctx, math.MaxInt64)
	_, err = planned.Search(method.Whole, 1, method.NewCollector(p, method.NoThreshold, meter), meter)
	require.NoError(t, err)
	require.Less(t, float64(meter.Spent()), planned.Cost()/100)
	_, err = Plan(ctx, p)
	require.ErrorIs(t, err, context.Canceled)
}
