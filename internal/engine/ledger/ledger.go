// Package ledger is what a run knows: its levels, the states of the current one, and where the
// stopping rule stands. Nothing else admits a state or opens a level.
package ledger

import (
	"math/big"
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/question"
)

const (
	// FirstStates is how many of a level's first states are searched for free variables.
	FirstStates = 8

	// ExampleStates are listed at least, of an answer that is too large to list.
	ExampleStates = 16
)

// Ledger is not safe for concurrent use.
type Ledger struct {
	Counters
	*engine.Subject
	Rule    *enum.Rule
	Set     *model.StateSet // the states of the level, in the order of their numbers
	Wanted  question.Wanted // the energies that belong to the level
	Changes engine.Changes  // since they were last taken

	// Admitted, unless it is nil, is called with each new state and its place in the set.
	Admitted func(s model.State, place int)

	energies []model.Int // of the first states of the set
}

// New returns the ledger of a run that has no reads yet.
func New(subject *engine.Subject) *Ledger {
	return Resume(subject, Counters{Level: CurrentLevel{FirstState: 1}}, enum.New(subject.Settings.Config), subject.NewSet())
}

// Resume returns the ledger that had these parts.
func Resume(subject *engine.Subject, c Counters, rule *enum.Rule, set *model.StateSet) *Ledger {
	if subject.Asked.Excited {
		rule.AwaitObjectives()
	}
	l := &Ledger{Counters: c, Subject: subject, Rule: rule, Set: set}
	l.findWanted()
	return l
}

func (l *Ledger) findWanted() {
	l.Wanted = l.Asked.Given(l.Model, append([]model.Int{l.Level.Energy}, l.Level.Excited.Objectives...)...)
}

// Rank is where an energy stands beside the level.
type Rank uint8

// The ranks. The zero value is none of them.
const (
	Above Rank = iota + 1
	Within
	Below
)

// Observe returns the rank of an energy that some state has, and remembers the lowest that is above the level.
func (l *Ledger) Observe(energy model.Int) Rank {
	switch {
	case l.Asked.Reaches(energy) && (l.Rule.Level == 0 || energy.Cmp(l.Level.Energy) < 0):
		return Below
	case l.Rule.Level > 0 && energy.Cmp(l.Wanted.Ceiling) <= 0:
		return Within
	}
	l.noteAbove(energy)
	return Above
}

func (l *Ledger) noteAbove(energy model.Int) {
	if l.NextAbove == nil || energy.Cmp(*l.NextAbove) < 0 {
		l.NextAbove = &energy
	}
}

// Evaluate returns a state with its energy, as found after the present read.
func (l *Ledger) Evaluate(s model.State, origin engine.Origin) Found {
	return Found{s, l.Model.Energy(s), origin, l.Reads}
}

// OpenLevel starts again at the energy of the best known state. That state may be nil, if it need not be kept.
func (l *Ledger) OpenLevel(best Found) {
	last := l.Level
	if l.Rule.Level > 0 {
		l.SaveHits()
		if last.Energy.Cmp(best.Energy.Add(l.Asked.Width)) > 0 {
			l.noteAbove(last.Energy)
		}
	}
	l.Level = CurrentLevel{Energy: best.Energy, FirstState: last.FirstState + l.Rule.Known(), Origin: best.Origin, FirstRead: l.Reads, Excited: last.Excited}
	if best.Origin != engine.BySampling {
		l.Level.Witness = slices.Clone(best.State)
	}
	l.Rule.OpenLevel()
	l.Set, l.energies, l.Changes.Set = l.NewSet(), nil, nil
	if l.findWanted(); l.Asked.Excited {
		l.carryExcited(last.Energy, best)
	}
	l.Changes.Levels = append(l.Changes.Levels, engine.Level{
		Number: l.Rule.Level, Objective: l.Model.Objective(best.Energy), Origin: best.Origin, FirstRead: l.Reads, FirstState: l.Level.FirstState,
	})
}

// Admit adds a state of the level unless it is known, and reports whether it did.
func (l *Ledger) Admit(f Found) (added bool) {
	if _, added = l.Set.Add(f.State); added {
		l.record(f)
	}
	return added
}

// AdmitAdded admits the states that were added straight to the set, and returns how many there were.
func (l *Ledger) AdmitAdded(origin engine.Origin) (count int64) {
	for ; l.Rule.Known() < int64(l.Set.Len()); count++ {
		l.record(l.Evaluate(l.Set.At(int(l.Rule.Known())), origin))
	}
	return count
}

// record takes the first state of the set that the rule does not know yet.
func (l *Ledger) record(f Found) {
	place := int(l.Rule.Known())
	l.Changes.States = append(l.Changes.States, l.Row(f, place))
	if l.Rule.AddState(); f.Origin == engine.ByProof {
		l.Level.ByProof++
	}
	if l.IsNewObjective(f.Energy) {
		l.addObjective(f)
	}
	if l.Admitted != nil {
		l.Admitted(f.State, place)
	}
}

// Row returns the record of a state at a place in the level's set.
func (l *Ledger) Row(f Found, place int) engine.State {
	return engine.State{
		Number: l.Level.FirstState + int64(place), Level: l.Rule.Level, Bits: slices.Clone(f.State),
		Objective: l.Model.Objective(f.Energy), Origin: f.Origin, FirstRead: f.Read,
	}
}

// Witnesses returns the known states of the level that may not have joined its set.
func (l *Ledger) Witnesses() []Found {
	all := slices.Concat([]Found{{l.Level.Witness, l.Level.Energy, l.Level.Origin, l.Level.FirstRead}}, l.Level.Excited.Witnesses)
	return slices.DeleteFunc(all, func(f Found) bool { return f.State == nil })
}

// AdmitWitnesses admits those that sampling has not found.
func (l *Ledger) AdmitWitnesses() {
	for _, f := range l.Witnesses() {
		l.Admit(f)
	}
	l.Level.Witness = nil
}

// SaveHits puts the level's hit counts among the changes.
func (l *Ledger) SaveHits() {
	l.HitsSavedAt = l.Reads
	if l.Rule.Known() > 0 {
		l.Changes.Hits = append(l.Changes.Hits, engine.Hits{
			Level: l.Rule.Level, FirstState: l.Level.FirstState, Counts: slices.Clone(l.Rule.Hits()), Reads: l.Reads,
		})
	}
}

// RecordDecisions puts the new decisions of the rule among the changes, and returns them.
func (l *Ledger) RecordDecisions() []enum.Decision {
	decisions := l.Rule.TakeDecisions()
	for _, decision := range decisions {
		l.Decisions++
		l.Changes.Decisions = append(l.Changes.Decisions, engine.Decision{Decision: decision, Number: l.Decisions, Reads: l.Reads})
	}
	return decisions
}

// Energies returns that of each state of the set.
func (l *Ledger) Energies() []model.Int {
	for place := len(l.energies); place < l.Set.Len(); place++ {
		l.energies = append(l.energies, l.Model.Energy(l.Set.At(place)))
	}
	return l.energies
}

// Total returns the size of the set that a count is testing, or 0.
func (l *Ledger) Total() *big.Int {
	total, known := new(big.Int).SetString(l.Level.Total, 10)
	if !known {
		return new(big.Int)
	}
	return total
}

// UnlistedTotal returns a count's total if it is more than the states listed.
func (l *Ledger) UnlistedTotal() string {
	if l.Total().Cmp(big.NewInt(l.Rule.Known())) > 0 {
		return l.Level.Total
	}
	return ""
}
