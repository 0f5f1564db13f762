package constrained

import (
	"slices"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

// Stated constraints are part of the question, so a sampler may keep to them. A recognised structure is only
// a guess: its sampler is always loose, with the model's own energy, and the pilot and the cross-check
// go on trying samplers that know nothing of it.

const (
	mostPenaltySteps = 12 // doublings or halvings of the first penalty
	freeWindows      = 4
)

func (p *walkers) stated() bool { return p.recognised == nil }

func (p *walkers) MaySwap() bool {
	if p.stated() {
		return p.hasSwaps() || p.lowerable()
	}
	return p.base.MaySwap()
}

func (p *walkers) First(spec sampler.Spec) sampler.Spec {
	switch {
	case p.stated():
		first := p.firstTreatment(spec.Plain)
		spec.Swaps = first.Moves == "" || p.hasSwaps()
		return treated(spec, first)
	case p.mayFollowGuess(spec):
		spec.Swaps = p.hasSwaps()
		return treated(spec, Treatment{Moves: Loose})
	}
	return spec
}

// narrowestMoves returns the fewest moves that reach every state which keeps the hard constraints.
func (p *walkers) narrowestMoves() Moves {
	if p.canKeep() {
		return Kept
	}
	return Loose
}

// firstTreatment returns the treatment of stated constraints that a run should start with.
func (p *walkers) firstTreatment(plain bool) Treatment {
	if !plain && p.favoursVectors() {
		return Treatment{}
	}
	return Treatment{Moves: p.narrowestMoves()}
}

// favoursVectors reports whether the vector kernels are likely to do better than walkers. They are many times
// faster, but their flips cannot weigh an objective across a group that allows one count only.
func (p *walkers) favoursVectors() bool {
	equations := slices.ContainsFunc(p.groups, func(g group) bool { return g.low == g.high && len(g.members) > 1 })
	flat := p.Model.HasOnly(model.ConstraintTerms)
	return (!equations || flat && p.hasHardRules()) && p.lowerable()
}

// mayFollowGuess is false where the user has set the temperatures, which promises single flips.
func (p *walkers) mayFollowGuess(spec sampler.Spec) bool { return !spec.Plain || p.wantsHigher }

// free returns the sampler that knows of no structure, over the whole range of temperature that it needs.
func (p *walkers) free(spec sampler.Spec) sampler.Spec {
	return sampler.OverRange(treated(spec, Treatment{}), p.base)
}

func (p *walkers) Rivals(best sampler.Spec, occasion sampler.Occasion) []sampler.Spec {
	switch {
	case occasion != sampler.Windows && occasion != sampler.OtherMoves:
		return nil
	case p.stated():
		return p.otherPenalties(best)
	case !p.mayFollowGuess(best):
		return nil
	case treatment(best).Moves == "":
		return []sampler.Spec{p.First(best)}
	case best.Plain: // the temperatures may be the user's, and Cold decides which states are drawn
		return []sampler.Spec{treated(best, Treatment{})}
	}
	whole := p.free(best)
	specs := []sampler.Spec{whole}
	for i := 0.0; i < freeWindows && occasion == sampler.Windows; i++ {
		window := whole
		window.Hot = sampler.Tidy(sampler.Between(whole.Hot, whole.Cold, i/freeWindows))
		window.Cold = sampler.Tidy(sampler.Between(whole.Hot, whole.Cold, (i+1)/freeWindows))
		specs = append(specs, window)
	}
	return specs
}

func (p *walkers) otherPenalties(best sampler.Spec) (specs []sampler.Spec) {
	if p.alwaysFeasible() {
		return nil
	}
	own := treatment(best)
	others := []Treatment{
		{Moves: own.Moves, Penalty: own.Penalty + 1, Ungraded: own.Ungraded},
		{Moves: own.Moves, Penalty: own.Penalty - 1, Ungraded: own.Ungraded},
		{Moves: p.narrowestMoves(), Penalty: own.Penalty},
		{Moves: Loose, Penalty: own.Penalty},
		{Moves: Loose, Penalty: max(own.Penalty, 0), Ungraded: true},
	}
	if p.lowerable() {
		others = append(others, Treatment{Penalty: own.Penalty}, Treatment{Penalty: own.Penalty + 1})
	}
	for _, other := range others {
		if spec := treated(best, other); other != own && max(other.Penalty, -other.Penalty) <= mostPenaltySteps && !slices.Contains(specs, spec) {
			specs = append(specs, spec)
		}
	}
	return specs
}

// ForCheck takes turns among two or four treatments. The cross-check has three sorts of turn, so each sort meets them all.
func (p *walkers) ForCheck(spec, own sampler.Spec, turn int) sampler.Spec {
	isOutside, theirs := own.Sweeps == 0, treatment(own)
	switch {
	case p.stated():
		if isOutside {
			theirs = p.firstTreatment(false)
		}
		turns := []Treatment{
			{Moves: theirs.Moves, Penalty: theirs.Penalty},
			{Moves: Loose, Ungraded: true},
			{Moves: p.narrowestMoves(), Penalty: theirs.Penalty + 1},
			{Moves: Loose, Penalty: theirs.Penalty - 1},
		}
		return treated(spec, turns[turn%len(turns)])
	case turn%2 == 0:
		if theirs.Moves == "" {
			spec = sampler.OverRange(spec, p)
		}
		return treated(spec, Treatment{Moves: Loose})
	case theirs.Moves != "" || own.Plain || isOutside:
		return p.free(spec)
	}
	return spec
}
