package structure

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure/structuretest"
)

// outline describes a structure in a way that does not depend on the order of variables, or on which side of a table has the rows.
func outline(s *Structure) string {
	side := func(groups []Group) string {
		bounds := map[string]int{}
		for _, g := range groups {
			bounds[fmt.Sprintf("%d-%d", g.Low, g.High)]++
		}
		return strings.TrimPrefix(fmt.Sprint(bounds), "map")
	}
	text := side(s.Groups)
	for _, t := range s.Tables {
		text += fmt.Sprint(slices.Sorted(slices.Values([]string{side(t.Rows), side(t.Columns)})), t.Chain)
	}
	return text
}

type example struct {
	puzzle  structuretest.Puzzle
	outline string
}

func examples(random *rand.Rand) map[string]example {
	return map[string]example{
		"tour":           {structuretest.Tour(random, 9, 40, false), "[][[1-1:9] [1-1:9]] 2"},
		"tour from home": {structuretest.Tour(random, 7, 40, true), "[][[1-1:7] [1-1:7]] 1"},
		"assignment":     {structuretest.Assignment(random, 9, 9), "[][[1-1:9] [1-1:9]] 0"},
		"rectangle":      {structuretest.Assignment(random, 5, 9), "[][[0-1:9] [1-1:5]] 0"},
		"missing cells":  {structuretest.Assignment(random, 8, 8).Without(random.Perm(64)[:8]...), "[][[1-1:8] [1-1:8]] 0"},
		"crystal":        {structuretest.Crystal(random, 12, 3, 4, 5), "[][[1-1:12] [3-3:1 4-4:1 5-5:1]] 0"},
		"vacancies":      {structuretest.Crystal(random, 12, 3, 4), "[][[0-1:12] [3-3:1 4-4:1]] 0"},
		"one species":    {structuretest.Crystal(random, 20, 7), "[7-7:1]"},
		"bisection":      {structuretest.Bisection(random, 40), "[20-20:1]"},
		"colouring":      {structuretest.Colouring(random, 12, 3, 30), "[1-1:12]"},
	}
}

func TestStatedStructureIsFoundInAnyOrder(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 1))
		all := examples(random)
		all["queens"] = example{structuretest.Queens(8), "[][[1-1:8] [1-1:8]] 0"}
		for name, e := range all {
			assert.Equal(t, e.outline, outline(FromConstraints(e.puzzle.Shuffled(random).Stated(t))), "%s, seed %d", name, seed)
		}
	}
}

func TestPenalisedStructureIsRecognisedInAnyForm(t *testing.T) {
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 2))
		for name, e := range examples(random) {
			for _, penalties := range [][]int{{200}, {200, 310, 1500}} {
				free := e.puzzle.Shuffled(random).Penalised(penalties...)
				for form, m := range []*model.Model{free.Stated(t), free.Spins(t, 1), free.Spins(t, -1)} {
					want := e.outline
					if name == "one species" && form == 2 { // seven set bits are thirteen spins that are up
						want = "[13-13:1]"
					}
					assert.Equal(t, want, outline(Recognise(m)), "%s, seed %d, penalties %d, form %d", name, seed, penalties, form)
				}
			}
		}
	}
}

func TestWeakPenaltyIsRecognisedAndItsBreachSeen(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 3))
		for _, p := range []structuretest.Puzzle{structuretest.Tour(random, 6, 90, false), structuretest.Bisection(random, 16)} {
			p = p.Shuffled(random)
			s := Recognise(p.Penalised(7).Stated(t))
			assert.NotNil(t, s.Broken(model.NewState(p.Variables)), "seed %d: %s", seed, outline(s))
			p.EachSolution(func(solution model.State) { require.Nil(t, s.Broken(solution)) })
		}
	}
}

func TestPenaltyOfTheObjectivesOwnSizeIsRecognised(t *testing.T) {
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 8))
		for _, n := range []int{7, 10} {
			for _, penalty := range []int{12, 20, 30, 70} {
				for chain, p := range map[Chain]structuretest.Puzzle{ClosedChain: structuretest.Tour(random, n, 60, false), NoChain: structuretest.Assignment(random, n, n)} {
					found := Recognise(p.Shuffled(random).Penalised(penalty).Stated(t))
					assert.Equal(t, fmt.Sprintf("[][[1-1:%d] [1-1:%[1]d]] %d", n, chain), outline(found), "size %d, penalty %d, chain %d", n, penalty, chain)
				}
			}
		}
	}
}

func TestOrdinaryModelsHaveNoStructure(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 4))
		for _, n := range []int{12, 25, 70} {
			models := modeltest.Assorted(t, random, n)
			var squared []modeltest.Term // the square of a sum, as in a knapsack or a partition of numbers
			sizes := random.Perm(3 * n)
			for i := range n {
				for j := range i {
					squared = append(squared, modeltest.Term{I: i, J: j, Weight: fmt.Sprint((1 + sizes[i]) * (1 + sizes[j]))})
				}
			}
			models["partition"] = modeltest.Build(t, model.Spin, n, squared...)
			for name, m := range models {
				assert.True(t, Recognise(m).Empty(), "%s of %d, seed %d: %s", name, n, seed, outline(Recognise(m)))
			}
		}
	}
}

func TestFeasibleStatesKeepTheStatedStructure(t *testing.T) {
	groups := 0
	for seed := range uint64(200) {
		m := modeltest.Mixed(t, rand.New(rand.NewPCG(seed, 5)), model.Binary, 7, model.ConstraintTerms, modeltest.Whole(1))
		for _, g := range FromConstraints(m).All() {
			groups++
			for index := range 1 << 7 {
				s := modeltest.State(index, 7)
				broken := slices.ContainsFunc(g.Constraints, func(c int) bool { return !m.Constraints[c].Holds(s) })
				require.Equal(t, broken, g.Count(s) < g.Low || g.Count(s) > g.High, "seed %d", seed)
			}
		}
	}
	require.Greater(t, groups, 50)
}

func TestTwoInequalitiesMakeOneGroup(t *testing.T) {
	members := []int{0, 1, 2, 3}
	m := structuretest.Puzzle{Variables: 4, Counts: []structuretest.Count{{Members: members, Low: 2, High: 4}, {Members: members, High: 2}}}.Stated(t)
	require.Equal(t, "[2-2:1]", outline(FromConstraints(m)))
}

func TestHelpersForProductsAreRecognised(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 6))
		p := structuretest.Reduced(random, 10, 30, 200).Shuffled(random)
		require.Len(t, Recognise(p.Stated(t)).Gates, p.Variables-10)
		require.Len(t, Recognise(p.Spins(t, 1)).Gates, p.Variables-10)
	}
}

func TestStatedProductIsAGate(t *testing.T) {
	var b model.Builder
	for _, row := range [][4]int64{{-1, 0, 1, 0}, {0, -1, 1, 0}, {1, 1, -1, 1}} { // z ≤ x, z ≤ y and x + y − z ≤ 1
		condition := model.Condition{High: new(model.NewDecimal(row[3]))}
		for v, weight := range row[:3] {
			condition.Summands = append(condition.Summands, model.Summand{Literals: []model.Literal{model.NewLiteral(v, true)}, Coefficient: model.NewDecimal(weight)})
		}
		require.NoError(t, b.AddConstraint(condition))
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, 3)})
	require.NoError(t, err)
	require.Equal(t, []Gate{{Output: 2, Inputs: [2]int32{0, 1}, Table: productTable}}, FromConstraints(m).Gates)
}

// BenchmarkRecogniseNothing is the cost of the search to a model that has no structure.
func BenchmarkRecogniseNothing(b *testing.B) {
	for name, density := range map[string]float64{"sparse": 0.005, "dense": 1} {
		m := modeltest.Quadratic(b, rand.New(rand.NewPCG(1, 7)), model.Spin, 1000, density, modeltest.Whole(1))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Recognise(m)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(m.Pairs)), "ns/coupling")
		})
	}
}
