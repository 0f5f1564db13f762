package closure

import (
	"context"

	"fairenum/internal/closure/symmetry"
	"fairenum/internal/model"
)

// mostFeasibilitySteps bounds the terms that are read to see that every state of a set satisfies a formula.
const mostFeasibilitySteps = 1 << 30

// Classes groups the states of a set that differ only by a symmetry of the model.
type Classes struct {
	Of         []int32 // by state: its class, numbered from 0 in order of first appearance
	Count      int
	MaySplit   bool   // states of one class may have been left apart
	Symmetries string // the order of the group, in decimal, or empty if it is unknown
}

// Classes groups a set, which it does not change. The set must have the neighbourhood's projection.
func (nb *Neighbourhood) Classes(ctx context.Context, set *model.StateSet) (Classes, error) {
	group, cutShort := nb.groupOf(set, false)
	orbits, err := group.Orbits(ctx, set)
	if err == nil && group.Rounded && (!orbits.Closed || nb.joinsObjectives(set, orbits)) { // what holds only up to rounding must also keep the answer
		group, _ = nb.groupOf(set, true)
		orbits, err = group.Orbits(ctx, set)
		cutShort = true
	}
	if err != nil {
		return Classes{}, err
	}
	cutShort = cutShort || group.CutShort
	classes := Classes{Of: orbits.Of, Count: orbits.Count, MaySplit: orbits.Count > 1 && (orbits.MaySplit || cutShort || group.MayHideMore)}
	if group.Order != nil && !cutShort {
		classes.Symmetries = group.Order.String()
	}
	return classes, nil
}

// joinsObjectives reports whether two states of one orbit lie further apart than rounding can have moved them.
// A projection has no energy of its own.
func (nb *Neighbourhood) joinsObjectives(set *model.StateSet, orbits symmetry.Orbits) bool {
	if nb.shown != nil {
		return false
	}
	lowest, highest := make([]model.Int, 0, orbits.Count), make([]model.Int, 0, orbits.Count)
	for number, orbit := range orbits.Of {
		switch energy := nb.model.Energy(set.At(number)); {
		case int(orbit) == len(lowest):
			lowest, highest = append(lowest, energy), append(highest, energy)
		case energy.Cmp(lowest[orbit]) < 0:
			lowest[orbit] = energy
		case energy.Cmp(highest[orbit]) > 0:
			highest[orbit] = energy
		}
		if highest[orbit].Sub(lowest[orbit]).Cmp(nb.rounding) > 0 {
			return true
		}
	}
	return false
}

// groupOf returns symmetries that keep the energy of every state of the set, and whether more might.
func (nb *Neighbourhood) groupOf(set *model.StateSet, exact bool) (group *symmetry.Group, cutShort bool) {
	m := nb.model
	if set.Len() == 0 {
		return nb.groups[groupKind{symmetry.AllStates, exact}](), false
	}
	group = nb.group(m.Energy(set.At(0)), exact)
	if (m.Kind.OfVertices()) && group.Flips() {
		return nb.graphGroup(exact), false
	}
	if group.Scope == symmetry.AllStates || len(group.Generators) == 0 || m.Kind != model.CNF {
		return group, false // the states of an answer all break equally many hard rules, except those of a formula
	}
	for number := range set.Len() {
		cutShort = number*m.Size() > mostFeasibilitySteps
		if cutShort || m.Infeasible(m.Energy(set.At(number))) {
			return nb.groups[groupKind{symmetry.AllStates, exact}](), cutShort
		}
	}
	return group, false
}

// graphGroup returns the symmetries of a graph and its weights. The penalties for conflicts can balance
// the weights by chance, so that a flip keeps every energy. Penalties far above all weights cannot.
func (nb *Neighbourhood) graphGroup(exact bool) *symmetry.Group {
	var weights, rounding model.Int
	for v := range nb.model.Variables() {
		weights = weights.Add(nb.model.Linear.At(v).Abs())
	}
	if !exact {
		rounding = nb.rounding
	}
	strict := nb.model.WithMargin(weights.Lsh(2).Add(model.NewInt(1)))
	return symmetry.Find(strict, symmetry.Mirrors(strict), nb.shown, symmetry.AllStates, rounding)
}
