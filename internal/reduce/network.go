package reduce

import (
	"slices"

	"fairenum/internal/graph"
	"fairenum/internal/model"
)

// network carries a flow. Arcs come in twos, each beside its reverse.
type network struct {
	heads    []int32
	rooms    []model.Int
	finished bool // the flow is a greatest one

	leaving graph.Lists[int32] // by vertex
	layers  []int32            // by vertex: its distance from the source, plus one; 0 if it is out of reach or blocked
	steps   int
}

func (n *network) addArc(tail, head int32, room, reverseRoom model.Int) {
	n.heads, n.rooms = append(n.heads, head, tail), append(n.rooms, room, reverseRoom)
}

// maximise is Dinic's algorithm. It returns its steps, and stops once those are more than it is allowed.
func (n *network) maximise(vertices int, source, sink int32, allowed int) int {
	n.layers, n.leaving = make([]int32, vertices), graph.Group(vertices, func(g *graph.Grouper[int32]) {
		for arc := range int32(len(n.heads)) {
			g.Add(n.heads[arc^1], arc)
		}
	})
	for n.steps < allowed && !n.finished {
		if n.findLayers(source, sink); n.layers[sink] == 0 {
			n.finished = true
		} else {
			n.fillPaths(source, sink, allowed)
		}
	}
	return n.steps
}

func (n *network) open(arc int32) bool { return n.rooms[arc] != model.Int{} }

// findLayers does not stop at the sink, so that one phase can fill paths of every length.
func (n *network) findLayers(source, sink int32) {
	clear(n.layers)
	n.layers[source] = 1
	for queue := []int32{source}; len(queue) > 0; queue = queue[1:] {
		arcs := n.leaving.At(queue[0])
		n.steps += 1 + len(arcs)
		for _, arc := range arcs {
			if head := n.heads[arc]; n.layers[head] == 0 && n.open(arc) {
				if n.layers[head] = n.layers[queue[0]] + 1; head != sink {
					queue = append(queue, head)
				}
			}
		}
	}
}

// fillPaths sends flow from layer to layer until every such path has a full arc.
func (n *network) fillPaths(source, sink int32, allowed int) {
	next := slices.Clone(n.leaving.Starts)
	var path []int32
	for at := source; n.steps < allowed; n.steps++ {
		switch {
		case at == sink:
			path = n.fill(path)
		case next[at] < n.leaving.Starts[at+1]:
			arc := n.leaving.Items[next[at]]
			if head := n.heads[arc]; (head == sink || n.layers[head] == n.layers[at]+1) && n.open(arc) {
				path = append(path, arc)
			} else {
				next[at]++
			}
		case at == source:
			return
		default:
			n.layers[at], path = 0, path[:len(path)-1]
		}
		if at = source; len(path) > 0 {
			at = n.heads[path[len(path)-1]]
		}
	}
}

// fill sends as much as it can along a path, and returns the part of it before the first full arc.
func (n *network) fill(path []int32) []int32 {
	amount := n.rooms[slices.MinFunc(path, func(a, b int32) int { return n.rooms[a].Cmp(n.rooms[b]) })]
	for _, arc := range path {
		n.rooms[arc], n.rooms[arc^1] = n.rooms[arc].Sub(amount), n.rooms[arc^1].Add(amount)
	}
	n.steps += 4 * len(path)
	return path[:slices.IndexFunc(path, func(arc int32) bool { return !n.open(arc) })]
}
