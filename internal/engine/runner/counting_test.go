package runner

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func counting(rule enum.Kind) engine.Settings {
	settings := quick(rule)
	settings.Within = 0.01
	return settings
}

// total returns the run's total, once it has checked that the stored set has that size and holds the listed states.
func (j *memoryStore) total(t *testing.T) string {
	t.Helper()
	if j.progress.Total == "" {
		return big.NewInt(j.progress.Count).String()
	}
	require.Equal(t, j.progress.Total, j.set.Total().String())
	return j.progress.Total
}

func TestCountsEqualBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range uint64(150) {
		models := methodtest.NewModels(t, seed)
		m, settings := models.Any(int(seed%12)), counting([]enum.Kind{enum.Guarded, enum.Paper}[seed%2])
		settings.Effort, settings.Within, settings.Prove = enum.MinEffort, 0.1, []engine.Proving{engine.ProveOff, engine.ProveOff, engine.ProveOn}[seed%3]
		j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{MaxReads: 30_000})
		want, verdict := byDefinition(m, settings), j.stored.Outcome.Verdict
		if lowest, _ := modeltest.GroundStates(m); verdict == engine.Truncated && j.progress.Objective.Cmp(m.Objective(lowest)) != 0 {
			continue
		}
		require.Subset(t, want, j.answer(), "seed %d", seed)
		if verdict == engine.Proved || verdict == engine.Likely {
			require.GreaterOrEqual(t, 10*len(j.answer()), map[engine.Verdict]int{engine.Proved: 10, engine.Likely: 9}[verdict]*len(want), "seed %d", seed)
		}
	}
}

func TestCountNeedsFarFewerSamplesThanStates(t *testing.T) {
	for _, rule := range []enum.Kind{enum.Paper, enum.Guarded} {
		j := newMemoryStore(t, rings(t, 25), counting(rule), nil).finish(t, engine.Budget{})
		j.requireEnd(t, engine.Likely)
		require.Equal(t, "1"+strings.Repeat("0", 25), j.total(t))
		require.False(t, j.stored.Outcome.TotalExact)
		require.Less(t, j.progress.Samples, int64(4000))
		require.Equal(t, j.progress.Total, j.lastDecision().Total)
	}
}

func TestProvedCountKeepsItsSet(t *testing.T) {
	settings := counting(enum.Guarded)
	settings.Prove = engine.ProveOn
	j := newMemoryStore(t, rings(t, 25), settings, nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Proved)
	require.Equal(t, "1"+strings.Repeat("0", 25), j.total(t))
}

func TestCountGoesOnAsIfNeverPaused(t *testing.T) {
	steady := newMemoryStore(t, rings(t, 8), counting(enum.Guarded), nil).finish(t, engine.Budget{})
	require.Equal(t, steady, (&memoryStore{setup: steady.setup}).finishRestoring(t, engine.Budget{}))
	paused := &memoryStore{setup: steady.setup}
	for reads := steady.stored.States[0].FirstRead; reads < steady.progress.Reads; reads += 1 + reads/2 {
		paused.finish(t, engine.Budget{MaxReads: reads}).requireEnd(t, engine.Truncated, "budget")
		require.Greater(t, len(paused.total(t)), 2)
	}
	paused.finish(t, engine.Budget{})
	require.Equal(t, steady.stored, paused.stored)
	require.Equal(t, steady.total(t), paused.total(t))
}

// lopsidedCount counts six five-rings with a sampler that never breaks the last bond of the first.
func lopsidedCount(t *testing.T, rule enum.Kind) *memoryStore {
	t.Helper()
	settings := counting(rule)
	settings.Sampler = "theirs"
	j, random := newMemoryStore(t, rings(t, 6), settings, nil), rand.New(rand.NewPCG(1, 1))
	j.external = func() model.State {
		s := model.NewState(30)
		for ring := range 6 {
			broken, bit := random.IntN(4+min(ring, 1)), random.IntN(2)
			for i := range 5 {
				if bit == 1 {
					s.Flip(5*ring + i)
				}
				if i != broken {
					bit = 1 - bit
				}
			}
		}
		return s
	}
	return j.finish(t, engine.Budget{})
}

func TestCountFindsAndDoubtsWhatTheSamplerNeverDraws(t *testing.T) {
	for _, rule := range []enum.Kind{enum.Paper, enum.Guarded} {
		j := lopsidedCount(t, rule)
		j.requireEnd(t, engine.Suspect, "biased")
		require.Equal(t, "1000000", j.total(t))
	}
}

func TestRunCutShortKnowsMirrorImageAndClosure(t *testing.T) {
	for rule, listed := range map[enum.Kind]int{enum.Guarded: 14, enum.Paper: 1} {
		settings := quick(rule)
		settings.Sampler = engine.SamplerRecorded
		recording := &model.Recording{Variables: 7}
		for range 3 {
			recording.Add(states(t, "0101010")[0], 1)
		}
		j := newMemoryStore(t, modeltest.Ring(t, 7), settings, recording).finish(t, engine.Budget{MaxReads: 1})
		require.Len(t, j.answer(), listed)
		require.Equal(t, map[enum.Kind]string{enum.Guarded: "14", enum.Paper: "6"}[rule], j.total(t))
	}
}

func TestTruncatedListGivesItsTotal(t *testing.T) {
	j := newMemoryStore(t, rings(t, 7), quick(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Truncated, "too-many")
	require.Equal(t, "10000000", j.total(t))
	require.Less(t, j.progress.Samples, int64(3000))
}

func TestSpanCompletesAListThatClosureCannot(t *testing.T) {
	// Two separate valleys have four ground states, of which the sampler shows three.
	var terms []term
	for _, first := range []int{0, 6} {
		terms = append(terms, term{I: first, J: first, Weight: "2"}, term{I: first + 1, J: first + 1, Weight: "-1"}, term{I: first + 2, J: first + 2, Weight: "-1"})
		for i := range 6 {
			for j := range i {
				terms = append(terms, term{I: first + j, J: first + i, Weight: "-1"})
			}
		}
	}
	j := outside(t, modeltest.Build(t, model.Spin, 12, terms...), enum.Guarded, "000000000000", "111111000000", "000000111111")
	at := slices.IndexFunc(j.lastStates(), func(s engine.State) bool { return s.Origin == engine.BySpan })
	require.Equal(t, "111111111111", j.lastStates()[at].Bits.Bits(12))
	require.GreaterOrEqual(t, j.progress.Samples, j.setup.Settings.ExpectedSamples(3))
	j.requireEnd(t, engine.Suspect, "unsampled")
}
