package engine

import (
	"context"
	"slices"

	"fairenum/internal/annealer"
	"fairenum/internal/annealer/constrained"
	"fairenum/internal/model"
	"fairenum/internal/model/structure"
)

// The pilot keeps the penalty of hard constraints within so many doublings of its first.
const mostPenaltySteps = 12

// samplers are the built-in samplers of one model. All that the engine asks of them passes through here.
type samplers struct {
	// Problem makes free moves on the vector kernels. It cannot take constraints, so
	// for a model that states some it is that of an empty model, and offers nothing.
	*annealer.Problem

	structured  *constrained.Problem // nil if the model has no use for it
	stated      bool                 // the model has constraints
	wantsHigher bool                 // the answer holds states above the lowest energy
}

func newSamplers(m *model.Model, ties float64, wantsHigher bool) (_ *samplers, err error) {
	s, free := &samplers{stated: m.Terms()&model.ConstraintTerms != 0, wantsHigher: wantsHigher}, m
	if s.stated {
		s.structured = constrained.NewProblem(m, structure.FromConstraints(m), ties)
		if free, err = new(model.Builder).Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary}); err != nil {
			return nil, err
		}
	}
	s.Problem, err = annealer.NewProblem(free, ties)
	return s, err
}

// drawer is what draws the reads of a spec, and knows their cost.
type drawer interface {
	Block(spec annealer.Spec) int
	Work(spec annealer.Spec) int64
	Draw(ctx context.Context, spec annealer.Spec, seed int64, count int) (annealer.Reads, error)
}

func (s *samplers) drawer(spec annealer.Spec) drawer {
	if s.stated || s.structured != nil && spec.Structure.Moves != "" {
		return s.structured
	}
	return s.Problem
}

func (s *samplers) Block(spec annealer.Spec) int  { return s.drawer(spec).Block(spec) }
func (s *samplers) Work(spec annealer.Spec) int64 { return s.drawer(spec).Work(spec) }

func (s *samplers) Draw(ctx context.Context, spec annealer.Spec, seed int64, count int) (annealer.Reads, error) {
	return s.drawer(spec).Draw(ctx, spec, seed, count)
}

func (s *samplers) Range() (molten, frozen float64) {
	if s.stated {
		return s.structured.Range()
	}
	return s.Problem.Range()
}

func (s *samplers) HasSwaps() bool {
	return s.stated && s.structured.HasSwaps() || s.Problem.HasSwaps()
}

// fit returns the sampler that a run starts with, given one that knows of no constraint.
func (s *samplers) fit(spec annealer.Spec) annealer.Spec {
	if s.stated {
		spec.Swaps, spec.Structure.Moves = s.structured.HasSwaps(), s.safeMoves()
	}
	return spec
}

// safeMoves returns the narrowest moves that reach every state which keeps the hard constraints.
func (s *samplers) safeMoves() annealer.StructureMoves {
	if s.structured.Keepable() {
		return annealer.Kept
	}
	return annealer.Loose
}

// otherStarts returns samplers of another sort than the first, for the pilot's round of windows.
func (s *samplers) otherStarts(spec annealer.Spec) []annealer.Spec { return s.variations(spec) }

// variations returns the samplers that differ from spec in how they treat constraints.
func (s *samplers) variations(spec annealer.Spec) (specs []annealer.Spec) {
	if !s.stated {
		return nil
	}
	own := spec.Structure
	vary := func(to annealer.StructureSpec) {
		if spec.Structure = to; to != own && max(to.Penalty, -to.Penalty) <= mostPenaltySteps {
			specs = append(specs, spec)
		}
	}
	if !s.structured.HasHardRules() && s.structured.Keepable() { // every state in the structure keeps all that is hard
		return nil
	}
	vary(annealer.StructureSpec{Moves: own.Moves, Penalty: own.Penalty + 1, Ungraded: own.Ungraded})
	vary(annealer.StructureSpec{Moves: own.Moves, Penalty: own.Penalty - 1, Ungraded: own.Ungraded})
	vary(annealer.StructureSpec{Moves: s.safeMoves(), Penalty: own.Penalty})
	vary(annealer.StructureSpec{Moves: annealer.Loose, Penalty: own.Penalty})
	vary(annealer.StructureSpec{Moves: annealer.Loose, Penalty: max(own.Penalty, 0), Ungraded: true})
	return slices.Compact(specs)
}

// fitCheck returns the cross-check's sampler for one turn, given one that knows of no constraint, and the run's own.
// The cross-check has three sorts of turn, so four treatments of the constraints meet each of them.
func (s *samplers) fitCheck(spec, own annealer.Spec, turn int) annealer.Spec {
	if !s.stated {
		return spec
	}
	switch spec.Structure = own.Structure; turn % 4 {
	case 1:
		spec.Structure = annealer.StructureSpec{Moves: annealer.Loose, Ungraded: true}
	case 2:
		spec.Structure = annealer.StructureSpec{Moves: s.safeMoves(), Penalty: own.Structure.Penalty + 2}
	case 3:
		spec.Structure = annealer.StructureSpec{Moves: annealer.Loose, Penalty: own.Structure.Penalty - 1}
	}
	return spec
}

// warnings returns what the user should know of the model's structure, given the states of the answer.
func (s *samplers) warnings(*model.StateSet) []Note { return nil }
