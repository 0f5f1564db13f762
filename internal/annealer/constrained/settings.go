package constrained

import "fairenum/internal/annealer/sampler"

// Settings are those of this family. Without any, a model that states constraints is lowered if it can be.
type Settings struct {
	Treatment `json:"structure,omitzero"`
}

// Treatment says how a sampler keeps to a model's constraints.
type Treatment struct {
	// Moves says what the sampler makes of one-hot groups, permutations and fixed cardinalities.
	Moves Moves `json:"moves,omitempty"`

	// Penalty is how many times the sampler doubles the penalty that it gives a broken hard constraint. It may be negative.
	Penalty int `json:"penalty,omitempty"`

	// Ungraded gives all hard constraints one penalty, however far off a state is. That seeks the states which break fewest.
	Ungraded bool `json:"ungraded,omitempty"`
}

// Moves names a set of moves.
type Moves string

// The sets of moves. Without one, a sampler runs on the vector kernels, which know of no structure.
const (
	Kept  Moves = "kept"  // never leave the structure
	Loose Moves = "loose" // the same moves, and others that leave it at a cost
)

// Traits implements sampler.Settings.
func (s Settings) Traits() sampler.Traits {
	return sampler.Traits{Text: map[Moves]string{Kept: "moving within the constraints", Loose: "moving within the constraints and out of them"}[s.Moves]}
}

// treatment is zero for a spec of another family.
func treatment(spec sampler.Spec) Treatment {
	settings, _ := spec.Settings.(Settings)
	return settings.Treatment
}

func treated(spec sampler.Spec, t Treatment) sampler.Spec { return sampler.With(spec, Settings{t}) }
