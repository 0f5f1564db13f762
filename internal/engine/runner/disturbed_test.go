package runner

import (
	"cmp"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/question"
)

// disturbedCase draws a model, settings and, for some, a poor outside sampler.
func disturbedCase(t *testing.T, models methodtest.Models) *memoryStore {
	t.Helper()
	m := models.Any(4 + models.IntN(12))
	switch models.IntN(6) {
	case 0:
		m = modeltest.Cliques(t, models.Rand, 90, 0.8)
	case 1:
		m = modeltest.Quadratic(t, models.Rand, model.Spin, 50, 0.06, modeltest.Whole(1))
	case 2:
		m = modeltest.Formula(t, models.Rand, 45, 110, 1)
	}
	settings := quick([]enum.Kind{enum.Guarded, enum.Guarded, enum.Paper, enum.Sequential}[models.IntN(4)])
	settings.Seed, settings.Effort, settings.Prove = models.Int64(), enum.MinEffort, []engine.Proving{engine.ProveOn, engine.ProveOff}[models.IntN(2)]
	settings.Checkpoints = enum.PowersOfTwo(4 + models.IntN(7))
	if models.IntN(3) == 0 {
		settings.Within, settings.Checkpoints = 0.1, enum.PowersOfTwo(12)
	}
	if m.Variables() < 20 {
		settings.Tolerance = &model.Decimal{Mantissa: models.Tolerance(m), Exponent: m.Exponent}
	}
	poor := &model.Recording{Variables: m.Variables()}
	for range 1 + models.IntN(30) {
		s := model.NewState(m.Variables())
		for v := range m.Variables() {
			if models.IntN(2) == 0 {
				s.Flip(v)
			}
		}
		poor.Add(s, 1+models.Int64N(100))
	}
	settings.Sampler = []string{engine.SamplerAuto, engine.SamplerAuto, engine.SamplerRecorded, "theirs"}[models.IntN(4)]
	j := newMemoryStore(t, m, settings, map[string]*model.Recording{engine.SamplerRecorded: poor}[settings.Sampler])
	j.external = func() model.State { return poor.Row(models.IntN(len(poor.Counts))) }
	return j
}

// disturb runs to an end, through restores, budgets and changes of engine, and audits every commit.
func (j *memoryStore) disturb(t *testing.T, random *rand.Rand, truth *exact.Solution, untilProved bool) {
	t.Helper()
	for ended := false; !ended; {
		budget := engine.Budget{UntilProved: untilProved, MaxReads: j.progress.Reads + 1 + random.Int64N(2*j.progress.Reads+200), MaxSeconds: 1e6}
		run := j.open(t, budget)
		for steps := 1 + random.IntN(2+len(j.batches)); steps > 0 && !run.Done(); steps-- {
			j.step(t, run)
		}
		if random.IntN(4) == 0 && run.sampling() {
			run.Spend(time.Duration(budget.MaxSeconds) * time.Second)
		}
		changes := run.Flush()
		j.commit(changes)
		require.Empty(t, j.replay(t))
		j.requireNoFalseClaim(t, truth)
		ended = changes.Outcome != nil && !changes.Outcome.Resumable
		if run.seconds = 0; !ended {
			j.cursor, j.stored.Outcome = run.cursor(), nil
			require.Empty(t, j.replay(t), "a resumed run replays before its next commit")
		}
		if random.IntN(30) == 0 {
			j.age()
		}
	}
}

func (j *memoryStore) requireNoFalseClaim(t *testing.T, truth *exact.Solution) {
	t.Helper()
	total, _ := new(big.Int).SetString(j.total(t), 10)
	require.GreaterOrEqual(t, total.Cmp(big.NewInt(int64(len(j.answer())))), 0)
	optimal := j.progress.Objective != nil && j.progress.Objective.Cmp(j.setup.Model.Objective(truth.Energy)) == 0
	if outcome := j.stored.Outcome; outcome != nil && outcome.TotalExact {
		require.True(t, optimal)
		require.Equal(t, truth.Total.String(), total.String())
	} else if optimal {
		require.LessOrEqual(t, total.Cmp(truth.Total), 0)
	}
}

// FAIRENUM_DISTURBED_RUNS asks for more of them.
func TestDisturbedRunsAlwaysAuditCleanAndClaimNothingFalse(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	t.Parallel()
	runs, err := strconv.ParseUint(cmp.Or(os.Getenv("FAIRENUM_DISTURBED_RUNS"), "120"), 10, 64)
	require.NoError(t, err)
	for seed := range runs {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			models := methodtest.NewModels(t, seed)
			j := disturbedCase(t, models)
			truth, err := exact.Solve(t.Context(), j.setup.Model, question.Asked{Window: question.Window{Width: j.setup.Asked.Width}}, nil, exact.Limits{Work: 1e10})
			require.NoError(t, err)
			j.disturb(t, models.Rand, truth, false)
			if !j.stored.Outcome.TotalExact {
				j.stored.Outcome = nil
				j.disturb(t, models.Rand, truth, true)
				require.True(t, j.stored.Outcome.TotalExact)
			}
		})
	}
}
