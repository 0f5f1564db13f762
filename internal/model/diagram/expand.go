package diagram

import "fairenum/internal/model"

// Expand returns the diagram in which each variable v stands for the variables members[v] of a
// larger state: they are as in base where v is clear, and flipped where it is set. All other
// variables are as in base. No list of members may be empty.
func (d *Diagram) Expand(variables int, base model.State, members [][]int32) *Diagram {
	b, named := NewBuilder(variables), make([]bool, variables)
	followers := make([][2]Node, len(members)) // the settings of all members but the first
	for v, group := range members {
		followers[v] = [2]Node{Unit, Unit}
		for i, member := range group {
			if named[member] = true; i > 0 {
				bit := base.Bit(int(member))
				followers[v] = [2]Node{b.Fix(int(member), bit, followers[v][0]), b.Fix(int(member), 1-bit, followers[v][1])}
			}
		}
	}
	renamed := make([]Node, len(d.nodes))
	renamed[Unit] = Unit
	for at := int(Unit) + 1; at < len(d.nodes); at++ {
		n := d.nodes[at]
		first, second := renamed[n.children[0]], renamed[n.children[1]]
		if n.variable == product {
			renamed[at] = b.Product(first, second)
			continue
		}
		leader := int(members[n.variable][0])
		branches := [2]Node{b.Product(followers[n.variable][0], first), b.Product(followers[n.variable][1], second)}
		renamed[at] = b.Decide(leader, branches[base.Bit(leader)], branches[1-base.Bit(leader)])
	}
	root := renamed[d.root]
	for v, isMember := range named {
		if !isMember {
			root = b.Fix(v, base.Bit(v), root)
		}
	}
	return b.Build(root)
}
