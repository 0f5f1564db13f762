package engine

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"

	"fairenum/internal/exact"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

// This file says more of the answer of a run that has ended: its spectrum, its classes, and what it breaks.

// mostObjectives bounds the spectrum of an Outcome. A longer one is left out, and follows from the listed states.
var mostObjectives = tunable.Limit("spectrum-objectives", 10_000)

// So many of the closest states are searched for broken constraints, and so many of those are named.
const mostBrokenStates, mostBrokenNames = 10_000, 100

// Objective is a line of a spectrum.
type Objective struct {
	Objective model.Decimal `json:"objective"`
	Count     string        `json:"count"` // of its states, in decimal
}

// BrokenConstraint is a constraint that some of an infeasible model's closest states break.
type BrokenConstraint struct {
	Name   string `json:"name"`
	States int    `json:"states"` // that break it, among the first 10,000 listed
}

// describe completes the outcome in changes. The list is the level's set, followed by more.
func (e *enumeration) describe(changes *Changes, more []State) {
	outcome, list := changes.Outcome, e.set
	if len(more) > 0 {
		list = list.Clone()
		for _, s := range more {
			list.Add(s.Bits)
		}
	}
	if list.Len() == 0 {
		return
	}
	if outcome.Infeasible {
		outcome.Broken = brokenConstraints(e.setup.model, list)
	}
	if e.setup.settings.HasSpectrum() && outcome.Total == "" {
		outcome.Spectrum = e.listedSpectrum(more)
	}
	if outcome.Verdict == Truncated || outcome.Total != "" {
		return
	}
	classes, _ := e.setup.moves.Classes(context.Background(), list) // its work is bounded, and only a cancelled one fails
	outcome.Classes, outcome.ClassesMaySplit, outcome.Symmetries = int64(classes.Count), classes.MaySplit && classes.Count > 1, classes.Symmetries
	if classes.Count < list.Len() {
		changes.Classes = Classes{e.Level.FirstState, classes.Of}
	}
}

func (e *enumeration) listedSpectrum(more []State) (spectrum []Objective) {
	m, counts := e.setup.model, map[model.Int]int{}
	for _, energy := range e.energies() {
		counts[e.objectiveOf(energy)]++
	}
	for _, s := range more {
		counts[e.objectiveOf(m.EnergyReaching(s.Objective))]++
	}
	if len(counts) > max(mostObjectives, e.setup.settings.Lowest) {
		return nil
	}
	for _, energy := range slices.SortedFunc(maps.Keys(counts), model.Int.Cmp) {
		spectrum = append(spectrum, Objective{m.Objective(energy), strconv.Itoa(counts[energy])})
	}
	return spectrum
}

func (e *enumeration) spectrumIsLong(answer *exact.Answer) bool {
	return e.setup.settings.HasSpectrum() && len(answer.Spectrum) > max(mostObjectives, e.setup.settings.Lowest)
}

func (e *enumeration) provedSpectrum(answer *exact.Answer) (spectrum []Objective) {
	if !e.setup.settings.HasSpectrum() || e.spectrumIsLong(answer) {
		return nil
	}
	for _, line := range answer.Spectrum {
		spectrum = append(spectrum, Objective{e.setup.model.Objective(line.Energy), line.Count.String()})
	}
	return spectrum
}

// brokenConstraints returns those that most states break first.
func brokenConstraints(m *model.Model, list *model.StateSet) (broken []BrokenConstraint) {
	counts := make([]int, len(m.Constraints))
	for place := range min(list.Len(), mostBrokenStates) {
		for _, c := range m.Broken(list.At(place)) {
			counts[c]++
		}
	}
	for c, count := range counts {
		if count > 0 {
			broken = append(broken, BrokenConstraint{m.Constraints[c].Name, count})
		}
	}
	slices.SortStableFunc(broken, func(a, b BrokenConstraint) int { return cmp.Compare(b.States, a.States) })
	return broken[:min(len(broken), mostBrokenNames)]
}
