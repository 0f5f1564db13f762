package ledger

import (
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// ChangeEngine makes the run this engine's. Its states and samples stand, but an earlier engine's
// samplers and checks may have had faults that this one lacks. So the cross-check is done again, and
// the samples that this engine draws must meet the rule's deadlines by themselves. Outside reads do
// not depend on the engine, and go on counting.
func (l *Ledger) ChangeEngine(from int) {
	l.EngineChanges = append(l.EngineChanges, EngineChange{from, engine.Version, l.Reads})
	if l.Rule.Level == 0 || l.Rule.Ended() {
		return
	}
	if l.Asked.Excited && !l.Asked.ByRank() { // the first engines kept no top
		l.Level.Excited.Top = slices.MaxFunc(append([]model.Int{l.Level.Energy}, l.Energies()...), model.Int.Cmp)
	}
	l.Level.CheckWork, l.Level.Proposed = 0, false
	l.Level.Span, l.Level.Total = levelSpan{Added: l.Level.Span.Added}, ""
	l.Rule.Reopen()
	if l.Settings.BuiltIn() && l.Rule.Samples > 0 {
		l.Rule.Discount(enum.ReasonEngine)
	}
	l.RecordDecisions()
}
