package constrained

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure"
	"fairenum/internal/model/structure/structuretest"
)

// puzzles has one of each structure.
func puzzles(random *rand.Rand) map[string]structuretest.Puzzle {
	return map[string]structuretest.Puzzle{
		"tour":           structuretest.Tour(random, 7, 9, false),
		"tour from home": structuretest.Tour(random, 6, 9, true).Without(3, 11),
		"rectangle":      structuretest.Assignment(random, 4, 6),
		"crystal":        structuretest.Crystal(random, 9, 3, 2),
		"bisection":      structuretest.Bisection(random, 12),
		"colouring":      structuretest.Colouring(random, 6, 3, 9),
	}
}

// walk visits the state after each of some warm sweeps, and returns how many different ones it met.
func walk(t *testing.T, p *walkers, how weighing, visit func(w *walker)) int {
	t.Helper()
	w, met := newWalker(t.Context(), p.landscape, new(random), math.Inf(1)), model.NewStateSet(p.variables)
	w.start(how)
	w.temperature = p.typical
	for range 200 {
		w.sweep(true)
		met.Add(w.state())
		visit(w)
	}
	return met.Len()
}

// requireTrueEnergy checks that a walker's energy is the model's and a constant, in every state that is feasible.
func requireTrueEnergy(t *testing.T, p *walkers, how weighing, name string) (feasible int) {
	t.Helper()
	var constant float64
	walk(t, p, how, func(w *walker) {
		if energy := p.Model.Energy(w.state()); !p.Model.Infeasible(energy) {
			if feasible == 0 {
				constant = w.energy() - energy.Float()
			}
			feasible++
			require.InDelta(t, constant, w.energy()-energy.Float(), 1e-6, name)
		}
	})
	return feasible
}

func TestKeptMovesNeverLeaveTheStructure(t *testing.T) {
	for name, puzzle := range puzzles(rand.New(rand.NewPCG(2, 1))) {
		m := puzzle.Stated(t)
		met := walk(t, stated(m), weighing{firmness: 1}, func(w *walker) { require.Empty(t, m.Broken(w.state()), name) })
		require.Greater(t, met, 50, name)
	}
}

func TestLooseMovesLeaveTheStructureAndReturn(t *testing.T) {
	for name, puzzle := range puzzles(rand.New(rand.NewPCG(2, 2))) {
		feasible := requireTrueEnergy(t, stated(puzzle.Stated(t)), weighing{loose: true, firmness: 1.5}, name)
		require.Greater(t, feasible, 1, name)
		require.Less(t, feasible, 200, name)
	}
}

func TestWalkerKeepsTheTrueEnergyOfFeasibleStates(t *testing.T) {
	compared := 0
	for seed := range uint64(30) {
		m := modeltest.Mixed(t, rand.New(rand.NewPCG(seed, 3)), []model.Vartype{model.Binary, model.Spin}[seed%2], 9, modeltest.AllTerms, modeltest.Whole(5))
		compared += requireTrueEnergy(t, stated(m), weighing{loose: true, firmness: 2}, "mixed")
	}
	require.Greater(t, compared, 1000)
}

func TestWalkerOfAGuessHasTheTrueEnergyEverywhere(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 4))
	for name, m := range map[string]*model.Model{
		"tour":     structuretest.Tour(random, 7, 9, false).Penalised(12).Stated(t),
		"spins":    structuretest.Bisection(random, 12).Penalised(4).Spins(t, -1),
		"products": structuretest.Reduced(random, 12, 20, 50).Stated(t),
	} {
		found := structure.Recognise(m)
		require.False(t, found.Empty(), name)
		require.Equal(t, 200, requireTrueEnergy(t, prepared(m, found), weighing{loose: true, firmness: 1}, name))
	}
}

func TestStartFindsAStateOfATableIfThereIsOne(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(150) {
		source := rand.New(rand.NewPCG(seed, 5))
		var missing []int
		for row := range 4 { // each keeps two cells
			for _, column := range source.Perm(4)[:2] {
				missing = append(missing, 4*row+column)
			}
		}
		puzzle, solvable := structuretest.Grid(4, 4).Without(missing...), false
		m := puzzle.Stated(t)
		eachState(m)(func(s model.State) { solvable = solvable || len(m.Broken(s)) == 0 })
		if p := stated(m); len(p.tables) == 1 && !p.hasHardRules() {
			require.Equal(t, solvable, p.canKeep(), "seed %d", seed)
			w := newWalker(t.Context(), p.landscape, new(random), math.Inf(1))
			w.start(weighing{firmness: 1})
			require.Equal(t, solvable, len(m.Broken(w.state())) == 0, "seed %d", seed)
			outcomes[solvable]++
		}
	}
	require.Greater(t, outcomes[true], 5)
	require.Positive(t, outcomes[false])
}

func TestEachStretchIsDrawnAsOftenAsItsInverse(t *testing.T) {
	for _, chain := range []structure.Chain{structure.OpenChain, structure.ClosedChain} {
		w, tour, drawn := &walker{random: new(random)}, &table{rows: make([]int32, 7), chain: chain}, map[stretch]float64{}
		for range 100_000 {
			if s, ok := w.drawStretch(tour); ok {
				drawn[s]++
			}
		}
		require.Greater(t, len(drawn), 50)
		for s, times := range drawn {
			inverse := stretch{s.first, s.length, (s.length - s.turn) % s.length}
			require.InDelta(t, times, drawn[inverse], 5*math.Sqrt(2*times), "%+v", s)
			for i := range s.length {
				require.Equal(t, i, inverse.source(s.source(i)))
			}
		}
	}
}

func TestMovesAreTakenByTheMetropolisRuleButForSomeRefusals(t *testing.T) {
	const draws = 400_000
	var r random
	for _, rise := range []float64{-5, 0, 0.5, 2, 6} {
		taken := 0.0
		for range draws {
			if rise < r.allowance(2) {
				taken++
			}
		}
		require.InDelta(t, 31.0/32*min(1, math.Exp(-rise/2)), taken/draws, 0.004, "a rise of %g", rise)
	}
}

func TestOnlyAQuenchEndsAtTheTruePenalties(t *testing.T) {
	p := stated(structuretest.Queens(5).Stated(t))
	for _, plain := range []bool{false, true} {
		spec := wholeRange(p, Kept)
		spec.Plain = plain
		stages, sweeps := p.annealing(spec), 0
		for _, s := range stages {
			sweeps += s.Sweeps
		}
		last := stages[len(stages)-1]
		require.Equal(t, spec.Sweeps, sweeps)
		require.True(t, slices.IsSortedFunc(stages, func(a, b stage) int { return cmp.Compare(a.Beta, b.Beta) }))
		require.False(t, stages[0].loose)
		require.Equal(t, !plain, last.weighing == weighing{loose: true, uniform: p.Model.HardWeight.Float()})
		require.InEpsilon(t, map[bool]float64{false: p.Frozen, true: p.PerEnergy(spec.Cold)}[plain], last.Beta, 1e-6)
	}
}

func TestCountedWorkGrowsWithTheSweeps(t *testing.T) {
	p := stated(structuretest.Tour(rand.New(rand.NewPCG(2, 7)), 8, 50, false).Stated(t))
	for _, method := range []sampler.Method{sampler.Annealing, sampler.Tempering} {
		spec := wholeRange(p, Kept)
		spec.Method = method
		require.InEpsilon(t, 10*p.Work(spec.WithSweeps(1000)), p.Work(spec.WithSweeps(10_000)), 0.01)
	}
}
