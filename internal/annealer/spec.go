package annealer

import (
	"math"

	"fairenum/internal/annealer/coarsening"
)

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

	// Narrow keeps to 64 replicas at a time where slicing would take 512, so that the same work can make longer ones.
	Narrow bool `json:"narrow,omitempty"`

	// Lenience, from 1 on, makes hard parities cost an anneal's moves ever less; see lenientMoves.
	Lenience int `json:"lenience,omitempty"`

	// Coarsens is the rounds in which groups of anneals, and then of their winners, are made into one; see package coarsening.
	Coarsens int `json:"coarsens,omitempty"`

	MergeSpec
	Structure StructureSpec `json:"structure,omitzero"`

	// Yield is how many reads a tempering chain gives along its way; 0 gives one, at its end.
	// Reads of one chain depend on each other, so with a yield they must not count as samples.
	Yield int `json:"yield,omitempty"`
}

// Length returns the sweeps that go into one read.
func (s Spec) Length() float64 {
	return float64(s.Sweeps) * float64(s.Anneals()) * math.Pow(coarsening.GroupSize, float64(s.Coarsens))
}

// LenienceVariations returns spec with each other lenience, if the model has hard parities.
func (p *Problem) LenienceVariations(spec Spec) (specs []Spec) {
	if spec.Method != Annealing || spec.Plain || p.lenient() == nil || !lenience.On() {
		return nil
	}
	for step := range mostLenience + 1 {
		if other := spec; step != spec.Lenience {
			other.Lenience = step
			specs = append(specs, other)
		}
	}
	return specs
}
