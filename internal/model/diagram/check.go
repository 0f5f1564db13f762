package diagram

import (
	"errors"
	"math/big"
	"math/rand/v2"

	"fairenum/internal/model"
)

// Check says what is wrong with a set that should have total states of so many variables. It takes
// linear time, and shares no code with Builder or Count. Whether two parts overlap is left to an Index.
func (u *Union) Check(variables int, total *big.Int) error {
	for i := range u.Count {
		if spare := -variables & 7; spare > 0 && u.listed(i)[variables/8]<<(8-spare) != 0 {
			return errors.New("a state has more variables than the model")
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	scopes, all := make([]scope, variables), scope{}
	for v := range scopes {
		scopes[v] = scope{1, random.Uint64()}
		all = all.with(scopes[v])
	}
	counted := residue(u.Count)
	for _, d := range u.Diagrams {
		if err := d.checkScopes(scopes, all); err != nil {
			return err
		}
		counted = counted.plus(weigh[residue](d, 1, nil)[d.root])
	}
	if total.Sign() < 0 || new(big.Int).Mod(total, big.NewInt(prime)).Uint64() != uint64(counted) {
		return errors.New("its number of states is not the total")
	}
	return nil
}

// scope stands for the variables that a node sets, each as often as it does: their number, and the
// sum of a random tag for each. If the root sets each variable once on every path, no factors share one.
type scope struct {
	size int
	tags uint64
}

func (a scope) with(b scope) scope { return scope{a.size + b.size, a.tags + b.tags} }

func (d *Diagram) checkScopes(variables []scope, all scope) error {
	scopes := make([]scope, len(d.nodes))
	for at := Unit + 1; at <= d.root; at++ {
		n := d.nodes[at]
		switch first, second := scopes[n.children[0]], scopes[n.children[1]]; {
		case n.variable == product:
			scopes[at] = first.with(second)
		case n.branches() && first != second:
			return errors.New("the branches of a decision cover different variables")
		default:
			scopes[at] = variables[n.variable].with(scopes[max(n.children[0], n.children[1])])
		}
		if scopes[at].size > all.size {
			return errors.New("a variable is set twice")
		}
	}
	if d.root != Empty && scopes[d.root] != all {
		return errors.New("a variable is left out or set twice")
	}
	return nil
}

// Index looks states up in a set. It is not safe for concurrent use.
type Index struct {
	set      *Union
	cleared  model.State // a state as the diagrams would have it
	listed   *model.StateSet
	repeated map[int]bool // by place in listed
	stack    []Node
	steps    int64
}

// NewIndex prepares a set of states of so many variables.
func NewIndex(u *Union, variables int) *Index {
	x := &Index{set: u, listed: model.NewStateSet(variables), repeated: map[int]bool{}}
	for i := range u.Count {
		if place, added := x.listed.Add(u.listed(i)); !added {
			x.repeated[place] = true
		}
	}
	return x
}

// Find reports whether the set has the state, and whether it has it more than once, which it must not.
func (x *Index) Find(s model.State) (found, repeated bool) {
	place, found := x.listed.Find(s)
	repeated = found && x.repeated[place]
	if x.set.Definitions != nil {
		x.cleared, x.steps = append(x.cleared[:0], s...), x.steps+int64(len(x.set.Definitions))
		for i := range x.set.Definitions {
			d := &x.set.Definitions[i]
			if d.Value(s) != (s.Bit(int(d.Variable)) == 1) {
				return found, repeated
			}
			x.cleared.Set(int(d.Variable), false)
		}
		s = x.cleared
	}
	for _, d := range x.set.Diagrams {
		if x.inDiagram(d, s) {
			found, repeated = true, found
		}
	}
	return found, repeated
}

// Steps returns how many nodes all look-ups have passed. A set of many diagrams is dear to search.
func (x *Index) Steps() int64 { return x.steps }

func (x *Index) inDiagram(d *Diagram, s model.State) bool {
	for x.stack = append(x.stack[:0], d.root); len(x.stack) > 0; {
		at := pop(&x.stack)
		for ; at > Unit; x.steps++ {
			if n := &d.nodes[at]; n.variable == product {
				at, x.stack = n.children[0], append(x.stack, n.children[1])
			} else {
				at = n.children[s.Bit(int(n.variable))]
			}
		}
		if at == Empty {
			return false
		}
	}
	return true
}
