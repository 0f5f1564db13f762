// Package diagram holds a set of states in compact form, however many they are.
//
// A diagram is a graph without cycles. Each node stands for a set of settings of some variables:
// a decision is the settings of its two branches, with one more variable clear in the first and
// set in the second, and a product combines every setting of one factor with every setting of the
// other. The branches of a decision cover the same variables, the factors of a product share none,
// and the root covers them all.
package diagram

import (
	"iter"
	"math/big"

	"fairenum/internal/model"
)

// Node names a node of one diagram. A node's children have lower numbers than it has.
type Node int32

// The two nodes that every diagram has.
const (
	Empty Node = iota // no setting at all
	Unit              // the one setting of no variables
)

// product stands in the place of a decision's variable.
const product = -1

type node struct {
	variable int32
	children [2]Node
}

// Diagram is a set of states. It never changes.
type Diagram struct {
	variables int
	nodes     []node // Empty and Unit come first
	root      Node
}

// Nodes returns the size of the diagram.
func (d *Diagram) Nodes() int { return len(d.nodes) }

// Count returns the number of states.
func (d *Diagram) Count() *big.Int { return new(big.Int).Set(&d.counts()[d.root]) }

// counts returns the number of settings of each node.
func (d *Diagram) counts() []big.Int {
	counts := make([]big.Int, len(d.nodes))
	counts[Unit].SetInt64(1)
	for at := int(Unit) + 1; at < len(d.nodes); at++ {
		n := d.nodes[at]
		if first, second := &counts[n.children[0]], &counts[n.children[1]]; n.variable == product {
			counts[at].Mul(first, second)
		} else {
			counts[at].Add(first, second)
		}
	}
	return counts
}

// States yields every state once, in an order that depends on the diagram alone. A state is valid until the next.
func (d *Diagram) States() iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		w := walk{Diagram: d, state: model.NewState(d.variables), yield: yield}
		w.visit(d.root)
	}
}

type walk struct {
	*Diagram
	state   model.State
	pending []Node // the factors that are still to be set
	yield   func(model.State) bool
}

// visit yields the states that combine a setting of the node with settings of the pending ones.
func (w *walk) visit(at Node) (more bool) {
	last := len(w.pending) - 1
	switch n := w.nodes[at]; {
	case at == Empty:
		return true
	case at == Unit && last < 0:
		return w.yield(w.state)
	case at == Unit:
		next := w.pending[last]
		w.pending = w.pending[:last]
		more = w.visit(next)
		w.pending = append(w.pending, next)
		return more
	case n.variable == product:
		w.pending = append(w.pending, n.children[1])
		more = w.visit(n.children[0])
		w.pending = w.pending[:last+1]
		return more
	default:
		for value, branch := range n.children {
			if w.state.Bit(int(n.variable)) != value {
				w.state.Flip(int(n.variable))
			}
			if !w.visit(branch) {
				return false
			}
		}
		return true
	}
}
