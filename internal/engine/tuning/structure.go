package tuning

import (
	"math"
	"slices"

	"fairenum/internal/annealer"
)

// Stated constraints are part of the question, so a sampler may keep to them. A recognised structure is only
// a guess: its sampler is always loose, with the model's own energy, and the pilot and the cross-check
// go on trying samplers that know nothing of it.

const (
	mostPenaltySteps = 12 // doublings or halvings of the first penalty
	freeWindows      = 4
)

// fit returns the sampler that a run starts with, given one that knows of no constraint.
func (s *samplers) fit(spec annealer.Spec) annealer.Spec {
	switch {
	case s.stated:
		spec.Structure = s.structured.First(spec.Plain)
		spec.Swaps = spec.Structure.Moves == "" || s.structured.HasSwaps()
	case s.mayFollowGuess(spec):
		spec.Swaps, spec.Structure.Moves = s.structured.HasSwaps(), annealer.Loose
	}
	return spec
}

// mayFollowGuess is false where the user has set the temperatures, which promises single flips.
func (s *samplers) mayFollowGuess(spec annealer.Spec) bool {
	return s.recognised != nil && (!spec.Plain || s.wantsHigher)
}

// free returns the sampler that knows of no structure, over the whole range of temperature that it needs.
func (s *samplers) free(spec annealer.Spec) annealer.Spec {
	molten, frozen := s.Problem.Range()
	spec.Structure, spec.Hot, spec.Cold = annealer.StructureSpec{}, annealer.Tidy(molten), annealer.Tidy(max(frozen/2, molten))
	return spec
}

// otherStarts returns samplers of another sort than the first, for the pilot's round of windows.
func (s *samplers) otherStarts(spec annealer.Spec) []annealer.Spec {
	specs := s.variations(spec)
	if s.stated || spec.Plain || spec.Structure.Moves == "" {
		return specs
	}
	whole := s.free(spec)
	for i := range freeWindows {
		window := whole
		window.Hot = annealer.Tidy(whole.Hot * math.Pow(whole.Cold/whole.Hot, float64(i)/freeWindows))
		window.Cold = annealer.Tidy(whole.Hot * math.Pow(whole.Cold/whole.Hot, float64(i+1)/freeWindows))
		specs = append(specs, window)
	}
	return specs
}

// variations returns the samplers that differ from spec in how they treat constraints.
func (s *samplers) variations(spec annealer.Spec) []annealer.Spec {
	switch {
	case s.stated:
		return s.penaltyVariations(spec)
	case !s.mayFollowGuess(spec):
		return nil
	case spec.Structure.Moves == "":
		return []annealer.Spec{s.fit(annealer.Spec{Method: spec.Method, Sweeps: spec.Sweeps, Hot: spec.Hot, Cold: spec.Cold, Plain: spec.Plain})}
	case spec.Plain: // the temperatures may be the user's, and Cold decides which states are drawn
		spec.Structure = annealer.StructureSpec{}
		return []annealer.Spec{spec}
	}
	return []annealer.Spec{s.free(spec)}
}

func (s *samplers) penaltyVariations(spec annealer.Spec) (specs []annealer.Spec) {
	if !s.structured.HasHardRules() && s.structured.Keepable() { // every state in the structure keeps all that is hard
		return nil
	}
	own := spec.Structure
	others := []annealer.StructureSpec{
		{Moves: own.Moves, Penalty: own.Penalty + 1, Ungraded: own.Ungraded},
		{Moves: own.Moves, Penalty: own.Penalty - 1, Ungraded: own.Ungraded},
		{Moves: s.structured.NarrowestMoves(), Penalty: own.Penalty},
		{Moves: annealer.Loose, Penalty: own.Penalty},
		{Moves: annealer.Loose, Penalty: max(own.Penalty, 0), Ungraded: true},
	}
	if s.structured.Lowerable() {
		others = append(others, annealer.StructureSpec{Penalty: own.Penalty}, annealer.StructureSpec{Penalty: own.Penalty + 1})
	}
	for _, other := range others {
		if spec.Structure = other; other != own && max(other.Penalty, -other.Penalty) <= mostPenaltySteps && !slices.Contains(specs, spec) {
			specs = append(specs, spec)
		}
	}
	return specs
}

// fitCheck returns the cross-check's sampler for one turn, given one that knows of no constraint, and the run's own.
// The cross-check has three sorts of turn, so each meets all of two or four treatments of the structure.
func (s *samplers) fitCheck(spec, own annealer.Spec, turn int) annealer.Spec {
	switch {
	case s.stated:
		if own.Sweeps == 0 { // an outside sampler
			own = s.fit(spec)
		}
		spec.Structure = [...]annealer.StructureSpec{
			{Moves: own.Structure.Moves, Penalty: own.Structure.Penalty},
			{Moves: annealer.Loose, Ungraded: true},
			{Moves: s.structured.NarrowestMoves(), Penalty: own.Structure.Penalty + 1},
			{Moves: annealer.Loose, Penalty: own.Structure.Penalty - 1},
		}[turn%4]
	case s.recognised == nil:
	case turn%2 == 0:
		if spec.Structure.Moves = annealer.Loose; own.Structure.Moves == "" {
			molten, frozen := s.structured.Range()
			spec.Hot, spec.Cold = annealer.Tidy(molten), annealer.Tidy(max(frozen/2, molten))
		}
	case own.Structure.Moves != "" || own.Plain || own.Sweeps == 0:
		spec = s.free(spec)
	}
	return spec
}
