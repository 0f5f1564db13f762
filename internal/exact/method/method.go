// Package method is what the exact methods have in common: the problem that they are given, and
// the way in which they work on it part by part, so that any worker can compute any part.
//
// Each method's package has a function
//
//	func Plan(ctx context.Context, p *method.Problem) (method.Method, error)
//
// whose error says, as a clause for people, why the method stands aside.
package method

// Part names a subset of all states, in a form that only its method reads. It is short printable
// ASCII, since it is stored with the run. What it names must not depend on the threshold.
type Part string

// Whole is the part that holds every state.
const Whole Part = ""

// Piece is a part that is still to be searched.
type Piece struct {
	Part Part    `json:"part"`
	Work float64 `json:"work"` // an estimate of what searching all of it takes; finite
}

// Method finds the states of lowest energy with certainty. It is safe for concurrent use, and all
// that it does is a function of its problem and its arguments, on any processor.
type Method interface {
	// Name says what the method is, in plain words that fit "By …, the optimum is".
	Name() string

	// Cost returns the work of the whole problem, or 0 for a search, whose work nobody can foresee.
	Cost() float64

	// Search works on a part until it is done or the meter has run out, and returns what is left as
	// at most `pieces` disjoint pieces of similar work. Every state of the part that is not in one of
	// those, and whose energy is at most the collector's threshold, has been offered exactly once,
	// unless the method knows that some state of the problem is lower by more than the slack.
	//
	// However little the meter allows, repeated calls must come to an end. An error says why the
	// method gives up on the problem. After the meter is cancelled, the results do not matter.
	Search(part Part, pieces int, found *Collector, meter *Meter) ([]Piece, error)
}
