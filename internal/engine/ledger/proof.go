package ledger

import (
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/question"
)

// TakeProved opens a level if the states of a proof change what is wanted, and reports whether it did. The best is the first.
func (l *Ledger) TakeProved(states ...model.State) (opened bool) {
	if !l.Asked.ByRank() {
		best := l.Evaluate(states[0], engine.ByProof)
		if opened = l.Observe(best.Energy) == Below; opened {
			l.OpenLevel(best)
		}
		return opened
	}
	var found []Found
	for _, s := range states {
		if f := l.Evaluate(s, engine.ByProof); l.Asked.Reaches(f.Energy) {
			found = append(found, f)
		}
	}
	slices.SortStableFunc(found, func(a, b Found) int { return a.Energy.Cmp(b.Energy) })
	if !slices.ContainsFunc(found, func(f Found) bool { return l.Rule.Level == 0 || l.IsNewObjective(f.Energy) }) {
		return false
	}
	best := found[0]
	if l.Observe(best.Energy) != Below {
		best = Found{Energy: l.Level.Energy, Origin: engine.ByProof}
	}
	l.OpenLevel(best)
	for _, f := range found {
		if l.IsNewObjective(f.Energy) {
			l.addObjective(f)
		}
	}
	l.AdmitWitnesses() // at once, which is how a replay finds them
	return true
}

// AdmitProved admits a state of a proof. If a list had stopped without it, that refutes the rule.
func (l *Ledger) AdmitProved(f Found) {
	added := l.Admit(f)
	l.Refuted = l.Refuted || added && l.RuleVerdict != "" && l.Asked.Goal == question.List
}

// EndByProof ends the rule, unless it has ended by itself.
func (l *Ledger) EndByProof(action enum.Action) {
	if !l.Rule.Ended() {
		l.Rule.EndByProof(action)
		l.RecordDecisions()
	}
	l.AdmitWitnesses()
}

// NoteStop remembers the verdict of a rule that stopped by itself, before a proof can change it.
func (l *Ledger) NoteStop(outcome *engine.Outcome) {
	if outcome != nil && l.RuleVerdict == "" && (outcome.Verdict == engine.Likely || outcome.Verdict == engine.Suspect) {
		l.RuleVerdict = outcome.Verdict
	}
}
