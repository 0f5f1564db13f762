package runner

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/constrained"
	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure/structuretest"
)

func TestConstrainedRunsEqualBruteForce(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	for seed := range uint64(15) {
		random := rand.New(rand.NewPCG(seed, 14))
		kinds := model.Terms(random.Uint32())&modeltest.AllTerms | model.ConstraintTerms
		m := modeltest.Mixed(t, random, []model.Vartype{model.Binary, model.Spin}[seed%2], 9, kinds, modeltest.Whole(4))
		lowest, want := modeltest.GroundStates(m)
		settings := quick(enum.Guarded)
		settings.Sampler = []string{engine.SamplerAuto, engine.SamplerAuto, "pt"}[seed%3]
		j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
		require.Equal(t, want, j.answer(), "seed %d", seed)
		require.Equal(t, m.Objective(lowest), *j.progress.Objective)
		if m.Infeasible(lowest) {
			j.requireEnd(t, engine.Suspect, "infeasible")
		} else {
			j.requireEnd(t, engine.Likely)
		}
	}
}

// threshold returns the least penalty at which none of the states that breaks a count is better than all that keep them.
// It scales the objective so that there is a tie at that penalty.
func threshold(tb testing.TB, p structuretest.Puzzle, each func(visit func(model.State))) (scaled structuretest.Puzzle, penalty int) {
	tb.Helper()
	objective, breach := p.Penalised(0).Stated(tb), structuretest.Puzzle{Variables: p.Variables, Counts: p.Counts}.Penalised(1).Stated(tb)
	lowest := map[int]int{} // by the sum of the penalties
	least := 0
	each(func(s model.State) {
		energy, penalties := int(objective.Energy(s).Float()), int(breach.Energy(s).Float())
		if known, seen := lowest[penalties]; !seen || energy < known {
			lowest[penalties], least = energy, min(least, penalties)
		}
	})
	gain, excess := 0, 1
	for penalties, energy := range lowest {
		if g, e := lowest[least]-energy, penalties-least; e > 0 && (g*excess > gain*e || g*excess == gain*e && e < excess) {
			gain, excess = g, e
		}
	}
	scaled = structuretest.Puzzle{Variables: p.Variables, Counts: p.Counts}
	for _, term := range p.Terms {
		term.Weight *= excess
		scaled.Terms = append(scaled.Terms, term)
	}
	return scaled, gain
}

func TestHandPenaltiesAroundTheThresholdEqualBruteForce(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	random := rand.New(rand.NewPCG(1, 15))
	attracting := structuretest.Assignment(random, 4, 4) // its other optimum is the full table, far from any permutation
	for i := range attracting.Terms {
		attracting.Terms[i].Weight *= -1
	}
	for name, puzzle := range map[string]structuretest.Puzzle{
		"attracting": attracting, "rectangle": structuretest.Assignment(random, 3, 5),
		"crystal": structuretest.Crystal(random, 8, 3, 3), "one species": structuretest.Crystal(random, 14, 5),
	} {
		scaled, tie := threshold(t, puzzle.Shuffled(random), allStates(puzzle.Variables))
		for _, penalty := range []int{tie - 1, tie, tie + 1, 10 * tie} {
			m := scaled.Penalised(penalty).Stated(t)
			_, want := modeltest.GroundStates(m)
			j := newMemoryStore(t, m, quick(enum.Guarded), nil).finish(t, engine.Budget{})
			require.Equal(t, want, j.answer(), "%s with the penalty %d", name, penalty)
			j.requireEnd(t, engine.Likely)
			if penalty > tie {
				require.Empty(t, j.stored.Outcome.Warnings)
			} else if name == "attracting" || name == "rectangle" { // in the others, the coefficients leave open what was meant
				require.Equal(t, []string{"weak-penalty"}, codes(j.stored.Outcome.Warnings))
			}
		}
	}
}

func TestExcitedStatesOutsideARecognisedStructureAreFound(t *testing.T) {
	scaled, tie := threshold(t, structuretest.Tour(rand.New(rand.NewPCG(1, 16)), 4, 30, false), allStates(16))
	m, settings := scaled.Penalised(tie+1).Stated(t), quick(enum.Guarded)
	settings.Tolerance = decimal(t, "6")
	j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
	require.Len(t, j.answer(), len(modeltest.Answer(m, modeltest.Question{Tolerance: model.NewInt(6)})))
	require.Equal(t, []string{"weak-penalty"}, codes(j.stored.Outcome.Warnings))
}

func TestRecognisedStructureIsCheckedByFreeMoves(t *testing.T) {
	m := structuretest.Tour(rand.New(rand.NewPCG(1, 17)), 8, 50, false).Penalised(200).Stated(t)
	j := newMemoryStore(t, m, quick(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Likely)
	moves := map[engine.Purpose]map[constrained.Moves]bool{engine.Pilot: {}, engine.Sampling: {}, engine.CrossCheck: {}}
	for _, batch := range j.batches {
		settings, _ := batch.Job.Sampler.Settings.(constrained.Settings)
		moves[batch.Job.Purpose][settings.Moves] = true
	}
	require.Equal(t, map[constrained.Moves]bool{constrained.Loose: true}, moves[engine.Sampling])
	require.Equal(t, map[constrained.Moves]bool{constrained.Loose: true, "": true}, moves[engine.CrossCheck])

	settings := quick(enum.Guarded)
	settings.BetaHot, settings.BetaCold = 0.01, 1
	require.Zero(t, settledSampler(t, m, settings).Settings, "given temperatures mean single flips")
}
