package diagram

import (
	"iter"

	"fairenum/internal/model"
)

// States yields every state once, in an order that depends on the diagram alone. A state is valid until the next.
func (d *Diagram) States() iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		if d.root == Empty {
			return
		}
		w := newWalk(d)
		for w.descend(d.root, 0); yield(w.state) && len(w.choices) > 0; {
			last := pop(&w.choices)
			w.pending = w.pending[:last.kept]
			w.descend(w.choose(last.at, 1), last.next)
		}
	}
}

// A walk gets from one state to the next by changing the last choice that it has left. Most
// variables on the way from there are forced, and have their values from the state before. It skips those.
type walk struct {
	*Diagram
	state   model.State
	forced  []forcing // by node
	writers []Node    // by variable: the node of the present state whose forcing starts with it, or Empty
	choices []choice
	pending []factor // lists that share their tails; place 0 ends them all
	stack   []Node
}

// forcing describes the variables that a node sets before any choice.
type forcing struct {
	first int32 // one of them
	rest  Node  // what is left after them: Unit if nothing, and the node itself if there are none
}

// choice is a decision whose second branch is still to come.
type choice struct {
	at         Node
	next, kept int32 // the factor that follows it, and the length of pending
}

type factor struct {
	at   Node
	next int32
}

func newWalk(d *Diagram) *walk {
	w := &walk{
		Diagram: d, state: model.NewState(d.variables),
		forced: make([]forcing, len(d.nodes)), writers: make([]Node, d.variables), pending: make([]factor, 1),
	}
	w.forced[Unit].rest = Unit
	for at := Unit + 1; at <= d.root; at++ {
		switch n := &d.nodes[at]; {
		case n.branches():
			w.forced[at].rest = at
		case n.variable != product:
			w.forced[at] = forcing{n.variable, w.forced[max(n.children[0], n.children[1])].rest}
		default:
			w.forced[at].rest = at
			if single, other := w.singleFirst(n); w.forced[single].rest == Unit {
				w.forced[at] = forcing{w.forced[single].first, w.forced[other].rest}
			}
		}
	}
	return w
}

// singleFirst returns the factors of a product. If one has a single setting, it comes first.
func (w *walk) singleFirst(n *node) (single, other Node) {
	if w.forced[n.children[0]].rest == Unit {
		return n.children[0], n.children[1]
	}
	return n.children[1], n.children[0]
}

// descend gives the node its first setting, and then each factor of a pending list.
func (w *walk) descend(at Node, next int32) {
	for {
		if rest := w.forced[at].rest; rest != at {
			w.force(at)
			at = rest
		}
		switch n := &w.nodes[at]; {
		case at == Unit && next == 0:
			return
		case at == Unit:
			at, next = w.pending[next].at, w.pending[next].next
		case n.variable == product:
			w.pending = append(w.pending, factor{n.children[1], next})
			at, next = n.children[0], int32(len(w.pending)-1)
		default:
			w.choices = append(w.choices, choice{at, next, int32(len(w.pending))})
			at = w.choose(at, 0)
		}
	}
}

// force sets the variables that a node forces, but for those of nodes that the state before has too.
func (w *walk) force(at Node) {
	for {
		forced := w.forced[at]
		if forced.rest == at || w.writers[forced.first] == at {
			if len(w.stack) == 0 {
				return
			}
			at = pop(&w.stack)
			continue
		}
		writer := at
		for w.nodes[at].variable == product {
			single, other := w.singleFirst(&w.nodes[at])
			at, w.stack = single, append(w.stack, other)
		}
		at = w.choose(at, int(min(w.nodes[at].children[1], 1)))
		w.writers[forced.first] = writer
	}
}

// choose sets the variable of a decision, and returns that branch.
func (w *walk) choose(at Node, value int) Node {
	n := &w.nodes[at]
	place, shift := n.variable>>3, 7-n.variable&7
	w.state[place] = w.state[place]&^(1<<shift) | byte(value)<<shift
	w.writers[n.variable] = Empty
	return n.children[value]
}
