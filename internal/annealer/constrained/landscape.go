package constrained

import (
	"slices"

	"fairenum/internal/model"
	"fairenum/internal/model/structure"
)

const (
	matrixVariables = 2048 // up to here, couplings are also kept as a matrix
	denseOneIn      = 4    // a variable with more than one in this many as neighbours uses its row of that matrix
)

// landscape is a model as walkers see it. It never changes once its scales are found.
type landscape struct {
	*structure.QUBO // without the penalties of recognised groups
	ruleSet
	gateSet
	variables int
	inverted  []bool    // by variable: a walker's bit is its negation, so that all members of groups are set bits
	matrix    []float64 // nil if the model is too large, or has no couplings

	groups    []group    // the first stands for none, and costs nothing
	groupsOf  [][2]int32 // by variable: its group or row, and its column
	lone      []int32    // the groups outside tables
	tables    []table
	keepable  bool    // some state keeps all groups
	flippable []int32 // variables that can flip without leaving a group's bounds
	bound     []int32 // the others
	entangled []bool  // by variable: it is in a conjunction or a rounded rule, or feeds a gate

	hardWeight float64
}

// group is a structure.Group on a walker's bits.
type group struct {
	members   []int32
	low, high int32
	penalty   float64 // of a recognised group, which costs penalty/2 × (count − centre)²
	hard      bool
	worth     float64 // the penalty at which a hard group starts
	first     int32   // of a lone group: where its members begin in walker.order
}

func (g *group) centre() float64 { return float64(g.low+g.high) / 2 }

func newLandscape(m *model.Model, s *structure.Structure) *landscape {
	n := m.Variables()
	l := &landscape{variables: n, inverted: make([]bool, n), groups: []group{{}}, groupsOf: make([][2]int32, n), hardWeight: m.HardWeight.Float()}
	inGroup := make([]bool, len(m.Constraints))
	for _, g := range s.All() {
		for _, member := range g.Members {
			l.inverted[member.Variable()] = !member.Value()
		}
		for _, c := range g.Constraints {
			inGroup[c] = true
		}
	}
	var first int32
	for _, g := range s.Groups {
		l.lone = append(l.lone, l.addGroup(g, 0))
		l.groups[len(l.groups)-1].first = first
		first += int32(len(g.Members))
	}
	l.keepable = true
	for _, t := range s.Tables {
		l.addTable(t)
	}
	for v := range int32(n) {
		if !slices.ContainsFunc(l.groupsOf[v][:], func(g int32) bool { return g != 0 && l.groups[g].low == l.groups[g].high }) {
			l.flippable = append(l.flippable, v)
		} else {
			l.bound = append(l.bound, v)
		}
	}
	l.QUBO = structure.NewQUBO(m, l.inverted)
	l.removePenalties()
	l.fillMatrix()
	l.ruleSet = newRuleSet(m, l.inverted, inGroup)
	l.gateSet = newGateSet(s.Gates, l.inverted)
	for v := range n {
		l.entangled = append(l.entangled, len(l.factors[v])+len(l.exactAddends[v])+len(l.feeds[v]) > 0)
	}
	l.findExchanges(func(v int32) bool { return l.groupsOf[v][0] == 0 && !l.outputs[v] })
	return l
}

func (l *landscape) addGroup(g structure.Group, side int) int32 {
	place := int32(len(l.groups))
	added := group{low: int32(g.Low), high: int32(g.High), penalty: g.Penalty, hard: len(g.Constraints) > 0}
	for _, member := range g.Members {
		added.members = append(added.members, int32(member.Variable()))
		l.groupsOf[member.Variable()][side] = place
	}
	l.groups = append(l.groups, added)
	return place
}

// removePenalties takes out of the couplings what the recognised groups' own costs stand for. The sum stays the same.
func (l *landscape) removePenalties() {
	row := make([]float64, l.variables)
	var touched []int32
	for v, groups := range l.groupsOf {
		if l.groups[groups[0]].penalty == 0 && l.groups[groups[1]].penalty == 0 {
			continue
		}
		touched = touched[:0]
		for _, neighbour := range l.Neighbours[v] {
			row[neighbour.Variable], touched = neighbour.Coupling, append(touched, neighbour.Variable)
		}
		for _, place := range groups {
			g := &l.groups[place]
			l.Linear[v] -= float64(g.penalty * (0.5 - g.centre()))
			for _, member := range g.members {
				row[member] -= g.penalty
			}
			touched = append(touched, g.members...)
		}
		slices.Sort(touched)
		row[v], l.Neighbours[v] = 0, l.Neighbours[v][:0]
		for _, other := range touched {
			if row[other] != 0 {
				l.Neighbours[v] = append(l.Neighbours[v], structure.Neighbour{Variable: other, Coupling: row[other]})
			}
			row[other] = 0
		}
	}
}

func (l *landscape) fillMatrix() {
	if l.variables > matrixVariables || !slices.ContainsFunc(l.Neighbours, func(list []structure.Neighbour) bool { return len(list) > 0 }) {
		return
	}
	l.matrix = make([]float64, l.variables*l.variables)
	for v, neighbours := range l.Neighbours {
		for _, neighbour := range neighbours {
			l.matrix[v*l.variables+int(neighbour.Variable)] = neighbour.Coupling
		}
	}
}

func (l *landscape) coupling(v, other int32) float64 {
	if l.matrix == nil {
		return l.Coupling(v, other)
	}
	return l.matrix[int(v)*l.variables+int(other)]
}
