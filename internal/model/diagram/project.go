package diagram

import (
	"slices"

	"fairenum/internal/model"
)

// deepestProjection bounds the variables of a diagram that is projected, and so the recursion.
const deepestProjection = 1 << 18

// Project returns the sets with one state left for each projection, in the first set that has one.
// The sets may share states. It fails if the diagrams take more than so many steps.
//
// Where a diagram decides on a hidden variable, the second branch keeps only the projections that the
// first lacks. So the work follows the sizes of the diagrams, and not the number of their states.
func Project(sets []Union, variables int, shown model.Projection, steps int) (projected []Union, ok bool) {
	p := &projector{shadows: newShadows(steps), shown: shown, ranks: make([]int32, variables), variables: []int32{0}}
	listed, taken := model.NewProjectedSet(variables, shown), Empty
	inTaken, left := 0, 0 // listed states that taken has, and diagrams to come
	for i := range sets {
		left += len(sets[i].Diagrams)
	}
	if left > 0 && variables > deepestProjection {
		return nil, false
	}
	projected = make([]Union, len(sets))
	for i := range sets {
		for _, d := range sets[i].Diagrams {
			root := p.load(d)
			for ; inTaken < listed.Len() && p.stepsLeft >= 0; inTaken++ {
				taken = p.apply(either, taken, p.shadowOfState(listed.At(inTaken)))
			}
			if kept := p.keep(root, p.apply(firstOnly, Unit, taken)); kept != Empty {
				projected[i].Diagrams = append(projected[i].Diagrams, p.kept.Build(kept))
			}
			if left--; left > 0 || slices.ContainsFunc(sets[i:], func(u Union) bool { return u.Count > 0 }) {
				taken = p.apply(either, taken, p.shadowOf(root))
			}
			if p.stepsLeft < 0 {
				return nil, false
			}
		}
		for number := range sets[i].Count {
			if state := sets[i].listed(number); !p.holds(taken, state) {
				if _, added := listed.Add(state); added {
					projected[i].Append(state)
				}
			}
		}
	}
	return projected, true
}

// ProjectOneByOne is Project for sets whose states are few enough to go through.
func ProjectOneByOne(sets []Union, variables int, shown model.Projection) []Union {
	seen, projected := model.NewProjectedSet(variables, shown), make([]Union, len(sets))
	for i := range sets {
		for state := range sets[i].States() {
			if _, added := seen.Add(state); added {
				projected[i].Append(state)
			}
		}
	}
	return projected
}

type projector struct {
	*shadows
	shown     model.Projection
	ranks     []int32 // by variable, counted from 1; 0 for a hidden one
	variables []int32 // by rank

	// The rest is of the present diagram.
	source  *Builder // its nodes, and the products that are made of them
	facts   []facts  // by node of source
	kept    *Builder
	results map[[2]Node]Node // of keep
}

type facts struct {
	shown     int32 // variables that the node covers
	hasShadow bool
	shadow    shadow
}

// load makes a diagram the present one, and returns its root.
func (p *projector) load(d *Diagram) Node {
	p.source, p.kept, p.results = NewBuilder(d.variables), NewBuilder(d.variables), map[[2]Node]Node{}
	p.facts = append(p.facts[:0], facts{hasShadow: true, shadow: Empty}, facts{hasShadow: true, shadow: Unit})
	renamed := make([]Node, len(d.nodes))
	renamed[Unit] = Unit
	for at := Unit + 1; at <= d.root; at++ {
		n := d.nodes[at]
		if first, second := renamed[n.children[0]], renamed[n.children[1]]; n.variable == product {
			renamed[at] = p.product(first, second)
		} else {
			renamed[at] = p.note(p.source.Decide(int(n.variable), first, second))
		}
	}
	if len(p.variables) == 1 {
		p.rankVariables(renamed[d.root])
	}
	return renamed[d.root]
}

// product puts the factor with fewer shown variables first, since that is the one that gets copied.
func (p *projector) product(a, b Node) Node {
	if p.facts[a].shown > p.facts[b].shown {
		a, b = b, a
	}
	return p.note(p.source.Product(a, b))
}

// note finds the facts of a node of source, if it is new.
func (p *projector) note(at Node) Node {
	if int(at) == len(p.facts) {
		n := p.source.nodes[at]
		first, second := p.facts[n.children[0]].shown, p.facts[n.children[1]].shown
		switch {
		case n.variable == product:
			first += second
		case p.shown.Shows(int(n.variable)):
			first = max(first, second) + 1
		default:
			first = max(first, second)
		}
		p.facts = append(p.facts, facts{shown: first})
	}
	return at
}

// rankVariables orders the shown variables as one state of the node meets them.
func (p *projector) rankVariables(root Node) {
	for stack := []Node{root}; len(stack) > 0; {
		switch at := pop(&stack); {
		case at <= Unit:
		case p.source.nodes[at].variable == product:
			stack = append(stack, p.source.nodes[at].children[1], p.source.nodes[at].children[0])
		default:
			n := p.source.nodes[at]
			if stack = append(stack, max(n.children[0], n.children[1])); p.shown.Shows(int(n.variable)) {
				p.ranks[n.variable], p.variables = int32(len(p.variables)), append(p.variables, n.variable)
			}
		}
	}
}

// shadowOf returns the projections of a node's settings.
func (p *projector) shadowOf(at Node) shadow {
	if known := p.facts[at]; known.hasShadow || known.shown == 0 {
		return max(known.shadow, min(at, Unit))
	}
	n := p.source.nodes[at]
	first, second := p.shadowOf(n.children[0]), p.shadowOf(n.children[1])
	switch {
	case n.variable == product:
		first = p.apply(both, first, second)
	case p.ranks[n.variable] == 0:
		first = p.apply(either, first, second)
	default:
		first = p.choose(p.ranks[n.variable], first, second)
	}
	p.facts[at].shadow, p.facts[at].hasShadow = first, true
	return first
}

func (p *projector) shadowOfState(s model.State) shadow {
	only := Unit
	for rank := len(p.variables) - 1; rank > 0 && p.step(); rank-- {
		var branches [2]shadow
		branches[s.Bit(int(p.variables[rank]))] = only
		only = p.decide(int32(rank), branches[0], branches[1])
	}
	return only
}

func (p *projector) holds(a shadow, s model.State) bool {
	for a > Unit {
		n := p.nodes.nodes[a]
		a = n.children[s.Bit(int(p.variables[n.variable]))]
	}
	return a == Unit
}

// keep returns, as a node of kept, one setting of a node for each of its projections that is wanted.
func (p *projector) keep(at Node, wanted shadow) Node {
	if wanted > Unit {
		all := p.shadowOf(at)
		if wanted = p.apply(both, wanted, all); wanted == all {
			wanted = Unit
		}
	}
	if wanted == Empty || at <= Unit {
		return min(at, wanted)
	}
	result, known := p.results[[2]Node{at, wanted}]
	if known || wanted != Unit && !p.step() || p.stepsLeft < 0 {
		return result
	}
	switch n := p.source.nodes[at]; {
	case n.variable == product && (wanted == Unit || p.facts[n.children[0]].shown == 0):
		result = p.kept.Product(p.keep(n.children[0], Unit), p.keep(n.children[1], wanted))
	case n.variable == product:
		result = p.keep(p.distribute(n.children[0], n.children[1]), wanted)
	case p.ranks[n.variable] == 0:
		lacking := Empty
		if n.children[1] != Empty {
			lacking = p.apply(firstOnly, wanted, p.shadowOf(n.children[0]))
		}
		result = p.kept.Decide(int(n.variable), p.keep(n.children[0], wanted), p.keep(n.children[1], lacking))
	default:
		rank := p.ranks[n.variable]
		result = p.kept.Decide(int(n.variable), p.keep(n.children[0], p.where(wanted, rank, 0)), p.keep(n.children[1], p.where(wanted, rank, 1)))
	}
	p.results[[2]Node{at, wanted}] = result
	return result
}

// distribute returns the product of two nodes as a decision on a variable of the first.
func (p *projector) distribute(first, rest Node) Node {
	for p.source.nodes[first].variable == product {
		factors := p.source.nodes[first].children
		first, rest = factors[0], p.note(p.source.Product(factors[1], rest))
	}
	n := p.source.nodes[first]
	whenClear, whenSet := p.note(p.source.Product(n.children[0], rest)), p.note(p.source.Product(n.children[1], rest))
	return p.note(p.source.Decide(int(n.variable), whenClear, whenSet))
}
