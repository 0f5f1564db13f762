package engine

import (
	"context"
	"math"
	"slices"

	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// This file is for questions that ask for excited states too: Lowest, and a tolerance that is more than a margin for ties.
// A level then holds several objectives. With Lowest, another level also opens when a better objective pushes listed states out.

const (
	// A tolerance below this share of the model's smallest weight only joins ties.
	tieShare = 0.01

	// mostKeptStates bounds the finds of cross-checks that are carried from one level to the next.
	mostKeptStates = 200

	// A look for further objectives lists seekStates for each objective that is asked for, and at least leastSeekStates.
	seekStates, leastSeekStates = 4, 256
)

// excited is what a level knows of the objectives above its best.
type excited struct {
	Objectives []model.Int `json:"objectives"` // with Lowest, the lowest energy of each one known, ascending
	Top        model.Int   `json:"top"`        // the highest energy seen that belongs to the level
	Sought     bool        `json:"sought"`     // closure has looked for others since Objectives last changed

	// Witnesses join the set when it is judged, unless sampling has found them: one for each of
	// Objectives, and what cross-checks have found. They outlast a level, so that no objective is lost.
	Witnesses []witness `json:"witnesses"`
}

// witness is a known state. A replay lacks the state if it never had to join a set.
type witness struct {
	State  model.State `json:"state"`
	Energy model.Int   `json:"energy"`
	Origin Origin      `json:"origin"`
	Read   int64       `json:"read"`
}

func wantsExcited(m *model.Model, q Question) bool {
	if q.Lowest > 1 || !q.Tolerant() {
		return q.Lowest > 1
	}
	smallest := math.Inf(1)
	for _, column := range m.Columns() {
		for i := range column.Len() {
			if weight := math.Abs(column.Float(i)); weight > 0 {
				smallest = min(smallest, weight)
			}
		}
	}
	for _, constraint := range m.Constraints {
		smallest = min(smallest, constraint.Cost.Float())
	}
	return m.Units(*q.Tolerance).Float() >= tieShare*smallest
}

// findCeiling sets the highest energy that belongs to the level.
func (e *enumeration) findCeiling() {
	s, ceiling := e.setup, e.Level.Energy.Add(e.setup.tolerance)
	if known := e.Level.Excited.Objectives; s.settings.Lowest > 1 {
		if ceiling = e.highest; len(known) == s.settings.Lowest {
			ceiling = known[len(known)-1].Add(s.tolerance)
		}
	}
	if ceiling = model.Lower(ceiling, e.highest); ceiling != e.ceiling {
		e.ceiling, e.closure = ceiling, nil
	}
}

// objectivePlace returns where an energy stands among the known objectives, and whether it belongs to the one there.
func (e *enumeration) objectivePlace(energy model.Int) (place int, known bool) {
	objectives := e.Level.Excited.Objectives
	place, known = slices.BinarySearchFunc(objectives, energy, model.Int.Cmp)
	if !known && place > 0 && energy.Sub(objectives[place-1]).Cmp(e.setup.tolerance) <= 0 {
		return place - 1, true
	}
	return place, known
}

// isNewObjective reports whether an energy of the level changes what is known of its objectives.
func (e *enumeration) isNewObjective(energy model.Int) bool {
	if !e.setup.excited || e.setup.settings.Lowest <= 1 {
		return e.setup.excited && energy.Cmp(e.Level.Excited.Top) > 0
	}
	_, known := e.objectivePlace(energy)
	return !known && energy.Cmp(e.ceiling) <= 0
}

// addObjective takes in a new objective. That may lower the ceiling below listed states.
func (e *enumeration) addObjective(w witness) {
	x, most := &e.Level.Excited, e.setup.settings.Lowest
	if most <= 1 {
		x.Top = w.Energy
		return
	}
	place, _ := e.objectivePlace(w.Energy)
	x.Objectives = slices.Insert(x.Objectives, place, w.Energy)
	if next := place + 1; next < len(x.Objectives) && x.Objectives[next].Sub(w.Energy).Cmp(e.setup.tolerance) <= 0 {
		x.Objectives = slices.Delete(x.Objectives, next, next+1) // rounding had split them
	}
	w.State = slices.Clone(w.State)
	x.Witnesses, x.Sought = append(x.Witnesses, w), false
	x.Objectives = x.Objectives[:min(len(x.Objectives), most)]
	e.dropAboveCeiling()
}

func (e *enumeration) dropAboveCeiling() {
	x := &e.Level.Excited
	x.Objectives = slices.DeleteFunc(x.Objectives, func(energy model.Int) bool { return energy.Cmp(e.highest) > 0 })
	e.findCeiling()
	x.Witnesses = slices.DeleteFunc(x.Witnesses, func(w witness) bool { return w.Energy.Cmp(e.ceiling) > 0 })
	if len(x.Objectives) > 0 {
		x.Top = x.Objectives[len(x.Objectives)-1]
	}
}

// carryExcited gives a new level what the last one knew, and its own best state.
func (e *enumeration) carryExcited(last *level, best witness) {
	x := &e.Level.Excited
	*x = last.Excited
	if x.Top = best.Energy; e.rule.Level > 1 && last.Energy.Cmp(e.ceiling) <= 0 {
		x.Top = last.Energy
	}
	if _, known := e.objectivePlace(best.Energy); !known && e.setup.settings.Lowest > 1 {
		e.addObjective(best)
	}
	x.Sought = false
	e.dropAboveCeiling()
}

// dropOutsiders opens a new level if the ceiling has fallen below a listed state.
func (e *enumeration) dropOutsiders(origin Origin) {
	if e.setup.settings.Lowest > 1 && slices.ContainsFunc(e.energies(), func(energy model.Int) bool { return energy.Cmp(e.ceiling) > 0 }) {
		e.openLevel(e.Level.Energy, origin, nil)
	}
}

// keep makes a state that the sampler may never find outlast the level.
func (e *enumeration) keep(w witness) {
	if x := &e.Level.Excited; e.setup.excited && len(x.Witnesses) < len(x.Objectives)+mostKeptStates {
		w.State = slices.Clone(w.State)
		x.Witnesses = append(x.Witnesses, w)
	}
}

// energies returns that of each state of the set.
func (e *enumeration) energies() []model.Int {
	for place := len(e.setEnergies); place < e.set.Len(); place++ {
		e.setEnergies = append(e.setEnergies, e.setup.model.Energy(e.set.At(place)))
	}
	return e.setEnergies
}

// objectiveOf returns the energy that stands for the objective of a state of the level.
func (e *enumeration) objectiveOf(energy model.Int) model.Int {
	if place, known := e.objectivePlace(energy); known {
		return e.Level.Excited.Objectives[place]
	}
	return energy
}

// objectiveNumbers numbers, from 0, the objective of each state. It returns nil if the level is treated as one.
func (e *enumeration) objectiveNumbers() (numbers []int32) {
	if !e.setup.excited {
		return nil
	}
	known := map[model.Int]int32{}
	for _, energy := range e.energies() {
		energy = e.objectiveOf(energy)
		if _, found := known[energy]; !found {
			known[energy] = int32(len(known))
		}
		numbers = append(numbers, known[energy])
	}
	return numbers
}

// seekObjectives lets closure look for objectives that belong among the lowest, so that no samples are spent on a level that will be left.
func (e *enumeration) seekObjectives(ctx context.Context) error {
	settings := e.setup.settings
	for settings.Lowest > 1 && settings.Rule == enum.Guarded && e.rule.Level > 0 && e.rule.Status == enum.Sampling && !e.Level.Excited.Sought {
		e.admitWitness()
		e.Level.Excited.Sought = true
		if _, err := e.closeUpTo(ctx, min(e.closureLimit(), e.set.Len()+e.seekRoom())); err != nil {
			return err
		}
	}
	return nil
}

func (e *enumeration) seekRoom() int { return max(leastSeekStates, seekStates*e.setup.settings.Lowest) }

// takeProvedObjectives opens a level if a proof's states change the lowest objectives. They join it at once, which is how a replay finds them.
func (e *enumeration) takeProvedObjectives(states []model.State) (opened bool) {
	m := e.setup.model
	var found []witness
	for _, s := range states {
		if energy := m.Energy(s); e.setup.reaches(energy) {
			found = append(found, witness{s, energy, ByProof, e.Reads})
		}
	}
	slices.SortStableFunc(found, func(a, b witness) int { return a.Energy.Cmp(b.Energy) })
	if !slices.ContainsFunc(found, func(w witness) bool { return e.rule.Level == 0 || e.isNewObjective(w.Energy) }) {
		return false
	}
	if e.rank(found[0].Energy) == below {
		e.openLevel(found[0].Energy, ByProof, found[0].State)
	} else {
		e.openLevel(e.Level.Energy, ByProof, nil)
	}
	for _, w := range found {
		if e.isNewObjective(w.Energy) {
			e.addObjective(w)
		}
	}
	e.admitWitness()
	return true
}

func (e *enumeration) excitedDoubts() []Note {
	switch {
	case !e.setup.excited:
	case e.setup.settings.Counting():
		return []Note{note("excited", "Samples cannot vouch for a total over several objectives, since no sampler gives them equal shares. "+
			"The total is a lower bound. A proof can make it exact, and so can a list.")}
	default:
		if short := e.rule.Shortage(e.structure(nil)); short.Objectives > 0 {
			return []Note{note("objective-undersampled", "Objectives with fewer samples than the rule wants for their states: %d. "+
				"A higher effort samples for longer.", short.Objectives)}
		}
	}
	return nil
}
