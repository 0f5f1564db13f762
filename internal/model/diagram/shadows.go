package diagram

// A shadow is a set of settings of the shown variables, as a reduced ordered decision diagram: its
// nodes decide on ranks, in ascending order, and skip those that make no difference. So equal sets are
// the same node. Empty is no setting, and Unit is all.
type shadow = Node

type operation uint8

const (
	both operation = iota
	either
	firstOnly
)

// shadows computes with shadows, for a bounded number of steps. After the last, its results mean nothing.
type shadows struct {
	nodes     *Builder
	applied   [firstOnly + 1]map[[2]shadow]shadow
	given     map[[2]int32]shadow // by the shadow, and twice the rank plus the value
	stepsLeft int
}

func newShadows(steps int) *shadows {
	s := &shadows{nodes: NewBuilder(0), given: map[[2]int32]shadow{}, stepsLeft: steps}
	for op := range s.applied {
		s.applied[op] = map[[2]shadow]shadow{}
	}
	return s
}

// step counts one, and reports whether it was allowed.
func (s *shadows) step() bool {
	s.stepsLeft--
	return s.stepsLeft >= 0
}

// decide needs a rank below all those of the branches.
func (s *shadows) decide(rank int32, whenClear, whenSet shadow) shadow {
	if whenClear == whenSet {
		return whenClear
	}
	return s.nodes.Decide(int(rank), whenClear, whenSet)
}

// choose is decide for any rank.
func (s *shadows) choose(rank int32, whenClear, whenSet shadow) shadow {
	if whenClear == whenSet || rank < min(s.rank(whenClear), s.rank(whenSet)) {
		return s.decide(rank, whenClear, whenSet)
	}
	set := s.decide(rank, Empty, Unit)
	return s.apply(either, s.apply(firstOnly, whenClear, set), s.apply(both, whenSet, set))
}

// rank returns the first that a shadow decides on, or one after all.
func (s *shadows) rank(a shadow) int32 {
	if a <= Unit {
		return 1<<31 - 1
	}
	return s.nodes.nodes[a].variable
}

// branches needs a rank that is not after the shadow's first.
func (s *shadows) branches(a shadow, rank int32) [2]shadow {
	if s.rank(a) == rank {
		return s.nodes.nodes[a].children
	}
	return [2]shadow{a, a}
}

func (s *shadows) apply(op operation, a, b shadow) shadow {
	if op != firstOnly && a > b {
		a, b = b, a
	}
	switch {
	case op == both && (a == Empty || a == b), op == either && (a == Unit || a == b), op == firstOnly && b == Empty:
		return a
	case op == both && a == Unit, op == either && a == Empty:
		return b
	case op == firstOnly && (a == Empty || b == Unit || a == b):
		return Empty
	}
	result, known := s.applied[op][[2]shadow{a, b}]
	if !known && s.step() {
		rank := min(s.rank(a), s.rank(b))
		first, second := s.branches(a, rank), s.branches(b, rank)
		result = s.decide(rank, s.apply(op, first[0], second[0]), s.apply(op, first[1], second[1]))
		s.applied[op][[2]shadow{a, b}] = result
	}
	return result
}

// where returns the settings of the other variables that a shadow has with this value at the rank.
func (s *shadows) where(a shadow, rank, value int32) shadow {
	if s.rank(a) >= rank {
		return s.branches(a, rank)[value]
	}
	key := [2]int32{int32(a), 2*rank + value}
	result, known := s.given[key]
	if !known && s.step() {
		n := s.nodes.nodes[a]
		result = s.decide(n.variable, s.where(n.children[0], rank, value), s.where(n.children[1], rank, value))
		s.given[key] = result
	}
	return result
}
