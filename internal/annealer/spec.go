package annealer

// Version changes whenever the same job would give other reads. A run records it, and only
// a worker of the same version may continue that run.
const Version = 1

// Method names a built-in sampler.
type Method string

// The built-in samplers.
const (
	Annealing Method = "sa"
	Tempering Method = "pt"
)

// Spec describes a sampler completely.
type Spec struct {
	Method Method `json:"method"`
	Sweeps int    `json:"sweeps,omitempty"`

	// Hot and Cold are inverse temperatures, per unit of the objective.
	Hot  float64 `json:"hot,omitempty"`
	Cold float64 `json:"cold,omitempty"`

	// Plain keeps to single flips and a geometric schedule from Hot to Cold. Otherwise
	// a short lead-in comes before that schedule and a quench after it.
	Plain bool `json:"plain,omitempty"`

	// Swaps adds moves that change two variables at once.
	Swaps bool `json:"swaps,omitempty"`
}
