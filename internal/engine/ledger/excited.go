package ledger

import (
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// A level holds several objectives if the window is excited. If that goes by rank, another level
// also opens when a better objective pushes listed states out.

// mostKeptStates bounds the finds of cross-checks that are carried from one level to the next.
const mostKeptStates = 200

// IsNewObjective reports whether an energy of the level changes what is known of its objectives.
func (l *Ledger) IsNewObjective(energy model.Int) bool {
	if l.Asked.ByRank() {
		return l.Wanted.Lacks(energy)
	}
	return l.Asked.Excited && energy.Cmp(l.Level.Excited.Top) > 0
}

// TakeObjective takes in a state whose objective is new, without admitting it.
func (l *Ledger) TakeObjective(f Found) {
	l.addObjective(f)
	l.DropOutsiders(f.Origin)
}

func (l *Ledger) addObjective(f Found) {
	if l.Level.Excited.Top = f.Energy; l.Asked.ByRank() {
		l.Wanted.Add(f.Energy)
		l.addWitness(f)
		l.saveObjectives()
	}
}

func (l *Ledger) addWitness(f Found) {
	f.State = slices.Clone(f.State)
	l.Level.Excited.Witnesses = append(l.Level.Excited.Witnesses, f)
}

// saveObjectives brings the saved level into line with what is wanted.
func (l *Ledger) saveObjectives() {
	x := &l.Level.Excited
	x.Sought, x.Witnesses = false, slices.DeleteFunc(x.Witnesses, func(f Found) bool { return f.Energy.Cmp(l.Wanted.Ceiling) > 0 })
	if l.Asked.ByRank() {
		x.Objectives, x.Top = l.Wanted.Objectives, l.Wanted.Objectives[len(l.Wanted.Objectives)-1]
	}
}

// carryExcited completes a new level, which has taken over what the last one knew.
func (l *Ledger) carryExcited(lastBest model.Int, best Found) {
	first := l.Rule.Level == 1
	if l.Level.Excited.Top = best.Energy; !first && lastBest.Cmp(l.Wanted.Ceiling) <= 0 {
		l.Level.Excited.Top = lastBest
	}
	if l.Asked.ByRank() && (first || best.Energy != lastBest) {
		l.addWitness(best)
	}
	l.saveObjectives()
}

// DropOutsiders opens a new level if the ceiling has fallen below a listed state.
func (l *Ledger) DropOutsiders(origin engine.Origin) {
	if l.Asked.ByRank() && slices.ContainsFunc(l.Energies(), func(energy model.Int) bool { return energy.Cmp(l.Wanted.Ceiling) > 0 }) {
		l.OpenLevel(Found{Energy: l.Level.Energy, Origin: origin})
	}
}

// Keep makes a state that the sampler may never find outlast the level.
func (l *Ledger) Keep(f Found) {
	if x := &l.Level.Excited; l.Asked.Excited && len(x.Witnesses) < len(x.Objectives)+mostKeptStates {
		l.addWitness(f)
	}
}

// Structure returns what the rule is to know of how the states belong together. The clusters may be nil.
func (l *Ledger) Structure(clusters []int32) enum.Structure {
	structure := enum.Structure{Clusters: clusters, Objectives: l.objectiveNumbers()}
	if l.Settings.Rule == enum.Guarded || l.Rule.Status == enum.Stopped {
		structure.Symmetry = l.Moves.Symmetry()
	}
	return structure
}

// objectiveNumbers numbers, from 0, the objective of each state. It returns nil if the level is treated as one.
func (l *Ledger) objectiveNumbers() (numbers []int32) {
	if !l.Asked.Excited {
		return nil
	}
	known := map[model.Int]int32{}
	for _, energy := range l.Energies() {
		energy = l.Wanted.ObjectiveOf(energy)
		if _, found := known[energy]; !found {
			known[energy] = int32(len(known))
		}
		numbers = append(numbers, known[energy])
	}
	return numbers
}
