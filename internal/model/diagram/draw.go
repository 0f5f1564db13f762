package diagram

import (
	"iter"
	"math"
	"math/rand/v2"
	"sort"

	"fairenum/internal/model"
)

// Drawer draws states from a set, each equally likely. Every choice on the way to a state is made
// with its probability in double precision. It is not safe for concurrent use.
type Drawer struct {
	union   *Union
	ends    []uint64   // the share of the listed states, and then of those with each further diagram
	clear   [][]uint64 // by diagram and decision: the share of its settings in which the variable is clear
	state   model.State
	pending []Node
}

// NewDrawer prepares a set that is not empty, of states of so many variables.
func NewDrawer(u *Union, variables int) *Drawer {
	d := &Drawer{union: u, state: model.NewState(variables)}
	sums := []magnitude{magnitudeOf(u.Count)}
	for _, diagram := range u.Diagrams {
		counts, shares := weigh(diagram, magnitudeOf(1), nil), make([]uint64, len(diagram.nodes))
		for at, n := range diagram.nodes {
			if n.branches() {
				shares[at] = share(counts[n.children[0]], counts[at])
			}
		}
		d.clear, sums = append(d.clear, shares), append(sums, sums[len(sums)-1].plus(counts[diagram.root]))
	}
	for _, sum := range sums {
		d.ends = append(d.ends, share(sum, sums[len(sums)-1]))
	}
	return d
}

// share returns part/whole in units of 2^−64, and at most the largest that fits.
func share(part, whole magnitude) uint64 {
	if ratio := part.over(whole); ratio < 1 {
		return uint64(ratio * (1 << 64))
	}
	return math.MaxUint64
}

// Draw returns a state, which is valid until the next.
func (d *Drawer) Draw(random *rand.Rand) model.State {
	point := random.Uint64N(math.MaxUint64)
	which := sort.Search(len(d.ends), func(i int) bool { return point < d.ends[i] })
	if which == 0 {
		return d.union.listed(random.IntN(d.union.Count))
	}
	diagram, shares := d.union.Diagrams[which-1], d.clear[which-1]
	clear(d.state)
	for d.pending = append(d.pending[:0], diagram.root); len(d.pending) > 0; {
		for at := pop(&d.pending); at > Unit; {
			switch n := &diagram.nodes[at]; {
			case n.variable == product:
				at, d.pending = n.children[0], append(d.pending, n.children[1])
			case n.children[1] == Empty || n.children[0] != Empty && random.Uint64() < shares[at]:
				at = n.children[0]
			default:
				d.state.Flip(int(n.variable))
				at = n.children[1]
			}
		}
	}
	d.state.Define(d.union.Definitions)
	return d.state
}

// Draws yields so many states of a set that is not empty. Each is valid until the next.
func (u *Union) Draws(variables, count int, random *rand.Rand) iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		drawer := NewDrawer(u, variables)
		for range count {
			if !yield(drawer.Draw(random)) {
				return
			}
		}
	}
}
