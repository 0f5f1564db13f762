package symmetry

import (
	"slices"

	"fairenum/internal/graph"
	"fairenum/internal/model"
)

// mergeSwaps replaces the swaps among each set of interchangeable variables by one swap and one cycle, which generate the same.
func mergeSwaps(generators []Generator, v *verifier) (merged []Generator) {
	var alike graph.ParityForest
	var swapped []int32
	for _, g := range generators {
		joined := false
		if len(g) == 2 && g[0].To.Variable() == int(g[1].From) && g[0].To.Value() == g[1].To.Value() { // a swap
			joined = alike.Join(g[0].From, g[1].From, !g[0].To.Value())
		}
		if joined {
			swapped = append(swapped, g[0].From, g[1].From)
		} else {
			merged = append(merged, g)
		}
	}
	slices.Sort(swapped)
	swapped = slices.Compact(swapped)
	sets := map[int32][]model.Literal{} // by the first variable: the literals that can take its place
	for _, variable := range swapped {
		first, opposite := alike.Root(variable)
		sets[first] = append(sets[first], model.NewLiteral(int(variable), !opposite))
	}
	for _, variable := range swapped {
		set := sets[variable]
		for _, length := range slices.Compact([]int{min(2, len(set)), len(set)}) {
			if length == 0 {
				continue
			}
			g := cycleOf(set[:length])
			if merged = append(merged, g); !v.keeps(g) {
				return generators
			}
		}
	}
	return merged
}

func cycleOf(literals []model.Literal) Generator {
	g := make(Generator, len(literals))
	for i, literal := range literals {
		g[i] = Mapping{int32(literal.Variable()), literals[(i+1)%len(literals)] ^ (literal&1 ^ 1)}
	}
	return g
}
