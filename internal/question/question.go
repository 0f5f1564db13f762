// Package question says what is asked of a model, for all that samples, proves or checks.
//
// A Question is what the user said, and is stored with a run. Asked is the same in the terms of one
// model: a Window, which says which energies belong to the answer, a projection, and a Goal.
package question

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"fairenum/internal/model"
)

// MaxLowest bounds Question.Lowest, since a run's cursor keeps a state for each objective.
const MaxLowest = 1000

// A tolerance below this share of the model's smallest weight only joins ties.
const tieShare = 0.01

// Question is the part of a run's settings that, with the model, decides the right answer.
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

// Goal says what is to be done with the states of the answer.
type Goal uint8

// The goals.
const (
	List Goal = iota
	Count
)

// Asked is a question in the terms of one model. Its zero value asks for a list of the ground states.
type Asked struct {
	Window
	Projection model.Projection // states that agree on it are one
	Goal       Goal
	Listed     int64 // an answer of fewer states is listed whole, whatever the goal
}

// On returns what q asks of a model.
func (q Question) On(m *model.Model) Asked {
	w := Window{Width: m.Units(q.Width()), Ties: m.Units(q.Ties()), Lowest: q.Lowest}
	w.Excited = w.ByRank() || q.Tolerant() && w.Width.Float() >= tieShare*smallestWeight(m)
	return Asked{Window: w, Projection: q.Projection(m.Variables())}
}

func smallestWeight(m *model.Model) float64 {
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
	return smallest
}

// WithMargin returns the model in which no state that breaks a rule can belong to the answer beside one that keeps them all.
func (q Question) WithMargin(m *model.Model) *model.Model {
	switch {
	case q.Lowest > 1:
		return m.WithWholeMargin()
	case q.Tolerance != nil:
		return m.WithMargin(m.Units(*q.Tolerance))
	}
	return m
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

// OnlyBest reports whether the answer is all the best states, each by itself.
func (q Question) OnlyBest() bool { return q.Lowest <= 1 && !q.Tolerant() && q.Shown == nil }

// OneEnergy reports whether all states of the answer have the same energy.
func (q Question) OneEnergy() bool { return q.Width().Sign() == 0 && q.Lowest <= 1 }

// HasSpectrum reports whether the answer is told objective by objective.
func (q Question) HasSpectrum() bool { return q.Lowest > 0 || q.Tolerance != nil }

// Key is equal for questions that have the same answer, as long as no target cuts it.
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
