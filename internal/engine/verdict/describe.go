package verdict

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"

	"fairenum/internal/engine"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

// mostObjectives bounds the spectrum of an Outcome. A longer one is left out, and follows from the listed states.
var mostObjectives = tunable.Limit("spectrum-objectives", 10_000)

// So many of the listed states, with so many terms in all, are searched for broken rules. So many of those are named.
const mostBrokenStates, mostBrokenTerms, mostBrokenNames = 10_000, 100_000_000, 100

// Describe adds the spectrum, the classes and the broken constraints to the outcome in changes. The list is the level's set, followed by more.
func Describe(l *ledger.Ledger, changes *engine.Changes, more []engine.State) {
	outcome, list := changes.Outcome, l.Set
	if len(more) > 0 {
		list = list.Clone()
		for _, s := range more {
			list.Add(s.Bits)
		}
	}
	if list.Len() == 0 {
		return
	}
	outcome.Infeasible = outcome.Infeasible || outcome.Verdict != engine.Proved && holdsConflict(l.Model, list)
	if outcome.Infeasible {
		outcome.Broken = brokenConstraints(l.Model, list)
	}
	if l.Settings.HasSpectrum() && outcome.Total == "" {
		outcome.Spectrum = listedSpectrum(l, more)
	}
	if outcome.Verdict == engine.Truncated || outcome.Total != "" {
		return
	}
	classes, _ := l.Moves.Classes(context.Background(), list) // its work is bounded, and only a cancelled one fails
	outcome.Classes, outcome.ClassesMaySplit, outcome.Symmetries = int64(classes.Count), classes.MaySplit && classes.Count > 1, classes.Symmetries
	if classes.Count < list.Len() {
		changes.Classes = engine.Classes{FirstState: l.Level.FirstState, Of: classes.Of}
	}
}

func listedSpectrum(l *ledger.Ledger, more []engine.State) (spectrum []engine.Objective) {
	m, counts := l.Model, map[model.Int]int{}
	for _, energy := range l.Energies() {
		counts[l.Wanted.ObjectiveOf(energy)]++
	}
	for _, s := range more {
		counts[l.Wanted.ObjectiveOf(m.EnergyReaching(s.Objective))]++
	}
	if TooLong(l, len(counts)) {
		return nil
	}
	for _, energy := range slices.SortedFunc(maps.Keys(counts), model.Int.Cmp) {
		spectrum = append(spectrum, engine.Objective{Objective: m.Objective(energy), Count: strconv.Itoa(counts[energy])})
	}
	return spectrum
}

func searchedStates(m *model.Model, list *model.StateSet) int {
	return min(list.Len(), mostBrokenStates, 1+mostBrokenTerms/(1+m.Size()))
}

// holdsConflict reports whether a state of a graph is no clique or independent set. Its energy does not show that, and a run that ends early can list one.
func holdsConflict(m *model.Model, list *model.StateSet) bool {
	if !m.Kind.OfVertices() {
		return false
	}
	for place := range searchedStates(m, list) {
		s := list.At(place)
		if slices.ContainsFunc(m.Pairs, func(pair model.Pair) bool { return s.Bit(int(pair.I))&s.Bit(int(pair.J)) == 1 }) {
			return true
		}
	}
	return false
}

// brokenConstraints returns those that most states break first.
func brokenConstraints(m *model.Model, list *model.StateSet) (broken []engine.BrokenConstraint) {
	counts := make([]int, len(m.Constraints))
	for place := range searchedStates(m, list) {
		for _, c := range m.Broken(list.At(place)) {
			counts[c]++
		}
	}
	for c, count := range counts {
		if count > 0 {
			broken = append(broken, engine.BrokenConstraint{Name: m.Constraints[c].Name, States: count})
		}
	}
	slices.SortStableFunc(broken, func(a, b engine.BrokenConstraint) int { return cmp.Compare(b.States, a.States) })
	return broken[:min(len(broken), mostBrokenNames)]
}

// TooLong reports whether the run has a spectrum, and an outcome cannot hold one of so many objectives.
func TooLong(l *ledger.Ledger, objectives int) bool {
	return l.Settings.HasSpectrum() && objectives > max(mostObjectives, l.Asked.Lowest)
}
