package structure

import (
	"encoding/binary"

	"fairenum/internal/model"
)

// FromConstraints returns groups and tables that hold wherever the model's hard constraints do. Constraints that
// overlap with those it takes are left out. Its gates only suggest moves.
func FromConstraints(m *model.Model) *Structure {
	var groups []Group
	gates, defining := statedGates(m)
	places := map[string]int{}
	for c := range m.Constraints {
		group, ok := CountingGroup(&m.Constraints[c])
		if !ok || defining[c] {
			continue
		}
		group.Constraints = []int{c}
		key := group.key()
		if place, known := places[key]; known && groups[place].complements(group) {
			g := &groups[place]
			g.Low, g.High, g.Constraints = max(g.Low, group.Low), min(g.High, group.High), append(g.Constraints, c)
		} else {
			places[key], groups = len(groups), append(groups, group)
		}
	}
	for i := range groups {
		if g := &groups[i]; g.High > 1 && g.Low == len(g.Members)-1 {
			g.Negate()
		}
	}
	s := arrange(m.Variables(), withoutOutputs(groups, gates, m.Variables()), true)
	s.Gates = gates
	findChains(m, s.Tables)
	return s
}

// CountingGroup returns the group that a hard constraint with the weights ±1 is.
func CountingGroup(c *model.Constraint) (g Group, ok bool) {
	if !c.Hard || c.Parity || !c.Linear() || c.Low.Cmp(c.High) > 0 {
		return g, false
	}
	low, _ := c.Low.Int64()
	high, _ := c.High.Int64()
	g.Low, g.High = int(low), int(high)
	for _, monomial := range c.Monomials {
		switch member := monomial.Literals[0]; monomial.Weight {
		case model.NewInt(1):
			g.Members = append(g.Members, member)
		case model.NewInt(-1):
			g.Members, g.Low, g.High = append(g.Members, member.Negated()), g.Low+1, g.High+1
		default:
			return g, false
		}
	}
	return g, len(g.Members) > 0
}

func (g *Group) key() string {
	var key []byte
	for _, member := range g.Members {
		key = binary.AppendUvarint(key, uint64(member))
	}
	return string(key)
}

// complements reports whether a group of the same members gives the bound that g lacks.
func (g *Group) complements(other Group) bool {
	size := len(g.Members)
	opposite := g.Low == 0 && other.High == size || g.High == size && other.Low == 0
	return opposite && max(g.Low, other.Low) <= min(g.High, other.High)
}

// Negate says the same in terms of the opposite literals.
func (g *Group) Negate() {
	for i, member := range g.Members {
		g.Members[i] = member.Negated()
	}
	g.Low, g.High = len(g.Members)-g.High, len(g.Members)-g.Low
}
