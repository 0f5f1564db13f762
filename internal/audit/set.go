package audit

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/store"
)

// The states drawn from a stored set are as many as drawnTerms terms of the model allow, within these bounds.
const (
	fewestDraws = 16
	mostDraws   = 10_000
	drawnTerms  = 100_000_000
)

// mostLookupSteps bounds the work of each series of look-ups in a stored set. It takes a few seconds.
var mostLookupSteps int64 = 200_000_000

// holding is the states that a run knows.
type holding struct {
	listed *model.StateSet
	set    *diagram.Index // nil if it lists them all
}

func (h holding) has(s model.State) (found bool) {
	if _, found = h.listed.Find(s); !found && h.set != nil {
		found, _ = h.set.Find(s)
	}
	return found
}

// affordable yields states for as long as the caller's look-ups stay within their bound, and ctx lasts.
func affordable(ctx context.Context, set *diagram.Index, states iter.Seq[model.State]) iter.Seq[model.State] {
	if set == nil {
		return states
	}
	return func(yield func(model.State) bool) {
		before := set.Steps()
		for state := range states {
			if set.Steps()-before > mostLookupSteps || ctx.Err() != nil || !yield(state) {
				return
			}
		}
	}
}

// newSet returns an empty set that tells states apart as the run does.
func newSet(m *model.Model, run *store.RunSummary) *model.StateSet {
	return model.NewProjectedSet(m.Variables(), run.Settings.Projection(m.Variables()))
}

// leeway returns by how much a run's objective may miss the optimum. Where the file's rounding has split a tie,
// the best of the states may be one that is not listed, or that differs from a listed one only in hidden variables.
func leeway(run *store.RunSummary) model.Decimal {
	if !run.HasSet() && !run.Settings.Counting() && run.Settings.Shown == nil {
		return model.Decimal{}
	}
	return run.Settings.Ties()
}

// verifySet holds a run's stored set against its total, its list, its means and the model.
func (a *Audit) verifySet(ctx context.Context, m *model.Model, answer store.Answer, listed *model.StateSet) (*diagram.Index, error) {
	set, err := answer.Set()
	if err != nil {
		return nil, err
	}
	means, err := answer.Means()
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(means, set.Means(m.Variables()), sameMean) {
		a.fault("set", "the stored means of its variables are not those of its stored set")
	}
	index := diagram.NewIndex(set, m.Variables())
	// Until a count ends, the states that it has met since its last checkpoint are only listed.
	// Under a projection, the set and the list may have different states for one projection.
	if a.Run.Status == store.Finished && a.Run.Settings.Shown == nil {
		for state := range affordable(ctx, index, listed.States()) {
			if found, repeated := index.Find(state); !found || repeated {
				a.fault("set", "its stored set lacks a listed state, or has it twice")
				break
			}
		}
	}
	a.checkStates(m, index, affordable(ctx, index, someStates(m, set, &a.Run)))
	return index, ctx.Err()
}

func sameMean(a, b diagram.Mean) bool {
	return a.Fixed == b.Fixed && a.Estimated == b.Estimated && math.Abs(a.Share-b.Share) < 1e-9
}

// someStates yields all states of a small set, and uniform draws from any other.
func someStates(m *model.Model, set *diagram.Union, run *store.RunSummary) iter.Seq[model.State] {
	draws := min(max(drawnTerms/(1+m.Size()), fewestDraws), mostDraws)
	if run.Total.Cmp(big.NewInt(int64(draws))) <= 0 {
		return set.States()
	}
	return set.Draws(m.Variables(), draws, rand.New(rand.NewPCG(uint64(run.Seed), uint64(run.ID))))
}

func (a *Audit) checkStates(m *model.Model, index *diagram.Index, states iter.Seq[model.State]) {
	best := m.EnergyReaching(*a.Run.Objective)
	lowest, highest := best.Sub(m.Units(leeway(&a.Run))), a.Run.Settings.Ask(m).Given(m, a.objectives(m)...).Ceiling
	if a.optimumInDoubt { // the exact solver settles that
		lowest = best.Sub(m.Units(a.Run.Settings.Width()))
	}
	for state := range states {
		if energy := m.Energy(state); energy.Cmp(lowest) < 0 || energy.Cmp(highest) > 0 {
			a.fault("set", "a state of its stored set has the objective %s, and the run %s", m.Objective(energy), a.Run.Objective)
			return
		}
		if _, repeated := index.Find(state); repeated {
			a.fault("set", "its stored set has a state twice, so its total is too high")
			return
		}
		a.SetChecks++
	}
}

// objectives returns the energies that the run has given for its answer.
func (a *Audit) objectives(m *model.Model) (energies []model.Int) {
	if a.Run.Objective != nil {
		energies = append(energies, m.EnergyReaching(*a.Run.Objective))
	}
	for _, line := range a.Run.Outcome.Spectrum {
		energies = append(energies, m.EnergyReaching(line.Objective))
	}
	return energies
}

// fallsShort reports whether a run lacks more of so many states than its answer allows for.
func fallsShort(run *store.RunSummary, states *big.Int) bool {
	if !run.Settings.Counting() {
		return big.NewInt(run.Count).Cmp(states) < 0
	}
	allowed := new(big.Rat)
	if !run.TotalExact && !run.Outcome.TotalExact {
		allowed.SetString(fmt.Sprint(run.Settings.Within)) // the decimal that the user wrote
	}
	lacking := new(big.Int).Sub(states, run.Known())
	return lacking.Mul(lacking, allowed.Denom()).Cmp(new(big.Int).Mul(states, allowed.Num())) > 0
}

// Reaches reports whether the run's objective is the given one, but for rounding.
func (a *Audit) Reaches(objective model.Decimal) bool {
	return a.Run.Objective != nil && gap(*a.Run.Objective, objective).Cmp(rational(leeway(&a.Run))) <= 0
}

func gap(a, b model.Decimal) *big.Rat {
	difference := new(big.Rat).Sub(rational(a), rational(b))
	return difference.Abs(difference)
}

func rational(d model.Decimal) *big.Rat {
	r, _ := new(big.Rat).SetString(d.String())
	return r
}
