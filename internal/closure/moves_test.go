package closure_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/closure"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func mixed(t *testing.T, seed uint64, n int) (*model.Model, *rand.Rand) {
	t.Helper()
	random, weight := rand.New(rand.NewPCG(seed, 2)), modeltest.Whole(1)
	if seed%7 == 0 {
		weight = modeltest.Real
	}
	return modeltest.Mixed(t, random, []model.Vartype{model.Spin, model.Binary}[seed%2], n, model.Terms(1+seed/2%63), weight), random
}

func closeFully(t *testing.T, nb *closure.Neighbourhood, set *model.StateSet, lowest, ceiling model.Int) *closure.Closure {
	t.Helper()
	c := nb.NewClosure(set, lowest, ceiling)
	closed, err := c.Close(t.Context(), 1<<20)
	require.NoError(t, err)
	require.Zero(t, closed)
	return c
}

func flipped(s model.State, variables ...int) model.State {
	s = slices.Clone(s)
	for _, v := range slices.Compact(variables) {
		s.Flip(v)
	}
	return s
}

func TestEveryKindOfTermIsClosedUnderTwoFlipsAndItsSymmetries(t *testing.T) {
	const n = 8
	for seed := range uint64(504) {
		m, _ := mixed(t, seed, n)
		lowest, ground := modeltest.GroundStates(m)
		ceiling := model.Lower(lowest.Add(model.NewInt(int64(seed/126%2))), m.HighestLike(lowest))
		nb, set := closure.NewNeighbourhood(m, nil, model.Int{}), setOf(t, ground[0])
		clusters := closeFully(t, nb, set, lowest, ceiling).Clusters()
		require.LessOrEqual(t, 1<<nb.Log2Degeneracy(set.At(0)), len(ground), "seed %d", seed)
		sizes := make([]int, set.Len())
		for number, cluster := range clusters {
			sizes[cluster]++
			s, free := set.At(number), []int32(nil)
			for pair := range n * n {
				near := flipped(s, pair/n, pair%n)
				place, found := set.Find(near)
				if found != (m.Energy(near).Cmp(ceiling) <= 0) || found && clusters[place] != cluster {
					t.Fatalf("seed %d: from %s to %s", seed, s.Bits(n), near.Bits(n))
				}
				if pair/n == pair%n && m.Energy(near) == m.Energy(s) {
					free = append(free, int32(pair/n))
				}
			}
			require.Equal(t, free, nb.FreeVariables(s), "seed %d", seed)
		}
		require.False(t, slices.ContainsFunc(sizes, func(size int) bool { return size%int(nb.Symmetry()) != 0 }), "seed %d", seed)

		level := model.NewStateSet(n)
		for index := range 1 << n {
			if s := modeltest.State(index, n); m.Energy(s).Cmp(ceiling) <= 0 {
				level.Add(s)
			}
		}
		classes, err := nb.Classes(t.Context(), level)
		require.NoError(t, err)
		reached := map[int32]bool{}
		for number, class := range classes.Of {
			_, found := set.Find(level.At(number))
			if before, seen := reached[class]; seen && before != found {
				t.Fatalf("seed %d: closure has only part of a class", seed)
			}
			reached[class] = found
		}
	}
}

func TestProjectedClosureStaysWithinTheAnswerAndFindsNearlyAllNeighbours(t *testing.T) {
	const n = 9
	neighbours, missed := 0, 0
	for seed := range uint64(504) {
		m, random := mixed(t, seed, n)
		var variables []int32
		for _, v := range random.Perm(n)[:1+random.IntN(n-1)] {
			variables = append(variables, int32(v))
		}
		shown := model.NewProjection(n, variables)
		answer := modeltest.Answer(m, modeltest.Question{Projection: shown})
		lowest, ground := modeltest.GroundStates(m)
		nb, set := closure.NewNeighbourhood(m, shown, model.Int{}), model.NewProjectedSet(n, shown)
		set.Add(setOf(t, ground[0]).At(0))
		clusters := closeFully(t, nb, set, lowest, lowest).Clusters()
		require.LessOrEqual(t, 1<<nb.Log2Degeneracy(set.At(0)), set.Len(), "seed %d", seed)
		require.Equal(t, set.Len(), int(nb.Symmetry())*int(slices.Max(clusters)+1), "only mirrors join projections, seed %d", seed)
		for number := range set.Len() {
			require.Equal(t, lowest, m.Energy(set.At(number)))
			for _, v := range variables {
				near := flipped(set.At(number), int(v))
				if _, belongs := answer[shown.Append(nil, near).Bits(n)]; belongs {
					neighbours++
					if _, found := set.Find(near); !found {
						missed++
					}
				}
			}
		}
	}
	require.Greater(t, neighbours, 5000)
	require.Less(t, missed, neighbours/100)
}

func formula(t *testing.T, n int, clauses [][]int) *model.Model {
	t.Helper()
	var b model.Builder
	for _, clause := range clauses {
		var literals []model.Literal
		for _, signed := range clause {
			literals = append(literals, model.NewLiteral(max(signed, -signed)-1, signed > 0))
		}
		require.NoError(t, b.AddClause(literals, model.NewDecimal(1)))
	}
	m, err := b.Build(model.Shape{Kind: model.CNF, Vartype: model.Binary, Labels: model.IndexLabels(1, n)})
	require.NoError(t, err)
	return m
}

func TestRepairReachesProjectionsThatFewStatesHave(t *testing.T) {
	const n = 21
	var fan, chain, choice [][]int
	for v := 2; v <= n; v++ {
		fan, chain = append(fan, []int{1, v}), append(chain, []int{v - 1, -v}, []int{1 - v, v})
	}
	chain = append(chain, []int{1, -n, 5}) // so that no flip of the whole is a symmetry
	for v := 1; v <= 10; v++ {             // exactly one of ten; helper 10 + v says that it comes before v
		choice = append(choice, []int{10 + v, -v, 11 + v}, []int{-10 - v, 11 + v}, []int{-v, -10 - v}, []int{v, 10 + v, -11 - v})
	}
	for name, c := range map[string]struct {
		clauses [][]int
		shown   []int32
		start   []int
		want    int
	}{
		"fan":    {fan, []int32{0}, []int{0}, 2},
		"chain":  {chain, []int32{0}, nil, 2},
		"choice": {append(choice, []int{-11}, []int{21}), []int32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, []int{9, 20}, 10},
	} {
		shown := model.NewProjection(n, c.shown)
		set := model.NewProjectedSet(n, shown)
		set.Add(flipped(model.NewState(n), c.start...))
		closeFully(t, closure.NewNeighbourhood(formula(t, n, c.clauses), shown, model.Int{}), set, model.Int{}, model.Int{})
		require.Equal(t, c.want, set.Len(), name)
	}
}

func TestExchangeWithinALongCardinality(t *testing.T) {
	const n = 3000
	var b model.Builder
	all := make([]int, n)
	for v := range all {
		all[v] = v
		require.NoError(t, b.AddTerm(v, v, model.NewDecimal(int64(1+v))))
	}
	require.NoError(t, b.AddTerm(0, n-1, model.NewDecimal(2-n))) // so that the last is as good a second as the next
	modeltest.Choose(t, &b, "two", 2, all...)
	set := model.NewStateSet(n)
	set.Add(flipped(model.NewState(n), 0, n-1))
	closeFully(t, closure.NewNeighbourhood(build(t, &b, n), nil, model.Int{}), set, model.NewInt(3), model.NewInt(3))
	require.Equal(t, 2, set.Len())
}

func TestConstraintWithLongNumbersFreesNoVariable(t *testing.T) {
	var b model.Builder
	huge := model.Decimal{Mantissa: model.NewInt(1), Exponent: 30}
	condition := model.Condition{High: &huge}
	for v, coefficient := range []model.Decimal{huge, model.NewDecimal(1), model.NewDecimal(1)} {
		condition.Summands = append(condition.Summands, model.Summand{Literals: []model.Literal{model.NewLiteral(v, true)}, Coefficient: coefficient})
	}
	require.NoError(t, b.AddConstraint(condition))
	nb, set := closure.NewNeighbourhood(build(t, &b, 3), nil, model.Int{}), setOf(t, "100")
	require.Zero(t, nb.Log2Degeneracy(set.At(0)))
	closeFully(t, nb, set, model.Int{}, model.Int{})
	classes, err := nb.Classes(t.Context(), set)
	require.NoError(t, err)
	require.Equal(t, []int{5, 4}, []int{set.Len(), classes.Count})
}

// A run that is restored after a crash closes its stored states anew, and must go on as if nothing had happened.
func TestNewClosureGoesOnLikeTheOneThatItReplaces(t *testing.T) {
	const n = 8
	for seed := range uint64(252) {
		m, _ := mixed(t, seed, n)
		var shown model.Projection
		if seed%3 == 0 {
			shown = model.NewProjection(n, []int32{0, 2, 3, 5, 6})
		}
		lowest, ground := modeltest.GroundStates(m)
		nb, set := closure.NewNeighbourhood(m, shown, model.Int{}), model.NewProjectedSet(n, shown)
		steady := nb.NewClosure(set, lowest, lowest)
		for step := range 6 {
			set.Add(setOf(t, ground[step*len(ground)/6]).At(0))
			stored, limit := set.Clone(), set.Len()+step*step
			restored := nb.NewClosure(stored, lowest, lowest)
			want, _ := steady.Close(t.Context(), limit)
			got, _ := restored.Close(t.Context(), limit)
			require.Equal(t, want, got, "seed %d", seed)
			require.Equal(t, set, stored, "seed %d", seed)
			require.Equal(t, steady.Clusters(), restored.Clusters(), "seed %d", seed)
		}
	}
}
