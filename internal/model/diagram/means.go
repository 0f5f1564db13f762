package diagram

import (
	"cmp"
	"iter"
	"math/big"
	"math/rand/v2"
	"slices"

	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

// Mean is what one variable does over a whole set.
type Mean struct {
	Share float64 // of the states in which it is set; correctly rounded up to 2^53 states
	Fixed bool    // it has one value in them all, which no rounding decides

	// Estimated says that both are those of uniform draws, so that only a variable that is not Fixed is certain to vary.
	Estimated bool
}

// Definitions are worked out for every state if that takes no more than so many, and otherwise for some draws.
var mostDefinedValues = tunable.Limit("defined-values", 1<<26)

const fewestDraws, mostDraws = 256, 10_000

// Means returns the mean of each variable over a set that is not empty. Only those of defined variables can be estimates.
func (u *Union) Means(variables int) []Mean {
	means := u.meansBeforeDefinitions(variables)
	if u.Definitions == nil {
		return means
	}
	states, whole := u.affordableStates(variables)
	ones, count := make([]int, len(u.Definitions)), 0
	for s := range states {
		for i := range ones {
			ones[i] += s.Bit(int(u.Definitions[i].Variable))
		}
		count++
	}
	for i, d := range u.Definitions {
		means[d.Variable] = Mean{float64(ones[i]) / float64(count), ones[i] == 0 || ones[i] == count, !whole}
	}
	return means
}

// affordableStates yields all states of a set with definitions, or else some draws that depend on the set alone.
func (u *Union) affordableStates(variables int) (states iter.Seq[model.State], whole bool) {
	affordable := mostDefinedValues / (len(u.Definitions) + variables/8 + 1)
	if u.Total().Cmp(big.NewInt(int64(max(affordable, fewestDraws)))) <= 0 {
		return u.States(), true
	}
	return u.Draws(variables, min(max(affordable, fewestDraws), mostDraws), rand.New(rand.NewPCG(1, 1))), false
}

func (u *Union) meansBeforeDefinitions(variables int) []Mean {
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
		means[v] = Mean{Share: sum[1].over(sum[0].plus(sum[1])), Fixed: sum[0].fraction == 0 || sum[1].fraction == 0}
	}
	return means
}

// Groups returns the variables that move together, the largest group first. In every state, a group's
// literals all hold or all fail, and both happen. A variable that moves alone is left out, and so is any that has a definition.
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
	for _, d := range u.Definitions {
		sums[d.Variable] = [2]residue{}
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
