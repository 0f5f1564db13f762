package runner

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

var triangleStates = []string{"001", "010", "011", "100", "101", "110"}

// valleys has the ground states 000000 and 111111, and no cheap move or symmetry between them. With a tilt, the second is lower.
func valleys(t *testing.T, tilt string) *model.Model {
	t.Helper()
	terms := []term{{Weight: "2"}, {I: 1, J: 1, Weight: "-1"}, {I: 2, J: 2, Weight: tilt}, {I: 3, J: 3, Weight: "-1"}}
	for i := range 6 {
		for j := range i {
			terms = append(terms, term{I: j, J: i, Weight: "-1"})
		}
	}
	return modeltest.Build(t, model.Spin, 6, terms...)
}

// outside runs a sampler that draws evenly from the given lines.
func outside(t *testing.T, m *model.Model, rule enum.Kind, lines ...string) *memoryStore {
	t.Helper()
	settings := quick(rule)
	settings.Sampler = "theirs"
	j, random, list := newMemoryStore(t, m, settings, nil), rand.New(rand.NewPCG(1, 1)), states(t, lines...)
	j.external = func() model.State { return list[random.IntN(len(list))] }
	return j.finish(t, engine.Budget{})
}

func TestClosureCompletesWhatTheSamplerMisses(t *testing.T) {
	j := outside(t, modeltest.Ring(t, 3), enum.Guarded, triangleStates[:3]...)
	require.Equal(t, triangleStates, j.answer())
	j.requireEnd(t, engine.Suspect, "unsampled")
	for i, state := range j.lastStates() {
		require.Equal(t, i >= 3, state.Origin == engine.ByClosure)
		require.Equal(t, i >= 3, j.stored.Hits[0].Counts[i] == 0)
	}
	require.Equal(t, enum.ReasonClosure, j.stored.Decisions[1].Reason)
}

func TestPaperRuleKeepsItsAnswerButIsDoubted(t *testing.T) {
	j := outside(t, modeltest.Ring(t, 3), enum.Paper, triangleStates[:3]...)
	require.Equal(t, triangleStates[:3], j.answer())
	j.requireEnd(t, engine.Suspect, "not-closed")
	outside(t, modeltest.Ring(t, 3), enum.Paper, "000").requireEnd(t, engine.Suspect, "not-optimal")
}

func TestCrossCheckFindsAValleyThatTheSamplerNeverEnters(t *testing.T) {
	require.Len(t, outside(t, valleys(t, "0"), enum.Paper, "000000").answer(), 1, "Algorithm 1 alone cannot know")

	j := outside(t, valleys(t, "0"), enum.Guarded, "000000")
	require.Equal(t, []string{"000000", "111111"}, j.answer())
	require.Equal(t, engine.ByCrossCheck, j.lastStates()[1].Origin)
	j.requireEnd(t, engine.Suspect, "unsampled")

	lower := outside(t, valleys(t, "-1"), enum.Guarded, "000000")
	require.Equal(t, []string{"111111"}, lower.answer())
	lower.requireEnd(t, engine.Truncated, "unreached", "not-optimal")
}

func TestMoveDownhillOpensALevel(t *testing.T) {
	j := outside(t, modeltest.Ring(t, 3), enum.Guarded, "000")
	require.Equal(t, engine.ByClosure, j.stored.Levels[1].Origin)
	require.Equal(t, "-1", j.progress.Objective.String())
	j.requireEnd(t, engine.Truncated, "not-optimal")
}

func recorded(t *testing.T, m *model.Model, rule enum.Kind, count int64, lines ...string) *memoryStore {
	t.Helper()
	settings := quick(rule)
	settings.Sampler, settings.Effort = engine.SamplerRecorded, 1
	recording := &model.Recording{Variables: m.Variables()}
	for _, s := range states(t, lines...) {
		recording.Add(s, count)
	}
	return newMemoryStore(t, m, settings, recording).finish(t, engine.Budget{})
}

func TestAggregatedReadsCountAsAWhole(t *testing.T) {
	lines := append([]string{"000"}, triangleStates...)
	for _, rule := range []enum.Kind{enum.Paper, enum.Guarded} {
		j := recorded(t, modeltest.Ring(t, 3), rule, 5000, lines...)
		require.Equal(t, triangleStates, j.answer())
		require.Len(t, j.stored.Levels, 1)
		require.Equal(t, map[enum.Kind]int64{enum.Paper: 78, enum.Guarded: 30_000}[rule], j.progress.Samples)
		j.requireEnd(t, engine.Likely)
	}
}

func TestTooFewRecordedReadsSayHowManyMore(t *testing.T) {
	j := recorded(t, modeltest.Ring(t, 3), enum.Paper, 5, append([]string{"000", "111"}, triangleStates...)...)
	j.requireEnd(t, engine.Truncated, "reads-used-up")
	require.EqualValues(t, (78-30)*40/30, j.stored.Outcome.MoreReads)
}

func TestRecordedReadAfterTheStopStillCounts(t *testing.T) {
	lines := slices.Repeat([]string{"000000"}, 100)
	j := recorded(t, valleys(t, "0"), enum.Paper, 1, append(lines, "111111")...)
	require.Len(t, j.answer(), 2)
	j.requireEnd(t, engine.Suspect, "unsampled")
}

func TestHugeSetIsNotListedOnAccountOfAFewRecordedReads(t *testing.T) {
	for _, count := range []int64{3, 500} {
		j := recorded(t, modeltest.Build(t, model.Binary, 40), enum.Guarded, count, strings.Repeat("0", 40))
		j.requireEnd(t, engine.Truncated, "too-many")
		require.Equal(t, 40.0, j.stored.Outcome.Log2CountAtLeast)
		require.Less(t, len(j.answer()), 1000)
	}
}
