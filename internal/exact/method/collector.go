package method

import (
	"maps"
	"math"
	"slices"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// NoThreshold is above every energy, and leaves room to add a problem's weights.
const NoThreshold = math.MaxInt64 / 2

// offerWork is what keeping, checking and storing a state costs, apart from its size.
const offerWork = 200

// lookupWork is what it costs to see that a state's projection is known.
const lookupWork = 30

// Group is states of one energy.
type Group struct {
	Energy int64
	diagram.Union
}

// Collector keeps the best of the states that a method offers.
type Collector struct {
	// Hint may be set to any good state that the method has, although it cannot offer it yet.
	Hint model.State

	meter     *Meter
	slack     int64
	threshold int64
	groups    map[int64]*Group

	objectives *Objectives  // nil unless the lowest are asked for
	seen       *Projections // nil unless doubles are dropped
}

// NewCollector returns a collector that wants no state above the threshold. Offers are charged to the meter.
func NewCollector(p *Problem, threshold int64, meter *Meter) *Collector {
	c := &Collector{meter: meter, slack: p.Slack, threshold: threshold, groups: map[int64]*Group{}}
	if p.Lowest > 1 {
		c.objectives = p.Objectives()
	}
	return c
}

// DropDoubles makes Offer ignore a state if it has had one of the same projection that is as good.
func (c *Collector) DropDoubles(p *Problem) { c.seen = NewProjections(p) }

// Threshold returns the highest energy that is still wanted. It falls as better states are offered.
func (c *Collector) Threshold() int64 { return c.threshold }

// Offer takes a copy of a state with its energy in the problem. One above the threshold is ignored.
func (c *Collector) Offer(state model.State, energy int64) {
	switch {
	case energy > c.threshold:
	case c.seen != nil && !c.seen.Improves(state, energy):
		c.meter.Spend(lookupWork + len(state))
	default:
		c.meter.Spend(offerWork + len(state))
		group := c.group(energy)
		group.Count, group.Listed = group.Count+1, append(group.Listed, state...)
	}
}

// OfferAll is Offer for a set of states that all have the same energy. It must not be empty.
func (c *Collector) OfferAll(states *diagram.Diagram, energy int64) {
	if energy <= c.threshold {
		c.meter.Spend(offerWork + 50*states.Nodes())
		group := c.group(energy)
		group.Diagrams = append(group.Diagrams, states)
	}
}

func (c *Collector) group(energy int64) *Group {
	if energy+c.slack < c.threshold {
		c.threshold = energy + c.slack
		maps.DeleteFunc(c.groups, func(known int64, _ *Group) bool { return known > c.threshold })
	}
	if c.groups[energy] == nil {
		c.groups[energy] = &Group{Energy: energy}
		if c.objectives != nil {
			for _, dropped := range c.objectives.Add(energy) {
				delete(c.groups, dropped)
			}
			c.threshold = min(c.threshold, c.objectives.Ceiling())
		}
	}
	return c.groups[energy]
}

// Groups returns what is within the threshold, lowest first.
func (c *Collector) Groups() []Group {
	groups := make([]Group, 0, len(c.groups))
	for _, energy := range slices.Sorted(maps.Keys(c.groups)) {
		groups = append(groups, *c.groups[energy])
	}
	return groups
}

// Projections remembers the lowest energy that each projection has had.
type Projections struct {
	set      *model.StateSet
	energies []int64
}

// NewProjections returns an empty memory for the problem's projection, or nil if it has none.
func NewProjections(p *Problem) *Projections {
	if p.Projection == nil {
		return nil
	}
	return &Projections{set: model.NewProjectedSet(p.Variables, p.Projection)}
}

// Improves notes a state, and reports whether it is the first or the best of its projection.
func (p *Projections) Improves(state model.State, energy int64) bool {
	number, added := p.set.Add(state)
	if added {
		p.energies = append(p.energies, NoThreshold)
	}
	improves := energy < p.energies[number]
	p.energies[number] = min(p.energies[number], energy)
	return improves
}
