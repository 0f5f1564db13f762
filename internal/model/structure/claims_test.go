package structure

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure/structuretest"
)

// requireWellFormed checks what the types' comments promise to samplers and closure.
func requireWellFormed(t *testing.T, m *model.Model, s *Structure) {
	t.Helper()
	taken := map[int]bool{}
	take := func(v int) {
		require.False(t, taken[v], "variable %d is in two places", v)
		taken[v] = true
	}
	for _, g := range s.All() {
		require.True(t, slices.IsSorted(g.Members))
		require.True(t, 0 <= g.Low && g.Low <= g.High && g.High <= len(g.Members), "%+v", g)
	}
	groups := slices.Clone(s.Groups)
	for _, table := range s.Tables {
		requireCells(t, m, table)
		groups = append(groups, table.Rows...)
	}
	for _, g := range groups {
		for _, member := range g.Members {
			take(member.Variable())
		}
	}
	for i, gate := range s.Gates {
		take(int(gate.Output))
		require.False(t, slices.ContainsFunc(s.Gates[i:], func(later Gate) bool { return slices.Contains(gate.Inputs[:], later.Output) }))
	}
}

func variablesOf(g Group) (variables []int32) {
	for _, member := range g.Members {
		variables = append(variables, int32(member.Variable()))
	}
	return variables
}

func requireCells(t *testing.T, m *model.Model, table Table) {
	t.Helper()
	places, rows, columns := map[int32][2]int{}, make([][]int32, len(table.Rows)), make([][]int32, len(table.Columns))
	for r, row := range table.Cells {
		require.Equal(t, [2]int{table.Rows[0].Low, 1}, [2]int{table.Rows[r].Low, table.Rows[r].High})
		for c, v := range row {
			if v != Missing {
				places[v], rows[r], columns[c] = [2]int{r, c}, append(rows[r], v), append(columns[c], v)
			}
		}
		require.ElementsMatch(t, variablesOf(table.Rows[r]), rows[r])
	}
	for c, column := range table.Columns {
		require.ElementsMatch(t, variablesOf(column), columns[c])
	}
	for _, pair := range m.Pairs {
		a, inside := places[pair.I]
		if b, both := places[pair.J]; inside && both && table.Chain != NoChain && a[0] != b[0] && a[1] != b[1] {
			apart := max(a[0]-b[0], b[0]-a[0])
			require.True(t, apart == 1 || table.Chain == ClosedChain && apart == len(rows)-1, "rows %d and %d of a chain are coupled", a[0], b[0])
		}
	}
}

func TestWhateverIsFoundIsWellFormed(t *testing.T) {
	tables := 0
	for seed := range uint64(3) {
		random := rand.New(rand.NewPCG(seed, 9))
		all := examples(random)
		for _, name := range slices.Sorted(maps.Keys(all)) {
			p := all[name].puzzle
			for range random.IntN(4) { // counts that cross the structure
				p.Counts = append(p.Counts, structuretest.Count{Members: random.Perm(p.Variables)[:2+random.IntN(5)], Low: random.IntN(2), High: 1})
			}
			p = p.Shuffled(random)
			stated, penalised := p.Stated(t), p.Penalised(50+random.IntN(200)).Stated(t)
			found := FromConstraints(stated)
			requireWellFormed(t, stated, found)
			requireWellFormed(t, penalised, Recognise(penalised))
			tables += len(found.Tables)
		}
		reduced := structuretest.Reduced(random, 10, 30, 200).Shuffled(random).Stated(t)
		requireWellFormed(t, reduced, Recognise(reduced))
	}
	require.Greater(t, tables, 10)
}

func TestStatedGateGivesTheOutputOfEveryBestState(t *testing.T) {
	gates := 0
	for seed := range uint64(3000) {
		m := modeltest.Mixed(t, rand.New(rand.NewPCG(seed, 10)), model.Binary, 3, model.LinearTerms|model.ConstraintTerms, modeltest.Whole(3))
		found := FromConstraints(m)
		lowest, _ := modeltest.GroundStates(m)
		for _, g := range found.Gates {
			gates++
			for index := range 1 << 3 {
				if s := modeltest.State(index, 3); m.Energy(s) == lowest && !m.Infeasible(lowest) {
					require.EqualValues(t, g.Table>>(s.Bit(int(g.Inputs[0]))+2*s.Bit(int(g.Inputs[1])))&1, s.Bit(int(g.Output)), "seed %d", seed)
				}
			}
		}
	}
	require.Greater(t, gates, 10)
}

func TestLongProductIsNoGate(t *testing.T) {
	const n = 50_000 // a search of the product for each of its variables would not end
	product := model.Summand{Coefficient: model.NewDecimal(1)}
	for v := range n {
		product.Literals = append(product.Literals, model.NewLiteral(v, true))
	}
	var b model.Builder
	require.NoError(t, b.AddConstraint(model.Condition{Summands: []model.Summand{product}, Low: new(model.NewDecimal(1))}))
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	require.True(t, FromConstraints(m).Empty())
}

func TestGatesInACycleOrTooDeepAreLeftOut(t *testing.T) {
	gates := []Gate{{Output: 20, Inputs: [2]int32{0, 21}}, {Output: 21, Inputs: [2]int32{0, 20}}}
	for output := int32(deepestGate + 2); output > 1; output-- {
		gates = append(gates, Gate{Output: output, Inputs: [2]int32{0, output - 1}})
	}
	var outputs []int32
	for _, gate := range inOrder(gates, 22) {
		outputs = append(outputs, gate.Output)
	}
	require.Equal(t, []int32{2, 3, 4, 5}, outputs)
}

func TestNegatedGroupAllowsTheSameStates(t *testing.T) {
	members := []model.Literal{model.NewLiteral(0, true), model.NewLiteral(1, false), model.NewLiteral(2, true), model.NewLiteral(3, true)}
	plain, negated := Group{Members: members, Low: 1, High: 2}, Group{Members: slices.Clone(members), Low: 1, High: 2}
	negated.Negate()
	allows := func(g Group, s model.State) bool { return g.Low <= g.Count(s) && g.Count(s) <= g.High }
	for index := range 1 << 4 {
		s := modeltest.State(index, 4)
		require.Equal(t, allows(plain, s), allows(negated, s))
	}
}

func TestQUBOHasTheModelsEnergiesOnAnyBits(t *testing.T) {
	const n = 6
	random := rand.New(rand.NewPCG(1, 11))
	for _, vartype := range []model.Vartype{model.Spin, model.Binary} {
		m := modeltest.Quadratic(t, random, vartype, n, 0.7, modeltest.Whole(9))
		inverted, origin := make([]bool, n), modeltest.State(random.IntN(1<<n), n)
		for v := range inverted {
			inverted[v] = origin.Bit(v) == 1
		}
		q := NewQUBO(m, inverted)
		for index := range 1 << n {
			s, energy := modeltest.State(index, n), m.Energy(origin).Float()
			bit := func(v int) float64 { return float64(s.Bit(v) ^ origin.Bit(v)) }
			for v := range n {
				energy += q.Linear[v] * bit(v)
				for other := range v {
					energy += q.Coupling(int32(v), int32(other)) * bit(v) * bit(other)
				}
			}
			require.Equal(t, m.Energy(s).Float(), energy)
		}
	}
}

func TestProbingARandomModelTakesAFewPasses(t *testing.T) {
	for _, density := range []float64{0.05, 1} {
		m := modeltest.Quadratic(t, rand.New(rand.NewPCG(1, 12)), model.Spin, 300, density, modeltest.Whole(1))
		f := &cliqueFinder{couplings: newCouplings(m), votes: make([]int32, m.Variables())}
		f.probe()
		require.Less(t, f.steps, 2*leastSteps+2*probePasses*len(m.Pairs))
	}
}
