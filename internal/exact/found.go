package exact

import (
	"iter"
	"math/big"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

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

// sifts reports whether the states found must be judged one by one, by their energies in the model.
func (p *Prover) sifts() bool {
	return p.problem.Coarse || p.goal.Target != nil && p.goal.Tolerance.Sign() > 0
}

func (p *Proof) dropAbove(threshold int64) {
	above := func(group method.Group) bool { return group.Energy > threshold }
	if slices.ContainsFunc(p.found, above) {
		p.found = slices.DeleteFunc(p.found, above)
		p.unsaved, p.cleared = len(p.found), true
	}
}

func (p *Proof) overflowing() bool {
	listed, bytes := 0, 0
	for i := range p.found {
		listed, bytes = listed+p.found[i].Count, bytes+p.found[i].Bytes()
	}
	return listed > mostListed || bytes > mostFoundBytes
}

// listable reports whether the states found are few enough to be judged one by one, if they must be.
func (p *Proof) listable() bool {
	if !p.prover.sifts() {
		return true
	}
	all := p.union()
	return all.Total().Cmp(big.NewInt(int64(min(mostListed, mostFoundBytes/(1+model.StateSize(p.prover.problem.Variables)))))) <= 0
}

func (p *Proof) union() (all diagram.Union) {
	for i := range p.found {
		all.Add(p.found[i].Union)
	}
	return all
}

// Found yields the best states found so far. Each is valid until the next.
func (p *Proof) Found() iter.Seq[model.State] {
	all := p.union()
	return all.States()
}

// States yields the states in a report, the best first. Each is valid until the next.
func (r *Report) States() iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		for i := range r.Found {
			for state := range r.Found[i].States() {
				if !yield(state) {
					return
				}
			}
		}
	}
}

// Best returns one of the best states in a report, or nil.
func (r *Report) Best() model.State {
	for state := range r.States() {
		return append(model.State{}, state...)
	}
	return nil
}

// Answer is what a complete proof has shown.
type Answer struct {
	Method string      // in plain words
	Energy model.Int   // the optimum
	Best   model.State // a state that has it; nil if none reaches the target
	Total  *big.Int
	States diagram.Union
}

// Answer returns the result of a complete proof.
func (p *Proof) Answer() Answer {
	m, goal := p.prover.model, p.prover.goal
	a := Answer{Method: p.MethodName(), States: p.union()}
	for i := range p.found {
		if group := &p.found[i]; p.prover.sifts() || group.Energy == p.Lowest {
			if state, energy := p.prover.lowestOf(group); a.Best == nil || energy.Cmp(a.Energy) < 0 {
				a.Best, a.Energy = state, energy
			}
		}
	}
	ceiling := a.Energy.Add(goal.Tolerance)
	if goal.Target != nil && goal.Target.Cmp(ceiling) < 0 {
		ceiling = *goal.Target
	}
	if p.prover.sifts() {
		var kept diagram.Union
		for state := range a.States.States() {
			if m.Energy(state).Cmp(ceiling) <= 0 {
				kept.Count, kept.Listed = kept.Count+1, append(kept.Listed, state...)
			}
		}
		a.States = kept
	}
	if a.Total = a.States.Total(); a.Total.Sign() == 0 {
		a.Best = nil
	}
	return a
}

// lowestOf returns the state of a group whose energy in the model is lowest. They differ only where
// weights were rounded for the problem, and there a set too large to list gives the lowest of its
// first states, which is within the tolerance of the optimum.
func (p *Prover) lowestOf(group *method.Group) (best model.State, lowest model.Int) {
	left := 1
	if p.problem.Rounded {
		if left = mostListed; group.Total().Cmp(big.NewInt(mostListed)) > 0 {
			left = 1 << 12
		}
	}
	for state := range group.States() {
		if energy := p.model.Energy(state); best == nil || energy.Cmp(lowest) < 0 {
			best, lowest = append(model.State{}, state...), energy
		}
		if left--; left == 0 {
			break
		}
	}
	return best, lowest
}
