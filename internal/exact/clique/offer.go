package clique

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"sort"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

const (
	// mostEnergies bounds the different energies that the components may combine to.
	mostEnergies = 1024

	diagramNodeWork = 60
)

// reporter takes a wanted set of a kernel's vertices, and returns the least weight that is wanted from then on.
type reporter func(chosen []int32, weight int64) (need int64)

// collectSets offers sets as states with one bit for each vertex of the kernel.
func collectSets(k *kernel, found *method.Collector, meter *method.Meter) reporter {
	state := model.NewState(k.size())
	return func(chosen []int32, weight int64) int64 {
		clear(state)
		for _, v := range chosen {
			state.Flip(int(v))
		}
		found.Offer(state, -weight)
		meter.Spend(diagramNodeWork * k.size()) // in advance, so that no more are listed than a diagram can soon take in
		return -found.Threshold()
	}
}

// collectStates offers sets as whole states, which needs the other variables to have no choices.
func (s *settled) collectStates(k *kernel, found *method.Collector) reporter {
	state := slices.Clone(s.state)
	return func(chosen []int32, weight int64) int64 {
		copy(state, s.state)
		for _, v := range chosen {
			state.Flip(int(k.variables[v]))
		}
		found.Offer(state, s.energy-weight)
		return s.energy - found.Threshold()
	}
}

// offerProducts offers every combination of the kernel's sets with the settings of the other variables.
func (s *settled) offerProducts(p *method.Problem, sets choice, found *method.Collector, meter *method.Meter) error {
	if len(sets.groups) == 0 {
		return nil
	}
	b, all := diagram.NewBuilder(p.Variables), diagram.Unit
	meter.Spend(diagramNodeWork * len(s.fixed))
	for _, v := range s.fixed {
		all = b.Fix(int(v), s.state.Bit(int(v)), all)
	}
	choices := append(slices.Clip(s.choices), sets)
	if p.Slack == 0 {
		found.OfferAll(b.Build(b.Product(all, product(b, choices, meter))), s.energy+sets.groups[0].Energy)
		return nil
	}
	byEnergy, lowest := map[int64]diagram.Node{0: all}, int64(0)
	for _, c := range choices {
		lowest += c.groups[0].Energy
		if byEnergy = c.combine(b, byEnergy, lowest+p.Slack, meter); byEnergy == nil {
			return errors.New("the tolerance spans too many energies of the graph's components")
		}
		energies := slices.Sorted(maps.Keys(byEnergy))
		for _, unwanted := range energies[len(p.Wanted(energies)):] {
			delete(byEnergy, unwanted)
		}
	}
	fixedEnergy := s.energy + sets.groups[0].Energy - lowest
	for _, energy := range slices.Sorted(maps.Keys(byEnergy)) {
		found.OfferAll(b.Build(byEnergy[energy]), fixedEnergy+energy)
	}
	return nil
}

// product combines choices of one energy each. It pairs halves, so that few nodes stand for huge numbers of states.
func product(b *diagram.Builder, choices []choice, meter *method.Meter) diagram.Node {
	if half := len(choices) / 2; half > 0 {
		return b.Product(product(b, choices[:half], meter), product(b, choices[half:], meter))
	}
	energy := choices[0].groups[0].Energy
	return choices[0].combine(b, map[int64]diagram.Node{0: diagram.Unit}, energy, meter)[energy]
}

// setting is one state of a choice.
type setting struct {
	state  model.State
	energy int64
}

// combine adds the choice's variables to sets of settings of others, which are listed by their
// energy, and keeps the energies up to highest. It returns nil if those are too many.
func (c choice) combine(b *diagram.Builder, others map[int64]diagram.Node, highest int64, meter *method.Meter) map[int64]diagram.Node {
	combined := map[int64]diagram.Node{}
	var settings []setting
	for _, group := range c.groups {
		for state := range group.States() { // listed states stay valid
			settings = append(settings, setting{state, group.Energy})
		}
		for energy := range others {
			if energy+group.Energy <= highest {
				combined[energy+group.Energy] = diagram.Empty
			}
		}
		if len(combined) > mostEnergies {
			return nil
		}
	}
	slices.SortFunc(settings, func(a, b setting) int { return bytes.Compare(a.state, b.state) })
	for _, energy := range slices.Sorted(maps.Keys(combined)) {
		meter.Spend(diagramNodeWork * (4*len(settings) + len(c.variables)))
		if meter.Cancelled() {
			return nil
		}
		combined[energy] = c.decide(b, settings, 0, func(last setting) diagram.Node { return others[energy-last.energy] })
	}
	return combined
}

// decide returns the node of sorted settings that agree on the variables before this one, each followed by its own node.
func (c choice) decide(b *diagram.Builder, settings []setting, at int, following func(setting) diagram.Node) diagram.Node {
	if len(settings) == 0 {
		return diagram.Empty
	}
	if at == len(c.variables) {
		return following(settings[0])
	}
	set := sort.Search(len(settings), func(i int) bool { return settings[i].state.Bit(at) == 1 })
	return b.Decide(int(c.variables[at]), c.decide(b, settings[:set], at+1, following), c.decide(b, settings[set:], at+1, following))
}
