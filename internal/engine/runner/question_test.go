package runner

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/question"
)

var termKinds = map[string]model.Terms{
	"quadratic":   model.LinearTerms | model.CouplingTerms,
	"clauses":     model.LinearTerms | model.ClauseTerms,
	"products":    model.CouplingTerms | model.ProductTerms,
	"parities":    model.LinearTerms | model.ParityTerms,
	"constraints": model.LinearTerms | model.CouplingTerms | model.ConstraintTerms,
	"all":         modeltest.AllTerms,
}

var questions = map[string]question.Question{
	"best":       {},
	"lowest":     {Lowest: 3},
	"tolerance":  {Tolerance: new(model.NewDecimal(2))},
	"projection": {Shown: []int32{1, 3, 4, 7}},
}

// requireAnswer holds the list and the spectrum of a finished run against brute force.
func (j *memoryStore) requireAnswer(t *testing.T, label string) {
	t.Helper()
	m, goal := j.setup.Model, j.setup.Asked
	want := modeltest.Answer(m, modeltest.Question{Tolerance: goal.Width, Lowest: goal.Lowest, Projection: goal.Projection})
	got, counts := map[string]model.Int{}, map[model.Int]int{}
	for _, s := range j.lastStates() {
		got[goal.Projection.Append(nil, s.Bits).Bits(m.Variables())] = m.Energy(s.Bits)
		counts[m.Energy(s.Bits)]++
	}
	require.Equal(t, want, got, label)
	require.Len(t, j.lastStates(), len(want), label)
	if j.setup.Settings.HasSpectrum() {
		require.Len(t, j.stored.Outcome.Spectrum, len(counts), label)
	}
	for _, line := range j.stored.Outcome.Spectrum {
		require.Equal(t, strconv.Itoa(counts[m.EnergyReaching(line.Objective)]), line.Count, label)
	}
}

func TestEveryTermAndQuestionEqualsBruteForce(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	for kindName, kinds := range termKinds {
		for questionName, question := range questions {
			t.Run(kindName+"/"+questionName, func(t *testing.T) {
				t.Parallel()
				likely := 0
				for seed := range uint64(4) {
					vartype := []model.Vartype{model.Spin, model.Binary}[seed%2]
					m := modeltest.Mixed(t, rand.New(rand.NewPCG(seed, uint64(kinds))), vartype, 8, kinds, modeltest.Whole(3))
					for _, way := range []string{"sampled", "proved", "counted"} {
						settings, label := quick(enum.Guarded), fmt.Sprint(way, " with seed ", seed)
						if settings.Question = question; way != "sampled" {
							settings.Prove = engine.ProveOn
						}
						if way == "counted" {
							settings.Within = 0.01
						}
						j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
						if j.requireAnswer(t, label); way != "sampled" {
							j.requireEnd(t, engine.Proved)
						} else if j.stored.Outcome.Verdict == engine.Likely {
							likely++
						} else {
							j.requireEnd(t, engine.Suspect)
							require.True(t, j.stored.Outcome.Infeasible, "%s: %v", label, j.stored.Outcome.Doubts)
						}
					}
				}
				require.Positive(t, likely)
			})
		}
	}
}

func TestEachObjectiveMeetsItsOwnDeadline(t *testing.T) {
	m := modeltest.Quadratic(t, rand.New(rand.NewPCG(3, 3)), model.Spin, 12, 0.5, modeltest.Whole(2))
	for _, rule := range []enum.Kind{enum.Paper, enum.Sequential, enum.Guarded} {
		settings := quick(rule)
		settings.Lowest = 4
		j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
		j.requireEnd(t, engine.Likely)
		j.requireAnswer(t, string(rule))
		samples, hits := map[string]int64{}, j.stored.Hits[len(j.stored.Hits)-1].Counts
		for place, s := range j.lastStates() {
			samples[s.Objective.String()] += hits[place]
		}
		settings.Epsilon /= 4
		for _, line := range j.stored.Outcome.Spectrum {
			count, err := strconv.Atoi(line.Count)
			require.NoError(t, err)
			require.GreaterOrEqual(t, samples[line.Objective.String()], settings.ExpectedSamples(count), rule)
		}
	}
}

func TestQuestionsSurviveEveryInterruption(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for _, c := range []struct {
		model    *model.Model
		question question.Question
	}{
		{modeltest.Quadratic(t, random, model.Spin, 14, 0.4, modeltest.Whole(1000)), question.Question{Lowest: 12}},
		{modeltest.Quadratic(t, random, model.Spin, 12, 0.4, modeltest.Whole(2)), question.Question{Tolerance: new(model.NewDecimal(4))}},
		{rings(t, 2), question.Question{Shown: []int32{1, 2, 3, 4, 5, 6}}},
	} {
		for _, prove := range []engine.Proving{engine.ProveOff, engine.ProveOn} {
			settings := quick(enum.Guarded)
			settings.Question, settings.Prove = c.question, prove
			steady := newMemoryStore(t, c.model, settings, nil).finish(t, engine.Budget{})
			steady.requireAnswer(t, string(prove))
			restored := &memoryStore{setup: steady.setup}
			for restored.stored.Outcome == nil {
				run := restored.open(t, engine.Budget{})
				restored.step(t, run)
				restored.commit(run.Flush())
			}
			require.Equal(t, steady, restored)
			paused := &memoryStore{setup: steady.setup}
			for reads := int64(3); reads < steady.progress.Reads && prove == engine.ProveOff; reads *= 3 {
				paused.finish(t, engine.Budget{MaxReads: reads}).requireEnd(t, engine.Truncated, "budget")
			}
			require.Equal(t, steady.stored, paused.finish(t, engine.Budget{}).stored)
		}
	}
}

func TestLowestKeepsToTheRulesOfAGraph(t *testing.T) {
	m := modeltest.Cliques(t, rand.New(rand.NewPCG(1, 1)), 9, 0.5).WithWholeMargin()
	for _, lowest := range []int{2, 50} {
		settings := quick(enum.Guarded)
		settings.Lowest = lowest
		j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
		j.requireEnd(t, engine.Likely)
		j.requireAnswer(t, strconv.Itoa(lowest))
		for _, s := range j.lastStates() {
			require.False(t, slices.ContainsFunc(m.Pairs, func(p model.Pair) bool { return s.Bits.Bit(int(p.I))&s.Bits.Bit(int(p.J)) == 1 }))
		}
	}
}

func TestLowestJoinsWhatRoundingSplit(t *testing.T) {
	m := modeltest.Build(t, model.Binary, 3, term{Weight: "-0.1"}, term{I: 1, J: 1, Weight: "-0.2"},
		term{I: 2, J: 2, Weight: "-0.30000000000000004"}, term{J: 2, Weight: "1"}, term{I: 1, J: 2, Weight: "1"})
	for _, prove := range []engine.Proving{engine.ProveOff, engine.ProveOn} {
		settings := quick(enum.Guarded)
		settings.Rounding, settings.Lowest, settings.Prove = decimal(t, "1e-15"), 2, prove
		j := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{})
		require.Equal(t, []string{"001", "010", "110"}, j.answer())
		require.Len(t, j.stored.Outcome.Spectrum, 2)
		require.Equal(t, "2", j.stored.Outcome.Spectrum[0].Count)
	}
}

// lopsided returns a formula whose first variable frees all those after the second.
func lopsided(t *testing.T, hidden int) *model.Model {
	t.Helper()
	var b model.Builder
	for v := range hidden {
		require.NoError(t, b.AddClause([]model.Literal{model.NewLiteral(0, true), model.NewLiteral(2+v, true)}, model.NewDecimal(1)))
	}
	require.NoError(t, b.AddClause([]model.Literal{model.NewLiteral(1, true)}, model.NewDecimal(1)))
	m, err := b.Build(model.Shape{Kind: model.CNF, Vartype: model.Binary, Labels: model.IndexLabels(1, 2+hidden)})
	require.NoError(t, err)
	return m
}

func TestUnevenProjectionsAreNeverLikely(t *testing.T) {
	for _, rule := range []enum.Kind{enum.Paper, enum.Guarded} {
		for _, within := range []float64{0, 0.01} {
			settings := quick(rule)
			settings.Shown, settings.Within = []int32{1, 2}, within
			newMemoryStore(t, lopsided(t, 40), settings, nil).unreduced(t).finish(t, engine.Budget{}).requireEnd(t, engine.Suspect, "hidden-states")
			settings.Prove = engine.ProveOn
			j := newMemoryStore(t, lopsided(t, 40), settings, nil).finish(t, engine.Budget{})
			j.requireEnd(t, engine.Proved)
			require.Len(t, j.answer(), 2)
		}
	}
}

func TestEveryProjectionInHandNeedsNoMoreEvidence(t *testing.T) {
	settings := quick(enum.Guarded)
	settings.Shown = []int32{1}
	j := newMemoryStore(t, lopsided(t, 40), settings, nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Likely)
	require.Len(t, j.answer(), 2)
}

func TestUnprovedCountOfExcitedStatesIsInDoubt(t *testing.T) {
	settings := quick(enum.Guarded)
	settings.Within, settings.Tolerance = 0.01, decimal(t, "4")
	newMemoryStore(t, modeltest.Ring(t, 7), settings, nil).finish(t, engine.Budget{}).requireEnd(t, engine.Suspect, "excited")
}

func TestCountWithoutASpanMeetsItsStatesOneByOne(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	var b model.Builder
	modeltest.Choose(t, &b, "half", 6, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, 13)})
	require.NoError(t, err)
	j := newMemoryStore(t, m, counting(enum.Guarded), nil).finish(t, engine.Budget{})
	j.requireEnd(t, engine.Likely)
	require.InDelta(t, 1716, j.progress.Count, 17)
}

func TestInfeasibleModelNamesWhatItsClosestStatesBreak(t *testing.T) {
	var b model.Builder
	modeltest.Choose(t, &b, "one", 1, 0, 1, 2)
	modeltest.Choose(t, &b, "two", 2, 0, 1, 2)
	modeltest.Choose(t, &b, "free", 1, 3, 4)
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, 5)})
	require.NoError(t, err)
	settings := quick(enum.Guarded)
	newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{}).requireEnd(t, engine.Suspect, "infeasible")
	settings.Prove = engine.ProveOn
	outcome := newMemoryStore(t, m, settings, nil).finish(t, engine.Budget{}).stored.Outcome
	require.True(t, outcome.Infeasible && outcome.Unsatisfiable)
	require.Equal(t, []engine.BrokenConstraint{{Name: "one", States: 6}, {Name: "two", States: 6}}, outcome.Broken)
}

func TestQuestionsThatDoNotCombineAreRefused(t *testing.T) {
	one := new(model.NewDecimal(1))
	for text, question := range map[string]question.Question{
		"give one of them": {Lowest: 2, Tolerance: one},
		"--project all":    {Lowest: 2, Shown: []int32{1}},
		"or --tolerance":   {Tolerance: one, Shown: []int32{}},
		"between 1 and":    {Lowest: question.MaxLowest + 1},
	} {
		require.ErrorContains(t, question.Validate(), text)
	}
}
