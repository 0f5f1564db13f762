package engine

import (
	"errors"
	"fmt"
	"slices"

	"fairenum/internal/exact"
	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// MaxLowest bounds Question.Lowest, since a run's cursor keeps a state for each objective.
const MaxLowest = 1000

// Question is the part of the settings that says what is asked. With the model it decides the right
// answer, so runs are compared with each other only if they ask the same.
type Question struct {
	Tolerance *model.Decimal `json:"tolerance,omitempty"` // states this close to the optimum count too

	// Rounding is how far the rounding of the file's numbers can have split a tie. It stands in for
	// a Tolerance that was not given.
	Rounding *model.Decimal `json:"rounding,omitempty"`

	Lowest int `json:"lowest,omitempty"` // the states of so many best objectives count

	// Shown has the positions, from 1 and ascending, of the variables on which states are told apart.
	// Nil is all of them. Project is what the user typed, if that and not the file chose them.
	Shown   []int32 `json:"shown,omitzero"`
	Project string  `json:"project,omitempty"`
}

// Width returns how far from the optimum the states of the answer may lie or, with Lowest, from their objective.
func (q Question) Width() model.Decimal {
	switch {
	case q.Tolerance != nil:
		return *q.Tolerance
	case q.Rounding != nil:
		return *q.Rounding
	}
	return model.Decimal{}
}

// Ties returns how far objectives may differ and still be the same but for the rounding of the file's numbers.
func (q Question) Ties() model.Decimal {
	if q.Rounding == nil {
		return model.Decimal{}
	}
	return slices.MinFunc([]model.Decimal{*q.Rounding, q.Width()}, model.Decimal.Cmp)
}

// Tolerant reports whether the user gave a tolerance above zero.
func (q Question) Tolerant() bool { return q.Tolerance != nil && q.Tolerance.Sign() > 0 }

// OneEnergy reports whether all states of the answer have the same energy.
func (q Question) OneEnergy() bool { return q.Width().Sign() == 0 && q.Lowest <= 1 }

// HasSpectrum reports whether the answer is told objective by objective.
func (q Question) HasSpectrum() bool { return q.Lowest > 0 || q.Tolerance != nil }

// Key is equal for questions that have the same answer.
func (q Question) Key() string {
	return fmt.Sprint(q.Width(), max(q.Lowest, 1), q.Shown != nil, q.Shown)
}

// Validate says what is wrong with q whatever the model, if anything.
func (q Question) Validate() error {
	switch {
	case q.Width().Sign() < 0:
		return fmt.Errorf("tolerance must not be negative, but is %s", q.Width())
	case q.Lowest < 0 || q.Lowest > MaxLowest:
		return fmt.Errorf("lowest must be between 1 and %d, not %d", MaxLowest, q.Lowest)
	case q.Lowest > 0 && q.Tolerant():
		return errors.New("--lowest and --tolerance both say which objectives count: give one of them")
	case q.Shown != nil && (q.Lowest > 1 || q.Tolerant()):
		return errors.New("a projection is of the best states only, and does not go with --lowest or --tolerance; " +
			"--project all tells states apart on every variable")
	case !slices.IsSorted(q.Shown) || len(q.Shown) > 0 && q.Shown[0] < 1:
		return errors.New("the positions of the shown variables must rise from 1")
	}
	return nil
}

// Projection returns the shown variables of a model that has so many.
func (q Question) Projection(variables int) model.Projection {
	if q.Shown == nil {
		return nil
	}
	shown := make([]int32, 0, len(q.Shown))
	for _, position := range q.Shown {
		if int(position) <= variables {
			shown = append(shown, position-1)
		}
	}
	return model.NewProjection(variables, shown)
}

// Ceiling returns the highest energy that belongs to the answer, if the model's best energies are among these.
func (q Question) Ceiling(m *model.Model, energies []model.Int) model.Int {
	energies = slices.SortedFunc(slices.Values(energies), model.Int.Cmp)
	width, objectives := m.Units(q.Width()), 1
	ceiling := energies[0].Add(width)
	for _, energy := range energies {
		if energy.Cmp(ceiling) > 0 && objectives < q.Lowest {
			ceiling, objectives = energy.Add(width), objectives+1
		}
	}
	if q.OneEnergy() {
		return ceiling
	}
	return model.Higher(energies[0], model.Lower(ceiling, m.HighestLike(energies[0])))
}

// Goal returns the question as the exact methods take it.
func (q Question) Goal(m *model.Model) exact.Goal {
	return exact.Goal{
		Tolerance: m.Units(q.Width()), Ties: m.Units(q.Ties()), Question: method.Question{Lowest: q.Lowest, Projection: q.Projection(m.Variables())},
	}
}
