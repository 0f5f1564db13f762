package method

import (
	"iter"
	"math/big"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// Group is states of one energy.
type Group struct {
	Energy   int64
	Count    int                // of the listed ones
	Listed   []byte             // one state after another
	Diagrams []*diagram.Diagram // which share no state with each other or with those
}

// Total returns the number of states in the group.
func (g *Group) Total() *big.Int {
	total := big.NewInt(int64(g.Count))
	for _, d := range g.Diagrams {
		total.Add(total, d.Count())
	}
	return total
}

// States yields the states of the group. Each is valid until the next.
func (g *Group) States() iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		for i := range g.Count {
			if size := len(g.Listed) / g.Count; !yield(g.Listed[i*size : (i+1)*size]) {
				return
			}
		}
		for _, d := range g.Diagrams {
			for state := range d.States() {
				if !yield(state) {
					return
				}
			}
		}
	}
}
