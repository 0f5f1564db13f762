package elimination

import (
	"errors"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model/diagram"
)

// deepestFamily bounds the variables of a family, and so the recursion that makes its diagrams.
const deepestFamily = 1 << 18

var errManyEnergies = errors.New("the states have too many energies for a diagram of each")

// family is the wanted settings of some variables, whatever their excess over the best of them. Like
// a node of a diagram, it is a decision on one variable or a product of two others.
type family struct {
	variable   int32 // or none, for a product
	size       int32 // of its variables
	children   [2]familyID
	first, end int32 // its place in excesses and nodes
	change     int64 // what setting the variable adds
}

type familyID int32

// The families of no setting, and of the one setting of no variables.
const (
	noFamily familyID = iota
	unitFamily
)

// excitedStates makes a diagram for each energy of a trace.
type excitedStates struct {
	*Method
	meter   *method.Meter
	allowed int64

	families []family
	excesses []int64 // that each family has, ascending; beyond what its place in the trace allows, some are missing
	products map[[2]familyID]familyID
	sums     []int64
	longest  int // of any family's excesses

	builder *diagram.Builder
	nodes   []diagram.Node // beside excesses; Empty until it is made
	flip    int
}

// offerExcited offers the states of a trace as diagrams.
func (m *Method) offerExcited(t *trace, setting uint64, found *method.Collector, meter *method.Meter) error {
	if len(t.steps) > deepestFamily {
		return errManyEnergies
	}
	e := excitedStates{
		Method: m, meter: meter, allowed: t.allowed, products: map[[2]familyID]familyID{},
		families: []family{{}, {end: 1}}, excesses: []int64{0}, nodes: []diagram.Node{diagram.Unit},
	}
	root, err := e.gather(t)
	if err != nil {
		return err
	}
	var made []*diagram.Diagram
	wanted := slices.Clone(e.excessesOf(root))
	for e.flip = range m.images() {
		e.builder = diagram.NewBuilder(m.problem.Variables)
		clear(e.nodes[1:])
		for _, excess := range wanted {
			node := e.node(root, excess)
			if err := e.check(); err != nil {
				return err
			}
			for i, v := range slices.Backward(m.fixed) {
				node = e.builder.Fix(int(v), int(setting>>(len(m.fixed)-1-i)&1)^e.flip, node)
			}
			meter.Spend(2 * e.builder.Nodes())
			made = append(made, e.builder.Build(node))
		}
	}
	for i, d := range made {
		found.OfferAll(d, t.optimum+wanted[i%len(wanted)])
	}
	return nil
}

func (e *excitedStates) check() error {
	const familyBytes, entryBytes = 100, 50 // about what each takes
	most := e.limits.mostEntries
	switch {
	case e.meter.Cancelled():
		return errCancelled
	case len(e.families) > most*entryBytes/familyBytes/2 || len(e.excesses) > most || e.builder != nil && e.builder.Nodes() > most:
		return tooManyNodes(most)
	}
	return nil
}

// gather makes a family of each entry of a trace, and returns that of all its states.
func (e *excitedStates) gather(t *trace) (familyID, error) {
	s := e.schedule()
	families := make([][]familyID, len(s.buckets)) // by bucket and entry
	below := func(at int32, link int) familyID {
		all := unitFamily
		for child := s.buckets[at].firstChild; child != none && e.longest <= e.limits.mostEnergies; child = s.buckets[child].nextSibling {
			all = e.product(families[child][t.steps[child].links[link]], all)
		}
		return all
	}
	for at := range s.root() {
		step := &t.steps[at]
		families[at] = make([]familyID, len(step.changes))
		for entry, change := range step.changes {
			var branches [2]familyID
			most := t.allowed - step.excesses[entry]
			for value, excess := range excesses(change) {
				if excess <= most {
					branches[value] = below(at, 2*entry+value)
				}
			}
			families[at][entry] = e.decide(s.buckets[at].variable, branches, change, most)
		}
		for child := s.buckets[at].firstChild; child != none; child = s.buckets[child].nextSibling {
			families[child] = nil
		}
		if err := e.check(); err != nil {
			return noFamily, err
		}
		if e.longest > e.limits.mostEnergies {
			return noFamily, errManyEnergies
		}
	}
	root := below(s.root(), 0)
	if e.longest > e.limits.mostEnergies {
		return noFamily, errManyEnergies
	}
	return root, nil
}

func (e *excitedStates) excessesOf(id familyID) []int64 {
	return e.excesses[e.families[id].first:e.families[id].end]
}

func (e *excitedStates) decide(variable int32, branches [2]familyID, change, most int64) familyID {
	if branches == [2]familyID{} {
		return noFamily
	}
	e.sums = e.sums[:0]
	for value, excess := range excesses(change) {
		e.addSums(branches[value], excess, most)
	}
	return e.add(family{variable: variable, size: 1 + e.families[max(branches[0], branches[1])].size, children: branches, change: change})
}

// product puts the smaller factor first, since that is the one that gets copied.
func (e *excitedStates) product(a, b familyID) familyID {
	if e.families[a].size > e.families[b].size {
		a, b = b, a
	}
	switch {
	case a == noFamily || b == noFamily:
		return noFamily
	case a == unitFamily:
		return b
	}
	factors := [2]familyID{a, b}
	id, known := e.products[factors]
	if !known {
		e.sums = e.sums[:0]
		for _, excess := range e.excessesOf(a) {
			e.addSums(b, excess, e.allowed)
		}
		id = e.add(family{variable: none, size: e.families[a].size + e.families[b].size, children: factors})
		e.products[factors] = id
	}
	return id
}

func (e *excitedStates) addSums(id familyID, added, most int64) {
	for _, excess := range e.excessesOf(id) {
		if excess+added > most {
			break
		}
		e.sums = append(e.sums, excess+added)
	}
}

// add stores a family whose excesses are the sums.
func (e *excitedStates) add(f family) familyID {
	const sumWork = 20
	e.meter.Spend(nodeWork + sumWork*len(e.sums))
	slices.Sort(e.sums)
	wanted := e.problem.Wanted(slices.Compact(e.sums))
	f.first, f.end, e.longest = int32(len(e.excesses)), int32(len(e.excesses)+len(wanted)), max(e.longest, len(wanted))
	e.families, e.excesses = append(e.families, f), append(e.excesses, wanted...)
	e.nodes = append(e.nodes, make([]diagram.Node, len(wanted))...)
	return familyID(len(e.families) - 1)
}

// node returns the settings of a family that have exactly this excess.
func (e *excitedStates) node(id familyID, excess int64) diagram.Node {
	f := e.families[id]
	place, has := slices.BinarySearch(e.excessesOf(id), excess)
	if !has {
		return diagram.Empty
	}
	if place += int(f.first); e.nodes[place] != diagram.Empty || e.check() != nil {
		return e.nodes[place]
	}
	e.meter.Spend(nodeWork)
	var node diagram.Node
	if f.variable == none {
		node = e.productNode(f.children[0], f.children[1], excess)
	} else {
		node = e.decisionNode(f, unitFamily, excess)
	}
	e.nodes[place] = node
	return node
}

// decisionNode is node for the product of a decision and another family.
func (e *excitedStates) decisionNode(f family, other familyID, excess int64) diagram.Node {
	var branches [2]diagram.Node
	for value, lost := range excesses(f.change) {
		if lost <= excess {
			branches[value^e.flip] = e.node(e.product(f.children[value], other), excess-lost)
		}
	}
	return e.builder.Decide(int(f.variable), branches[0], branches[1])
}

// productNode is node for a product. If the factors can divide the excess in several ways, a diagram
// has no node for their union, so it decides on the first factor's variables until one way is left.
func (e *excitedStates) productNode(a, b familyID, excess int64) diagram.Node {
	ways, ofFirst := 0, int64(0)
	for _, taken := range e.excessesOf(a) {
		if _, has := slices.BinarySearch(e.excessesOf(b), excess-taken); has {
			ways, ofFirst = ways+1, taken
		}
	}
	switch first := e.families[a]; {
	case ways == 1:
		return e.builder.Product(e.node(a, ofFirst), e.node(b, excess-ofFirst))
	case first.variable == none:
		return e.node(e.product(first.children[0], e.product(first.children[1], b)), excess)
	default:
		return e.decisionNode(first, b, excess)
	}
}
