package runner

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
	"fairenum/internal/model"
)

// BenchmarkReliability runs each rule with default settings on new random models, one for each
// iteration, and counts its wrong answers against an exact solver. It fails if the guarded
// rule calls a wrong answer likely. Use -benchtime 100x.
func BenchmarkReliability(b *testing.B) {
	for _, f := range askedFamilies() {
		b.Run(f.name, func(b *testing.B) {
			random, counts := rand.New(rand.NewPCG(2026, 0)), map[string]float64{}
			for seed := int64(1); b.Loop(); seed++ {
				m, solution := solvable(b, f, random)
				for _, rule := range []enum.Kind{enum.Paper, enum.Guarded} {
					settings := engine.DefaultSettings()
					settings.Rule, settings.Seed, settings.Question = rule, seed, f.question
					found, end := enumerate(b, m, settings)
					verdict := end.Outcome.Verdict
					switch right := solution.Compare(found).Agrees(); {
					case !right && verdict == engine.Likely:
						counts[string(rule)+"-silent"]++
						assert.NotEqual(b, enum.Guarded, rule, "model %d has a silent wrong answer", seed)
					case !right:
						counts[string(rule)+"-admitted"]++
					case verdict != engine.Likely:
						counts[string(rule)+"-doubted"]++
					}
				}
			}
			for name, count := range counts {
				b.ReportMetric(count, name)
			}
		})
	}
}

// solvable draws models until one has an exact answer of moderate size.
func solvable(b *testing.B, f askedFamily, random *rand.Rand) (*model.Model, *exact.Solution) {
	b.Helper()
	limits := exact.DefaultLimits()
	limits.States = 20_000
	for {
		m := f.make(b, random)
		if f.question.Lowest > 1 {
			m = m.WithWholeMargin()
		}
		solution, err := exact.Solve(b.Context(), m, f.question.On(m), nil, limits)
		if errors.Is(err, exact.ErrTooHard) {
			continue
		}
		require.NoError(b, err)
		if solution.Total.IsInt64() && solution.Total.Int64() == int64(solution.Listed.Len()) {
			return m, solution
		}
	}
}

func enumerate(b *testing.B, m *model.Model, settings engine.Settings) (*model.StateSet, engine.Changes) {
	b.Helper()
	setup, err := NewSetup(b.Context(), m, settings, nil)
	require.NoError(b, err)
	run := New(setup)
	run.SetBudget(engine.DefaultBudget())
	for job, ok := run.Job(0); ok; job, ok = run.Job(0) {
		result, err := setup.Draw(b.Context(), job)
		require.NoError(b, err)
		require.NoError(b, run.Fold(b.Context(), result))
		run.enumeration.Changes = engine.Changes{}
	}
	return run.enumeration.Set, run.Flush()
}
