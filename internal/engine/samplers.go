package engine

import (
	"fairenum/internal/annealer"
	"fairenum/internal/model"
)

// samplers are the built-in samplers of one model. All that the engine asks of them passes through here.
type samplers struct{ *annealer.Problem }

func newSamplers(m *model.Model, ties float64) (*samplers, error) {
	problem, err := annealer.NewProblem(m, ties)
	return &samplers{problem}, err
}

// fit returns the sampler that a run starts with, given one that knows of no constraint.
func (s *samplers) fit(spec annealer.Spec) annealer.Spec { return spec }

// otherStarts returns samplers of another sort than the first, for the pilot's round of windows.
func (s *samplers) otherStarts(annealer.Spec) []annealer.Spec { return nil }

// variations returns the samplers that differ from spec in how they treat constraints.
func (s *samplers) variations(annealer.Spec) []annealer.Spec { return nil }

// fitCheck returns the cross-check's sampler for one turn, given one that knows of no constraint, and the run's own.
func (s *samplers) fitCheck(spec, _ annealer.Spec, _ int) annealer.Spec { return spec }

// warnings returns what the user should know of the model's structure, given the states of the answer.
func (s *samplers) warnings(*model.StateSet) []Note { return nil }
