package engine

import "fairenum/internal/model"

// Question is the part of the settings that says what is asked. With the model it decides the right
// answer, so runs are compared with each other only if they ask the same.
type Question struct {
	Tolerance *model.Decimal `json:"tolerance,omitempty"` // states this close to the optimum count too

	// Rounding is how far the rounding of the file's numbers can have split a tie. It stands in for
	// a Tolerance that was not given.
	Rounding *model.Decimal `json:"rounding,omitempty"`
}

// Width returns how far from the optimum the states of the answer may lie.
func (q Question) Width() model.Decimal {
	switch {
	case q.Tolerance != nil:
		return *q.Tolerance
	case q.Rounding != nil:
		return *q.Rounding
	}
	return model.Decimal{}
}

// Key is equal for questions that have the same answer.
func (q Question) Key() string { return q.Width().String() }
