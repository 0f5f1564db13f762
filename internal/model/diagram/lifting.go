package diagram

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"slices"
	"sort"
	"sync"

	"fairenum/internal/model"
)

// Lifting leads from the states of a reduced model to those of the whole one. It never changes.
//
// The reduced model's variables are followed by those that were solved apart. Each of them stands for its Members, as in Expand.
type Lifting struct {
	Variables   int // of the whole model
	Reduced     int
	Base        model.State
	Members     [][]int32
	Apart       *Diagram // covers only the variables that were solved apart; nil if there are none
	Definitions []model.Definition

	drawer   *Drawer // of Apart, which each lifter copies
	prepared sync.Once
}

// StatesForEach returns how many whole states a reduced one stands for.
func (l *Lifting) StatesForEach() *big.Int {
	if l.Apart == nil {
		return big.NewInt(1)
	}
	return l.Apart.Count()
}

// Lifter lifts single states. It is not safe for concurrent use.
type Lifter struct {
	*Lifting
	apart  *Drawer
	random *rand.Rand
}

// NewLifter returns a lifter that draws the variables which were solved apart uniformly, by this seed.
func (l *Lifting) NewLifter(seed uint64) *Lifter {
	lifter := &Lifter{Lifting: l, random: rand.New(rand.NewPCG(seed, 1))}
	if l.Apart != nil {
		l.prepared.Do(func() { l.drawer = NewDrawer(&Union{Diagrams: []*Diagram{l.Apart}}, len(l.Members)) })
		lifter.apart = new(*l.drawer)
		lifter.apart.state = model.NewState(len(l.Members))
	}
	return lifter
}

// Lift returns a new whole state. It reads only the first Reduced variables of s.
func (l *Lifter) Lift(s model.State) model.State {
	whole := append(model.State{}, l.Base...)
	for v, members := range l.Members {
		if v == l.Reduced {
			s = l.apart.Draw(l.random)
		}
		for i := 0; i < len(members) && s.Bit(v) == 1; i++ {
			whole.Flip(int(members[i]))
		}
	}
	whole.Define(l.Definitions)
	return whole
}

// LiftAll returns the whole states that a set stands for, unless they take more than so many bytes.
func (l *Lifting) LiftAll(u *Union, mostBytes int) (whole Union, fits bool) {
	if l.Reduced == l.Variables && !slices.ContainsFunc(l.Base, func(b byte) bool { return b != 0 }) { // only the terms differ
		return *u, true
	}
	diagrams := u.Diagrams
	if l.StatesForEach().Cmp(one) == 0 {
		if u.Count*len(l.Base) > mostBytes {
			return whole, false
		}
		for i, lifter := 0, l.NewLifter(0); i < u.Count; i++ {
			whole.Append(lifter.Lift(u.listed(i)))
		}
	} else if u.Count > 0 {
		if u.Count*l.Reduced*nodeBytes > mostBytes {
			return whole, false
		}
		diagrams = append(slices.Clip(diagrams), (&Union{Count: u.Count, Listed: u.Listed}).AsDiagram(l.Reduced, u.Count))
	}
	size := len(whole.Listed)
	for _, d := range diagrams {
		if l.Apart != nil {
			b := NewBuilder(len(l.Members))
			d = b.Build(b.Product(b.Copy(d, 0), b.Copy(l.Apart, 0)))
		}
		d = d.Expand(l.Variables, l.Base, l.Members)
		if size += nodeBytes * d.Nodes(); size > mostBytes {
			return Union{}, false
		}
		whole.Diagrams, whole.Definitions = append(whole.Diagrams, d), l.Definitions
	}
	return whole, true
}

// Copy adds the nodes of a diagram, with its variables numbered from first, and returns its root.
func (b *Builder) Copy(d *Diagram, first int) Node {
	renamed := make([]Node, len(d.nodes))
	renamed[Unit] = Unit
	for at := Unit + 1; at <= d.root; at++ {
		n := d.nodes[at]
		if n.children = [2]Node{renamed[n.children[0]], renamed[n.children[1]]}; n.variable != product {
			n.variable += int32(first)
		}
		renamed[at] = b.add(n)
	}
	return renamed[d.root]
}

// AsDiagram returns a set without definitions as one diagram, or nil if it is in several parts and has more than so many states.
func (u *Union) AsDiagram(variables, mostStates int) *Diagram {
	if u.Count == 0 && len(u.Diagrams) == 1 {
		return u.Diagrams[0]
	} else if u.Total().Cmp(big.NewInt(int64(mostStates))) > 0 {
		return nil
	}
	var states []model.State
	for s := range u.States() {
		states = append(states, slices.Clone(s))
	}
	slices.SortFunc(states, func(a, b model.State) int { return bytes.Compare(a, b) })
	b := NewBuilder(variables)
	var decide func(states []model.State, v int) Node // they agree on the variables before v
	decide = func(states []model.State, v int) Node {
		if len(states) == 0 {
			return Empty
		} else if v == variables {
			return Unit
		}
		set := sort.Search(len(states), func(i int) bool { return states[i].Bit(v) == 1 })
		return b.Decide(v, decide(states[:set], v+1), decide(states[set:], v+1))
	}
	return b.Build(decide(states, 0))
}
