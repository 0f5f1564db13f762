package elimination

import (
	"cmp"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model/diagram"
)

// groundStates joins the ground states of settings of equal optimum into one diagram.
type groundStates struct {
	*Method
	found *method.Collector
	meter *method.Meter

	energy   int64
	builder  *diagram.Builder // nil while there are none
	branches []branch
}

// branch is the states of one setting.
type branch struct {
	setting uint64
	node    diagram.Node
}

// threshold is what the collector's will be once it has these states.
func (g *groundStates) threshold() int64 {
	if g.builder == nil {
		return g.found.Threshold()
	}
	return min(g.found.Threshold(), g.energy+g.problem.Slack)
}

func (g *groundStates) add(t *trace, setting uint64) error {
	if g.builder != nil && g.energy <= t.optimum+g.problem.Slack && g.energy != t.optimum {
		g.offer()
	}
	if g.builder == nil || g.energy != t.optimum {
		g.energy, g.builder, g.branches = t.optimum, diagram.NewBuilder(g.problem.Variables), nil
	}
	for flip := range g.images() {
		node, err := g.node(t, flip)
		if err != nil {
			return err
		}
		g.branches, setting = append(g.branches, branch{setting, node}), setting^(1<<len(g.fixed)-1)
	}
	return nil
}

func (g *groundStates) offer() {
	if g.builder != nil {
		slices.SortFunc(g.branches, func(a, b branch) int { return cmp.Compare(a.setting, b.setting) })
		g.found.OfferAll(g.builder.Build(g.decideFixed(g.branches, g.fixed)), g.energy)
		g.builder = nil
	}
}

// decideFixed returns the union of sorted branches that differ only in the last fixed variables.
func (g *groundStates) decideFixed(branches []branch, fixed []int32) diagram.Node {
	switch {
	case len(branches) == 0:
		return diagram.Empty
	case len(fixed) == 0:
		return branches[0].node
	}
	cleared := 0
	for cleared < len(branches) && branches[cleared].setting>>(len(fixed)-1)&1 == 0 {
		cleared++
	}
	return g.builder.Decide(int(fixed[0]), g.decideFixed(branches[:cleared], fixed[1:]), g.decideFixed(branches[cleared:], fixed[1:]))
}

// node returns the ground states of a trace, over the variables that are not fixed.
// A flip of 1 gives their mirror images.
func (g *groundStates) node(t *trace, flip int) (diagram.Node, error) {
	s, builder := g.schedule(), g.builder
	nodes := make([][]diagram.Node, len(s.buckets)) // by bucket and entry
	var slab []diagram.Node
	below := func(at int32, link int) diagram.Node {
		all := diagram.Unit
		for child := s.buckets[at].firstChild; child != none; child = s.buckets[child].nextSibling {
			all = builder.Product(nodes[child][t.steps[child].links[link]], all)
		}
		return all
	}
	// A variable that never changes takes one node at the top, instead of one for each entry.
	backbone := diagram.Unit
	for at := range s.root() {
		changes, variable := t.steps[at].changes, int(s.buckets[at].variable)
		only, constant := onlyValue(changes)
		if constant {
			backbone = builder.Fix(variable, only^flip, backbone)
		}
		nodes[at] = carve(&slab, len(changes))
		for entry, change := range changes {
			if constant {
				nodes[at][entry] = below(at, 2*entry+only)
				continue
			}
			var branches [2]diagram.Node
			for value, excess := range excesses(change) {
				if excess == 0 {
					branches[value^flip] = below(at, 2*entry+value)
				}
			}
			nodes[at][entry] = builder.Decide(variable, branches[0], branches[1])
		}
		for child := s.buckets[at].firstChild; child != none; child = s.buckets[child].nextSibling {
			nodes[child] = nil
		}
		g.meter.Spend(nodeWork * len(changes))
		switch {
		case g.meter.Cancelled():
			return diagram.Empty, errCancelled
		case builder.Nodes() > g.limits.mostEntries:
			return diagram.Empty, tooManyNodes(g.limits.mostEntries)
		}
	}
	return builder.Product(backbone, below(s.root(), 0)), nil
}

// onlyValue returns the value of a variable that is the better one at every entry, if there is one.
func onlyValue(changes []int64) (value int, found bool) {
	for _, change := range changes {
		if change == 0 || change < 0 != (changes[0] < 0) {
			return 0, false
		}
	}
	if changes[0] < 0 {
		return 1, true
	}
	return 0, true
}
