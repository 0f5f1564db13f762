package diagram

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"fairenum/internal/model"
)

// Mean is what one variable does over a whole set.
type Mean struct {
	Share float64 // of the states in which it is set; correctly rounded up to 2^53 states
	Fixed bool    // it has one value in them all, which no rounding decides
}

// Means returns the mean of each variable over a set that is not empty.
func (u *Union) Means(variables int) []Mean {
	ones, sums := make([]int, variables), make([][2]magnitude, variables)
	for i := range u.Count {
		state := u.listed(i)
		for v := range ones {
			ones[v] += state.Bit(v)
		}
	}
	for v, count := range ones {
		sums[v] = [2]magnitude{magnitudeOf(u.Count - count), magnitudeOf(count)}
	}
	for _, d := range u.Diagrams {
		weighByValue(d, magnitudeOf(1), nil, sums)
	}
	means := make([]Mean, variables)
	for v, sum := range sums {
		means[v] = Mean{sum[1].over(sum[0].plus(sum[1])), sum[0].fraction == 0 || sum[1].fraction == 0}
	}
	return means
}

// Groups returns the variables that move together, the largest group first. In every state, a group's
// literals all hold or all fail, and both happen. A variable that moves alone is left out.
//
// Each state gets a random weight modulo a prime. Two literals that hold in different states then
// have different sums, except with a chance of at most the number of variables in 2^63.
func (u *Union) Groups(variables int) (groups [][]model.Literal) {
	random := rand.New(rand.NewPCG(1, 1))
	weights, sums := make([]residue, variables), make([][2]residue, variables)
	for v := range weights {
		weights[v] = residue(random.Uint64N(prime))
	}
	for i := range u.Count {
		state, weight := u.listed(i), residue(random.Uint64N(prime))
		for v := range sums {
			sum := &sums[v][state.Bit(v)]
			*sum = sum.plus(weight)
		}
	}
	for _, d := range u.Diagrams {
		weighByValue(d, 1, weights, sums)
	}
	places := map[residue]int{}
	for v, sum := range sums {
		if sum[0] == 0 || sum[1] == 0 {
			continue
		}
		if at, found := places[sum[0]]; found {
			groups[at] = append(groups[at], model.NewLiteral(v, false))
		} else if at, found := places[sum[1]]; found {
			groups[at] = append(groups[at], model.NewLiteral(v, true))
		} else {
			places[sum[1]], groups = len(groups), append(groups, []model.Literal{model.NewLiteral(v, true)})
		}
	}
	groups = slices.DeleteFunc(groups, func(group []model.Literal) bool { return len(group) == 1 })
	slices.SortStableFunc(groups, func(a, b []model.Literal) int { return cmp.Compare(len(b), len(a)) })
	return groups
}
