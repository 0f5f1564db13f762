// Package diagram holds a set of states in compact form, however many they are.
//
// A diagram is a graph without cycles. Each node stands for a set of settings of some variables:
// a decision is the settings of its two branches, with one more variable clear in the first and
// set in the second, and a product combines every setting of one factor with every setting of the
// other. The branches of a decision cover the same variables, the factors of a product share none,
// and the root covers them all.
package diagram

import (
	"math/big"
	"sync"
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

	count   *big.Int // once it has been asked for
	counted sync.Once
}

// Nodes returns the size of the diagram.
func (d *Diagram) Nodes() int { return len(d.nodes) }

// branches reports whether the node is a decision that allows both values.
func (n *node) branches() bool {
	return n.variable != product && n.children[0] != Empty && n.children[1] != Empty
}
