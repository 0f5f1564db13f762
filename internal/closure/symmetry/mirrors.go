package symmetry

import (
	"slices"

	"fairenum/internal/graph"
	"fairenum/internal/model"
)

const (
	quadratic  = model.LinearTerms | model.CouplingTerms
	understood = quadratic | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms
)

// spinFields returns the field of a variable when the linear terms and couplings are written in spins,
// in the scale in which the couplings keep their weights.
func spinFields(m *model.Model) func(variable int) model.Int {
	if m.Vartype == model.Spin {
		return m.Linear.At
	}
	sums := make([][]int64, m.Planes())
	for plane := range sums {
		sum := make([]int64, m.Variables())
		for v, weight := range m.Linear[plane] {
			sum[v] = 2 * int64(weight)
		}
		for k, weight := range m.Couplings[plane] {
			sum[m.Pairs[k].I] += int64(weight)
			sum[m.Pairs[k].J] += int64(weight)
		}
		sums[plane] = sum
	}
	return func(variable int) (field model.Int) {
		for plane, sum := range sums {
			field = field.Add(model.PlaneValue(sum[variable], plane))
		}
		return field
	}
}

// Mirrors returns the connected components whose flip as a whole keeps each of their terms. It takes no search.
func Mirrors(m *model.Model) (mirrors [][]int32) {
	n, field := m.Variables(), spinFields(m)
	pinned := make([]bool, n) // in a term that the flip changes
	for v := range pinned {
		pinned[v] = field(v).Sign() != 0
	}
	for _, literal := range m.Literals {
		pinned[literal.Variable()] = true
	}
	if !slices.Contains(pinned, false) || !m.HasOnly(understood) {
		return nil
	}
	components := graph.NewForest(n)
	for _, pair := range m.Pairs {
		components.Join(pair.I, pair.J)
	}
	join := func(variables []int32, kept bool) {
		for _, v := range variables {
			components.Join(variables[0], v)
			pinned[v] = pinned[v] || !kept
		}
	}
	for k := range m.ProductEnds {
		join(m.Product(k), m.Vartype == model.Spin && len(m.Product(k))%2 == 0)
	}
	var variables []int32
	for c := range m.Constraints {
		variables = variables[:0]
		m.Constraints[c].EachVariable(func(v int) { variables = append(variables, int32(v)) })
		join(variables, keptByFlip(&m.Constraints[c]))
	}
	return slices.DeleteFunc(components.Blocks(n).Members(), func(component []int32) bool {
		return slices.ContainsFunc(component, func(v int32) bool { return pinned[v] })
	})
}

func keptByFlip(c *model.Constraint) bool {
	if c.Parity {
		return len(c.Monomials)%2 == 0
	}
	least, most := c.Range()
	return c.Linear() && c.Low.Add(c.High) == least.Add(most)
}

// ShownMirrors returns the mirrors whose flip changes a projection.
func ShownMirrors(mirrors [][]int32, shown model.Projection) [][]int32 {
	if shown == nil {
		return mirrors
	}
	return slices.DeleteFunc(slices.Clone(mirrors), func(mirror []int32) bool { return firstShown(mirror, shown) < 0 })
}

func firstShown(variables []int32, shown model.Projection) int {
	for _, v := range variables {
		if shown.Shows(int(v)) {
			return int(v)
		}
	}
	return -1
}

// mirrorIndex holds, by variable, the place of its mirror plus one, or 0.
type mirrorIndex struct {
	mirrors [][]int32
	of      []int32
}

func newMirrorIndex(mirrors [][]int32, n int) mirrorIndex {
	x := mirrorIndex{mirrors, make([]int32, n)}
	for i, mirror := range mirrors {
		for _, v := range mirror {
			x.of[v] = int32(i + 1)
		}
	}
	return x
}

// classify reports whether g maps each mirror onto a mirror, and whether it does no more than flip some.
func (x mirrorIndex) classify(g Generator) (keepsMirrors, onlyMirrors bool) {
	keepsMirrors, onlyMirrors = true, true
	counts := map[[2]int32]int{}
	for _, mapping := range g {
		from, to := x.of[mapping.From], x.of[mapping.To.Variable()]
		if (from == 0) != (to == 0) {
			return false, false
		} else if from != 0 {
			counts[[2]int32{from - 1, to - 1}]++
		}
		onlyMirrors = onlyMirrors && from != 0 && mapping.To.Variable() == int(mapping.From)
	}
	for pair, count := range counts {
		whole := count == len(x.mirrors[pair[0]]) && count == len(x.mirrors[pair[1]])
		keepsMirrors, onlyMirrors = keepsMirrors && (whole || pair[0] == pair[1]), onlyMirrors && whole
	}
	return keepsMirrors, onlyMirrors
}
