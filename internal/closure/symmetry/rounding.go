package symmetry

import (
	"cmp"
	"slices"

	"fairenum/internal/model"
)

const (
	// A narrower gap is this many times smaller than the last.
	gapShrink = 8

	// sumError bounds the relative error of a sum of weights in floating point.
	sumError = 1e-9

	// roundedCoefficient has as many digits as a rounded float.
	roundedCoefficient = 1e14
)

// evenOut makes equal the weights of a form whose sizes lie within a gap of each other, or of zero. The gap is
// the widest that rounding can have opened. It reports whether any weight moved, and whether they moved by no
// more in all than rounding explains. With narrow, the gap shrinks until they do.
func (f *form) evenOut(rounding model.Int, narrow bool) (moved, explained bool) {
	if rounding.Sign() == 0 {
		return false, true
	}
	var weights []*model.Int
	f.each(func(_ int, t *term) {
		if !t.hard {
			weights = append(weights, &t.weight)
		}
	})
	width := rounding.Lsh(longestExpanded + 1) // each of two weights that were meant to be equal may be off by all the rounding
	slices.SortFunc(weights, func(a, b *model.Int) int { return a.Abs().Cmp(b.Abs()) })
	evened := make([]model.Int, len(weights))
	var distance model.Int
	for gap := width.Float(); ; gap /= gapShrink {
		if distance = medians(evened, weights, gap); !narrow || distance.Cmp(width) <= 0 {
			break
		}
	}
	for i, weight := range weights {
		*weight = evened[i].Mul(model.NewInt(int64(weight.Sign())))
	}
	return distance.Sign() > 0, distance.Cmp(width) <= 0
}

// medians splits the sizes of sorted weights wherever two are more than the gap apart. It gives each the
// median of its run, or zero if the run begins there, and returns how far that moves them in all.
func medians(to []model.Int, weights []*model.Int, gap float64) (distance model.Int) {
	for first, end := 0, 0; first < len(weights); first = end {
		for end++; end < len(weights) && weights[end].Abs().Sub(weights[end-1].Abs()).Float() <= gap; {
			end++
		}
		median := weights[(first+end)/2].Abs()
		if weights[first].Abs().Float() <= gap {
			median = model.Int{}
		}
		for i := first; i < end; i++ {
			to[i], distance = median, distance.Add(weights[i].Abs().Sub(median).Abs())
		}
	}
	return distance
}

// sizeColours gives the same colour to any two sizes within the gap of each other.
func sizeColours(sizes []float64, gap float64) []uint64 {
	order, colours := make([]int, len(sizes)), make([]uint64, len(sizes))
	for v := range order {
		order[v] = v
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(sizes[a], sizes[b]) })
	for i := 1; i < len(order); i++ {
		v, smaller := order[i], order[i-1]
		if colours[v] = colours[smaller]; sizes[v]-sizes[smaller] > gap+float64(sumError*sizes[v]) {
			colours[v] = mix(colours[v] + 1)
		}
	}
	return colours
}

// hasRoundedConstraint reports whether a constraint has numbers so long that they may be rounded floats.
// Whether a state keeps it is decided exactly, so they are never evened out.
func hasRoundedConstraint(m *model.Model) bool {
	return slices.ContainsFunc(m.Constraints, func(c model.Constraint) bool {
		return slices.ContainsFunc(c.Monomials, func(monomial model.Monomial) bool { return monomial.Weight.Abs().Float() >= roundedCoefficient })
	})
}
