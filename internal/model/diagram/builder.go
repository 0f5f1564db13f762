package diagram

import "slices"

// Builder makes a diagram from the leaves up, and stores equal nodes once.
type Builder struct {
	variables int
	nodes     []node
	slots     []Node // open addressing; Empty marks a free slot
}

// NewBuilder returns a builder for states of so many variables.
func NewBuilder(variables int) *Builder {
	return &Builder{variables: variables, nodes: make([]node, Unit+1), slots: make([]Node, 64)}
}

// Nodes returns the number of nodes made so far.
func (b *Builder) Nodes() int { return len(b.nodes) }

// Decide returns the settings of whenClear with the variable clear, and those of whenSet with it
// set. Unless one of them is Empty, the two must cover the same variables.
func (b *Builder) Decide(variable int, whenClear, whenSet Node) Node {
	if whenClear == Empty && whenSet == Empty {
		return Empty
	}
	return b.add(node{int32(variable), [2]Node{whenClear, whenSet}})
}

// Fix returns the settings of rest, with the variable at a value of 0 or 1.
func (b *Builder) Fix(variable, value int, rest Node) Node {
	var branches [2]Node
	branches[value] = rest
	return b.Decide(variable, branches[0], branches[1])
}

// Product returns every combination of the factors' settings. They must share no variable.
func (b *Builder) Product(first, second Node) Node {
	switch {
	case first == Empty || second == Unit:
		return first
	case second == Empty || first == Unit:
		return second
	}
	return b.add(node{product, [2]Node{first, second}})
}

func (b *Builder) add(n node) Node {
	slot := b.slot(n)
	if *slot != Empty {
		return *slot
	}
	added := Node(len(b.nodes))
	*slot, b.nodes = added, append(b.nodes, n)
	if 2*len(b.nodes) > len(b.slots) {
		b.nodes = slices.Grow(b.nodes, len(b.nodes)) // append would copy them five times as often
		b.slots = make([]Node, 2*len(b.slots))
		for at := Unit + 1; at <= added; at++ {
			*b.slot(b.nodes[at]) = at
		}
	}
	return added
}

func (b *Builder) slot(n node) *Node {
	const golden = 0x9e3779b97f4a7c15
	hash := (uint64(n.children[0])<<32 | uint64(n.children[1])) * golden
	hash = (hash ^ hash>>32 + uint64(n.variable)) * golden
	mask := uint64(len(b.slots) - 1)
	for at := hash >> 32 & mask; ; at = (at + 1) & mask {
		if known := b.slots[at]; known == Empty || b.nodes[known] == n {
			return &b.slots[at]
		}
	}
}

// Build returns the diagram of a node that covers all variables, without the nodes that it does not reach.
func (b *Builder) Build(root Node) *Diagram {
	reached := make([]bool, max(root, Unit)+1)
	reached[root] = true
	size := Unit + 1
	for at := root; at > Unit; at-- {
		if reached[at] {
			size++
			children := b.nodes[at].children
			reached[children[0]], reached[children[1]] = true, true
		}
	}
	d, renamed := &Diagram{variables: b.variables, nodes: make([]node, Unit+1, size)}, make([]Node, len(reached))
	renamed[Unit] = Unit
	for at := Unit + 1; at <= root; at++ {
		if n := b.nodes[at]; reached[at] {
			renamed[at] = Node(len(d.nodes))
			d.nodes = append(d.nodes, node{n.variable, [2]Node{renamed[n.children[0]], renamed[n.children[1]]}})
		}
	}
	d.root = renamed[root]
	return d
}
