package exact

import (
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/question"
)

// This file says how high a proof must look.

func (p *Prover) slack() int64 {
	if p.problem == nil {
		return 0
	}
	return p.problem.Slack
}

// feasibleThreshold returns one that no state exceeds which keeps all that must hold.
func (p *Prover) feasibleThreshold() (threshold int64, has bool) {
	highest, has := p.model.HighestFeasible()
	if !has || p.problem == nil {
		return 0, false
	}
	return p.problem.Threshold(highest), true
}

// needed returns the threshold up to which the answer can reach.
func (p *Proof) needed(bound *model.Int) int64 {
	needed, asked := min(method.NoThreshold, p.Lowest+p.prover.slack()), p.prover.asked
	if p.Highest != nil {
		needed = min(needed, *p.Highest)
	}
	if bound != nil {
		needed = min(needed, p.prover.problem.Threshold(bound.Add(asked.Width)))
	}
	if asked.Target != nil {
		needed = min(needed, p.prover.problem.Threshold(*asked.Target))
	}
	return needed
}

// threshold is what is needed, or less where that is much quicker to search. A formula is first taken
// to be satisfiable, which makes every clause propagate, and is refuted if that finds nothing.
func (p *Proof) threshold(bound *model.Int) int64 {
	threshold, several := p.needed(bound), p.prover.asked.ByRank()
	switch overflows := overflowing(p.found); {
	case overflows && several:
		energy, _ := overflow(ascending(p.found))
		return min(threshold, energy-1)
	case overflows:
		return min(threshold, p.Lowest-1)
	}
	feasible, has := p.prover.feasibleThreshold()
	switch {
	case !has || !p.Searching() || p.Floor >= feasible:
		return threshold
	case !several:
		return min(threshold, feasible+p.prover.slack())
	case p.Lowest > feasible:
		return min(threshold, feasible)
	}
	return threshold
}

// boundNear returns the bound that a state gives, with its neighbours where several objectives are wanted.
func boundNear(m *model.Model, asked question.Asked, known model.State) *model.Int {
	const mostNeighbours, mostVisits = 200, 10_000_000
	state := slices.Clone(known)
	near := []model.Int{m.Energy(known)}
	for v := 0; asked.ByRank() && v < min(m.Variables(), mostNeighbours, mostVisits/max(m.Size(), 1)); v++ {
		state.Flip(v)
		near = append(near, m.Energy(state))
		state.Flip(v)
	}
	wanted := asked.Given(m, near...)
	return wanted.Last()
}
