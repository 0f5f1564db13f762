package exact

import (
	"math/big"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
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
	needed, goal := min(method.NoThreshold, p.Lowest+p.prover.slack()), p.prover.goal
	if p.Highest != nil {
		needed = min(needed, *p.Highest)
	}
	if bound != nil {
		needed = min(needed, p.prover.problem.Threshold(bound.Add(goal.Tolerance)))
	}
	if goal.Target != nil {
		needed = min(needed, p.prover.problem.Threshold(*goal.Target))
	}
	return needed
}

// threshold is what is needed, or less where that is much quicker to search. A formula is first taken
// to be satisfiable, which makes every clause propagate, and is refuted if that finds nothing.
func (p *Proof) threshold(bound *model.Int) int64 {
	threshold, several := p.needed(bound), p.prover.goal.Lowest > 1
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
func (g Goal) boundNear(m *model.Model, known model.State) *model.Int {
	const mostNeighbours, mostVisits = 200, 10_000_000
	if g.Lowest <= 1 {
		return new(m.Energy(known))
	}
	state, near := slices.Clone(known), []Objective{{Energy: m.Energy(known), Count: new(big.Int)}}
	for v := range min(m.Variables(), mostNeighbours, mostVisits/max(m.Size(), 1)) {
		state.Flip(v)
		near = append(near, Objective{Energy: m.Energy(state), Count: new(big.Int)})
		state.Flip(v)
	}
	slices.SortFunc(near, func(a, b Objective) int { return a.Energy.Cmp(b.Energy) })
	if near = g.joinTies(near); len(near) < g.Lowest {
		return nil
	}
	return &near[g.Lowest-1].Energy
}
