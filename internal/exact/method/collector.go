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

// Group is states of one energy.
type Group struct {
	Energy int64
	diagram.Union
}

// Collector keeps the best of the states that a method offers.
type Collector struct {
	meter     *Meter
	slack     int64
	threshold int64
	groups    map[int64]*Group
}

// NewCollector returns a collector that wants no state above the threshold. Offers are charged to the meter.
func NewCollector(p *Problem, threshold int64, meter *Meter) *Collector {
	return &Collector{meter: meter, slack: p.Slack, threshold: threshold, groups: map[int64]*Group{}}
}

// Threshold returns the highest energy that is still wanted. It falls as better states are offered.
func (c *Collector) Threshold() int64 { return c.threshold }

// Offer takes a copy of a state with its energy in the problem. One above the threshold is ignored.
func (c *Collector) Offer(state model.State, energy int64) {
	if energy <= c.threshold {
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
