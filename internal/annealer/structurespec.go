package annealer

// StructureSpec is the part of a Spec that says how a sampler keeps to a model's constraints.
// Its zero value is a sampler that knows of none.
type StructureSpec struct {
	// Kept makes the moves stay within one-hot groups, permutations and fixed cardinalities.
	Kept bool `json:"kept,omitempty"`
}
