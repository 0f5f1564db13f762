package exact

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// keep takes in the groups of a report, and notes what they say about the energies of the answer.
func (p *Proof) keep(groups []method.Group) {
	if len(groups) == 0 {
		return
	}
	problem, improved := p.prover.problem, groups[0].Energy < p.Lowest
	p.Lowest = min(p.Lowest, groups[0].Energy)
	for _, group := range groups {
		if problem.Projection != nil {
			group.Union = p.withoutDoubles(group)
		}
		if group.Count > 0 || len(group.Diagrams) > 0 {
			p.found, p.unsaved = append(p.found, group), p.unsaved+1
		}
	}
	if improved && problem.Slack > 0 {
		p.lowerHighest(problem.HighestLike(p.Lowest))
	}
	if improved && problem.Lowest > 1 { // or a search would come down to the next objectives state by state
		if bound := boundNear(p.prover.model, p.prover.asked, firstOf(groups[0].States())); bound != nil {
			p.lowerHighest(problem.Threshold(bound.Add(p.prover.asked.Width)))
		}
	}
	if problem.Lowest > 1 {
		objectives := problem.Objectives()
		for i := range p.found {
			objectives.Add(p.found[i].Energy)
		}
		p.lowerHighest(objectives.Ceiling())
	}
}

func (p *Proof) lowerHighest(energy int64) {
	if energy < method.NoThreshold && (p.Highest == nil || energy < *p.Highest) {
		p.Highest = &energy
	}
}

// withoutDoubles returns a group without the listed states whose projections are listed already.
func (p *Proof) withoutDoubles(group method.Group) diagram.Union {
	listed := func(group *method.Group) iter.Seq[model.State] {
		return (&diagram.Union{Count: group.Count, Listed: group.Listed}).States()
	}
	if p.seen == nil {
		p.seen = method.NewProjections(p.prover.problem)
		for i := range p.found {
			for state := range listed(&p.found[i]) {
				p.seen.Improves(state, p.found[i].Energy)
			}
		}
	}
	kept := diagram.Union{Diagrams: group.Diagrams}
	for state := range listed(&group) {
		if p.seen.Improves(state, group.Energy) {
			kept.Append(state)
		}
	}
	return kept
}

func (p *Proof) dropAbove(threshold int64) {
	above := func(group method.Group) bool { return group.Energy > threshold }
	if slices.ContainsFunc(p.found, above) {
		p.found = slices.DeleteFunc(p.found, above)
		p.seen = nil
		p.voidSaved()
	}
}

// saved returns all groups, in the order in which they are saved.
func (p *Proof) saved() []method.Group { return slices.Concat(p.settled, p.waitingFound, p.found) }

func (p *Proof) voidSaved() { p.unsaved, p.cleared = len(p.saved()), true }

func overflowing(groups []method.Group) bool {
	_, overflows := overflow(groups)
	return overflows
}

// overflow returns the energy of the first group that is too much to keep, with those before it.
func overflow(groups []method.Group) (energy int64, overflows bool) {
	listed, bytes := 0, 0
	for i := range groups {
		if listed, bytes = listed+groups[i].Count, bytes+groups[i].Bytes(); listed > mostListed || bytes > mostFoundBytes {
			return groups[i].Energy, true
		}
	}
	return 0, false
}

func ascending(groups []method.Group) []method.Group {
	groups = slices.Clone(groups)
	slices.SortStableFunc(groups, func(a, b method.Group) int { return cmp.Compare(a.Energy, b.Energy) })
	return groups
}

// Found yields the best states found so far, of which some may come twice or share a projection. Each is valid until the next.
func (p *Proof) Found() iter.Seq[model.State] { return p.StatesIn(&Report{Found: p.saved()}) }

// StatesIn yields those of a report, the best first. Each is valid until the next.
func (p *Proof) StatesIn(r *Report) iter.Seq[model.State] {
	return p.first.lifted(func(yield func(model.State) bool) {
		for i := range r.Found {
			for state := range r.Found[i].States() {
				if !yield(state) {
					return
				}
			}
		}
		if r.Hint != nil {
			yield(r.Hint)
		}
	})
}

// BestIn returns one of the best states in a report, or nil.
func (p *Proof) BestIn(r *Report) model.State { return firstOf(p.StatesIn(r)) }

// mostCountedBytes keeps Counted to some tenths of a second.
const mostCountedBytes = 16 << 20

// Counted returns the states that an unfinished proof has found, each once, if the best have this energy. Otherwise it returns nil.
func (p *Proof) Counted(ctx context.Context, energy model.Int) *diagram.Union {
	groups := p.found
	if p.Waiting != nil {
		groups = p.waitingFound
	}
	bytes := 0
	for i := range groups {
		if bytes += groups[i].Bytes(); bytes > mostCountedBytes { // any part of them is a true lower bound too
			groups = groups[:i]
			break
		}
	}
	if len(groups) == 0 || p.Settled != nil || p.prover.problem.Rounded || p.prover.asked.Projection != nil || p.prover.asked.ByRank() {
		return nil
	}
	answer, err := p.prover.answer(ctx, "", groups, nil)
	if err == nil {
		answer, err = p.prover.liftAnswer(answer, 2*mostCountedBytes)
	}
	if err != nil || answer.Best == nil || answer.Energy != energy {
		return nil
	}
	// A state that breaks a rule of a reduced model has another energy in the whole one.
	if whole := p.prover.whole; whole != nil && (p.prover.model.Infeasible(energy) || whole.model.Energy(answer.Best) != energy) {
		return nil
	}
	return &answer.States
}
