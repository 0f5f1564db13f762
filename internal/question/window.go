package question

import (
	"slices"

	"fairenum/internal/model"
)

// Window says which energies belong to an answer: those of the Lowest best objectives, and up to
// Width above the last. None of them is above the Target, or breaks more rules than the best does.
type Window struct {
	Width  model.Int
	Lowest int        // 0 asks for the best alone; otherwise energies within Width of an objective's lowest belong to it
	Target *model.Int // or nil

	// Ties is how far the rounding of the file's numbers can have split a tie. The optimum of
	// states that are too many to judge one by one is sought only to within that.
	Ties model.Int

	// Excited says that the window is meant to hold objectives above the best, and not only to join ties.
	Excited bool
}

// ByRank reports whether the end of the window depends on other objectives than the best.
func (w Window) ByRank() bool { return w.Lowest > 1 }

// Reaches reports whether an energy is as good as the target, if there is one.
func (w Window) Reaches(energy model.Int) bool { return w.Target == nil || energy.Cmp(*w.Target) <= 0 }

// Wanted is the energies that a window holds, as far as the known states can tell.
type Wanted struct {
	Objectives []model.Int // the lowest energy of each one that decides where the window ends, ascending
	Ceiling    model.Int   // the highest energy that is wanted; no state need have it

	window Window
	limit  model.Int // that the rules and the target set
}

// Given returns what the window holds if the model's best energies are among these. There must be one.
func (w Window) Given(m *model.Model, energies ...model.Int) Wanted {
	energies = slices.SortedFunc(slices.Values(energies), model.Int.Cmp)
	wanted := Wanted{window: w, limit: energies[0].Add(w.Width)}
	if w.ByRank() || w.Excited || w.Width.Sign() > 0 && m.HasRules() { // or it is not worth a pass through the model
		wanted.limit = model.Higher(energies[0], m.HighestLike(energies[0]))
	}
	if !w.Reaches(wanted.limit) {
		wanted.limit = *w.Target
	}
	wanted.Add(energies[0])
	for _, energy := range energies[1:] {
		if wanted.Lacks(energy) {
			wanted.Add(energy)
		}
	}
	return wanted
}

// place returns where an energy stands among the objectives, and whether it belongs to the one there.
func (w *Wanted) place(energy model.Int) (place int, known bool) {
	place, known = slices.BinarySearchFunc(w.Objectives, energy, model.Int.Cmp)
	if !known && place > 0 && w.ties(w.Objectives[place-1], energy) {
		return place - 1, true
	}
	return place, known
}

func (w *Wanted) ties(lower, higher model.Int) bool {
	return higher.Sub(lower).Cmp(w.window.Width) <= 0
}

// Lacks reports whether an energy above the best is wanted, and makes a new one of the Objectives.
func (w *Wanted) Lacks(energy model.Int) bool {
	_, known := w.place(energy)
	return !known && energy.Cmp(w.Ceiling) <= 0
}

// Add takes in an energy that it Lacks, which can lower the ceiling.
func (w *Wanted) Add(energy model.Int) {
	place, _ := w.place(energy)
	if place < len(w.Objectives) && w.ties(energy, w.Objectives[place]) {
		w.Objectives[place] = energy
	} else {
		w.Objectives = slices.Insert(w.Objectives, place, energy)
	}
	w.Objectives, w.Ceiling = w.Objectives[:min(len(w.Objectives), max(w.window.Lowest, 1))], w.limit
	if last := w.Last(); last != nil {
		w.Ceiling = model.Lower(last.Add(w.window.Width), w.limit)
	}
}

// Last returns the lowest energy of the objective above which the window ends, or nil while too few are known.
func (w *Wanted) Last() *model.Int {
	if len(w.Objectives) < w.window.Lowest {
		return nil
	}
	return new(w.Objectives[len(w.Objectives)-1])
}

// ObjectiveOf returns the energy under which a spectrum has a wanted one. Only Lowest joins ties there.
func (w *Wanted) ObjectiveOf(energy model.Int) model.Int {
	if place, known := w.place(energy); known && w.window.Lowest > 0 {
		return w.Objectives[place]
	}
	return energy
}
