package method

import "fairenum/internal/model"

// Question is what a problem asks beside its slack.
type Question struct {
	// Lowest, if above 1, asks for the states of so many lowest energies.
	Lowest int

	// Projection, unless it is nil, makes states the same that agree on its variables. Of such
	// states, a method must offer one with the lowest energy in the part, and may offer more.
	Projection model.Projection
}
