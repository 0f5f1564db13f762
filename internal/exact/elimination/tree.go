package elimination

import (
	"cmp"
	"slices"
)

// none stands for no bucket.
const none = -1

// tree is the buckets that an order makes. A bucket is named by its place in the order.
type tree struct {
	order  []int32
	places []int32 // by variable; none for one that the order leaves out
	nodes  []treeNode
	scopes []int32 // of all buckets, as places
}

type treeNode struct {
	scopeStart              int32
	width                   int32
	direct                  int32 // how much of the scope shares a term with the variable
	parent                  int32 // which gets the bucket's table
	firstChild, nextSibling int32
	seenBy                  int32 // the last bucket whose scope took this one
}

func (t *tree) scope(at int32) []int32 {
	return t.scopes[t.nodes[at].scopeStart:][:t.nodes[at].width]
}

// build finds the buckets of an order in the tree's own memory. It gives up on a scope beyond the width.
func (t *tree) build(g *termGraph, order []int32, width int) bool {
	t.order, t.scopes = order, slices.Grow(t.scopes[:0], len(g.adjacent.Items))
	t.places = slices.Grow(t.places[:0], g.variables())[:g.variables()]
	t.nodes = slices.Grow(t.nodes[:0], len(order))[:len(order)]
	for v := range t.places {
		t.places[v] = none
	}
	for at, v := range order {
		t.places[v], t.nodes[at] = int32(at), treeNode{parent: none, firstChild: none, nextSibling: none, seenBy: none}
	}
	nodes, scopes := t.nodes, t.scopes
	for at := range int32(len(order)) {
		node, start := &nodes[at], len(scopes)
		for _, u := range g.neighbours(order[at]) {
			if place := t.places[u]; place > at {
				nodes[place].seenBy, scopes = at, append(scopes, place)
			}
		}
		node.seenBy, node.direct = at, int32(len(scopes)-start)
		for child := node.firstChild; child != none; child = nodes[child].nextSibling {
			for _, place := range scopes[nodes[child].scopeStart:][:nodes[child].width] {
				if nodes[place].seenBy != at {
					nodes[place].seenBy, scopes = at, append(scopes, place)
				}
			}
		}
		node.scopeStart, node.width = int32(start), int32(len(scopes)-start)
		if int(node.width) > width {
			t.scopes = scopes
			return false
		}
		if node.width > 0 {
			node.parent = slices.Min(scopes[start:])
			node.nextSibling, nodes[node.parent].firstChild = nodes[node.parent].firstChild, at
		}
	}
	t.scopes = scopes
	return true
}

// depthFirst returns an order with the same buckets in which few tables wait at any time: it
// finishes one subtree before the next, and the heaviest first.
func (t *tree) depthFirst() []int32 {
	weights := make([]int64, len(t.nodes))
	var pending []int32
	for at, node := range t.nodes {
		if weights[at] += 1 << node.width; node.parent != none {
			weights[node.parent] += weights[at]
		} else {
			pending = append(pending, int32(at))
		}
	}
	order := make([]int32, len(t.nodes))
	for free := len(order) - 1; free >= 0; free-- {
		last := len(pending) - 1
		at := pending[last]
		order[free], pending = t.order[at], pending[:last]
		for child := t.nodes[at].firstChild; child != none; child = t.nodes[child].nextSibling {
			pending = append(pending, child)
		}
		slices.SortFunc(pending[last:], func(a, b int32) int { return cmp.Or(cmp.Compare(weights[b], weights[a]), cmp.Compare(a, b)) })
	}
	return order
}
