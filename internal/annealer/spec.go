package annealer

// Method names a sampler.
type Method string

// The built-in samplers.
const (
	Annealing Method = "sa"
	Tempering Method = "pt"
)

// Spec describes a sampler completely.
type Spec struct {
	Method Method `json:"method"`
	Sweeps int    `json:"sweeps,omitempty"` // of one anneal, or of each temperature of one tempering chain

	// Hot and Cold are inverse temperatures, per unit of the objective.
	Hot  float64 `json:"hot,omitempty"`
	Cold float64 `json:"cold,omitempty"`

	// Plain keeps to a geometric schedule from Hot to Cold. Otherwise a short lead-in
	// comes before that schedule and a quench after it.
	Plain bool `json:"plain,omitempty"`

	// Swaps adds moves that change two variables at once.
	Swaps bool `json:"swaps,omitempty"`

	MergeSpec
	Structure StructureSpec `json:"structure,omitzero"`

	// Yield is how many reads a tempering chain gives along its way; 0 gives one, at its end.
	// Reads of one chain depend on each other, so with a yield they must not count as samples.
	Yield int `json:"yield,omitempty"`
}
