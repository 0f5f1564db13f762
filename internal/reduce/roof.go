package reduce

import (
	"slices"

	"fairenum/internal/graph"
	"fairenum/internal/model"
)

// Roof duality (Boros and Hammer, 2002) writes a quadratic energy as a constant and weights that are not negative, each on a
// pair of literals. A pair is two arcs, from each literal to the other's opposite, and a flow from the truth to its opposite
// moves weight into the constant. After a greatest flow, the variables that do not lie on a cycle with their own opposites can
// be set so that none of their pairs holds. So no wanted state holds a pair of theirs that weighs more than the margin.
// Without frustration that is every pair, and the flow is a minimum cut.

// arcsPerPair are a pair's two arcs, each followed by its reverse. The reverses are the arcs of the opposite pair.
const arcsPerPair = 4

func (s *system) applyRoofDuality() {
	variables, terms := s.left()
	if s.margin == nil || slices.ContainsFunc(terms, func(t *term) bool { return len(t.literals) > 2 || t.shape == row || t.hard && t.shape == parity }) {
		return
	}
	soft, hard := splitHard(terms)
	if len(soft) == 0 || !roofDuality.On() {
		return
	}
	m := s.polynomial(variables, soft, nil)
	if m == nil {
		return
	}
	n := s.pairNetwork(variables, m, hard)
	s.steps += n.maximise(2*s.variables+2, int32(s.truth()), int32(s.truth().Negated()), s.mostSteps-s.steps)

	cycles := graph.StrongBlocks(s.implications(n.pairsAbove(model.Int{})))
	settled := func(l literal) bool { return cycles.Of[l] != cycles.Of[l.Negated()] }
	if n.finished {
		// Weights are doubled, and each pair has its own in both arcs.
		s.joinImplied(slices.DeleteFunc(n.pairsAbove(s.margin.Lsh(2)), func(pair [2]literal) bool {
			return !slices.ContainsFunc(pair[:], func(l literal) bool { return l.Variable() < s.variables && settled(l) })
		}))
	}
}

func splitHard(terms []*term) (soft, hard []*term) {
	for _, t := range terms {
		if t.hard {
			hard = append(hard, t)
		} else {
			soft = append(soft, t)
		}
	}
	return soft, hard
}

// pairNetwork returns the network of twice the energy of a model of bits on these variables, and of hard clauses.
func (s *system) pairNetwork(variables []int32, m *model.Model, hard []*term) *network {
	n, unaffordable := new(network), s.margin.Add(model.NewInt(1)).Lsh(2)
	add := func(a, b literal, weight, ofOpposites model.Int) {
		n.addArc(int32(a), int32(b.Negated()), weight, ofOpposites)
		n.addArc(int32(b), int32(a.Negated()), weight, ofOpposites)
		unaffordable = unaffordable.Add(weight).Add(ofOpposites)
	}
	for k, pair := range m.Pairs {
		weight := m.Couplings.At(k)
		add(positive(variables[pair.I]), model.NewLiteral(int(variables[pair.J]), weight.Sign() > 0), weight.Abs(), weight.Abs())
	}
	for place, field := range spinFields(m) {
		if field.Sign() != 0 {
			add(s.truth(), model.NewLiteral(int(variables[place]), field.Sign() > 0), field.Abs(), model.Int{})
		}
	}
	weight := unaffordable
	for _, t := range hard {
		add(t.literals[0], append(slices.Clip(t.literals), s.truth())[1], weight, model.Int{})
	}
	return n
}

// pairsAbove returns those whose two arcs together have more than so much room left.
func (n *network) pairsAbove(least model.Int) (pairs [][2]literal) {
	for first := 0; first < len(n.heads); first += arcsPerPair {
		for arc := first; arc < first+2; arc++ {
			if n.rooms[arc].Add(n.rooms[arc+2]).Cmp(least) > 0 {
				pairs = append(pairs, [2]literal{literal(n.heads[arc^1]), literal(n.heads[arc]).Negated()})
			}
		}
	}
	return pairs
}
