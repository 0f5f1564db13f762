package annealer

// StructureSpec is the part of a Spec that says how a sampler keeps to a model's constraints.
// Its zero value is a sampler that knows of none.
type StructureSpec struct {
	// Moves says what the sampler makes of one-hot groups, permutations and fixed cardinalities.
	Moves StructureMoves `json:"moves,omitempty"`

	// Penalty is how many times the sampler doubles the penalty that it gives a broken hard constraint. It may be negative.
	Penalty int `json:"penalty,omitempty"`

	// Ungraded gives all hard constraints one penalty, however far off a state is. That seeks the states which break fewest.
	Ungraded bool `json:"ungraded,omitempty"`
}

// StructureMoves names a set of moves.
type StructureMoves string

// The sets of moves. Without one, a sampler runs on the vector kernels, which know of no structure.
const (
	Kept  StructureMoves = "kept"  // never leave the structure
	Loose StructureMoves = "loose" // the same moves, and others that leave it at a cost
)
