package audit

import (
	"math/big"

	"fairenum/internal/exact/method"
	"fairenum/internal/format/modelfile/rounding"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// This file allows for what earlier engines did with a tolerance.

const (
	firstSoundEngine = 4       // from this version on, a tolerance cannot hide the optimum
	earlierJudged    = 1 << 22 // before it, a proof computed the exact objectives of up to so many states
)

// mayHideOptimum reports whether an earlier engine took the run's objective from a few of its states,
// which it could not tell apart because the tolerance had let it round the weights.
func mayHideOptimum(m *model.Model, run *store.RunSummary) bool {
	if run.EngineVersion >= firstSoundEngine || !run.Settings.Tolerant() || !run.HasSet() ||
		run.Outcome.TotalExact && run.Total.Cmp(big.NewInt(earlierJudged)) <= 0 {
		return false
	}
	p, err := method.NewProblem(m, m.Units(run.Settings.Width()))
	return err == nil && p.HidesOptimum(m.Units(leeway(run)))
}

// restoreRounding works out a run's rounding from its weights, since earlier engines stored none beside a tolerance.
// Without it, the run's objective would be held to digits that its file does not have.
func restoreRounding(m *model.Model, run *store.RunSummary) {
	if run.EngineVersion >= firstSoundEngine || !run.Settings.Tolerant() || run.Settings.Rounding != nil {
		return
	}
	var precision rounding.Precision
	for _, column := range m.Columns() {
		for i := range column.Len() {
			precision.Note(model.Decimal{Mantissa: column.At(i), Exponent: m.Exponent}.Reduced())
		}
	}
	_, run.Settings.Rounding, _ = precision.AllowFor(m, 1)
}
