package constrained

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure"
	"fairenum/internal/model/structure/structuretest"
)

func stated(m *model.Model) *walkers { return prepared(m, structure.FromConstraints(m)) }

func prepared(m *model.Model, s *structure.Structure) *walkers {
	return newWalkers(context.Background(), m, s, 0)
}

func wholeRange(p *walkers, moves Moves) sampler.Spec {
	molten, frozen := p.Range()
	return treated(sampler.Spec{Method: sampler.Annealing, Sweeps: 64, Hot: molten, Cold: frozen / 2, Swaps: true}, Treatment{Moves: moves})
}

func thermal(method sampler.Method, beta float64, moves Moves) sampler.Spec {
	return treated(sampler.Spec{Method: method, Sweeps: 48, Hot: beta / 2, Cold: beta, Plain: true, Swaps: true}, Treatment{Moves: moves})
}

func draw(t *testing.T, p *walkers, spec sampler.Spec, count int) sampler.Reads {
	t.Helper()
	reads, err := p.Draw(t.Context(), spec, 1, count)
	require.NoError(t, err)
	require.Equal(t, count, reads.Len())
	return reads
}

func eachState(m *model.Model) func(visit func(model.State)) {
	return func(visit func(model.State)) {
		for index := range 1 << m.Variables() {
			visit(modeltest.State(index, m.Variables()))
		}
	}
}

// requireBoltzmann checks the reads that are feasible against their weights at β, by χ² at the level 0.0001.
// States that are too rare for that are pooled in order.
func requireBoltzmann(t *testing.T, m *model.Model, reads sampler.Reads, beta float64, each func(func(model.State))) {
	t.Helper()
	hits, feasible := map[string]float64{}, 0.0
	for i := range reads.Len() {
		if !m.Infeasible(reads.Energy(i)) {
			hits[string(reads.State(i))]++
			feasible++
		}
	}
	require.Greater(t, feasible, float64(reads.Len())/20)
	var weights, seen []float64
	var total float64
	each(func(s model.State) {
		if energy := m.Energy(s); !m.Infeasible(energy) {
			weight := math.Exp(-beta * energy.Float())
			weights, seen, total = append(weights, weight), append(seen, hits[string(s)]), total+weight
		}
	})
	var chiSquared, cells, expected, observed float64
	for i, weight := range weights {
		if expected, observed = expected+feasible*weight/total, observed+seen[i]; expected >= 10 {
			chiSquared, cells = chiSquared+(observed-expected)*(observed-expected)/expected, cells+1
			expected, observed = 0, 0
		}
	}
	require.Greater(t, distuv.ChiSquared{K: cells}.Survival(chiSquared), 1e-4, "χ² is %.0f in %.0f cells", chiSquared, cells)
}

func TestPlainReadsAreThermalWithinEachStructure(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	random := rand.New(rand.NewPCG(1, 1))
	oneWay := structuretest.Tour(random, 6, 4, false)
	for i := range oneWay.Terms {
		oneWay.Terms[i].Weight += random.IntN(2)
	}
	for name, puzzle := range map[string]structuretest.Puzzle{
		"tour":           structuretest.Tour(random, 6, 5, false),
		"uneven tour":    oneWay,
		"tour from home": structuretest.Tour(random, 5, 5, true).Without(3, 11),
		"rectangle":      structuretest.Assignment(random, 3, 5),
		"no diagonal":    structuretest.Assignment(random, 3, 3).Without(0, 4, 8), // no exchange joins its two states
		"crystal":        structuretest.Crystal(random, 6, 2, 1),
		"bisection":      structuretest.Bisection(random, 10),
		"colouring":      structuretest.Colouring(random, 5, 3, 7),
	} {
		puzzle = puzzle.Shuffled(random)
		m := puzzle.Stated(t)
		for _, moves := range []Moves{Kept, Loose} {
			t.Run(name+" "+string(moves), func(t *testing.T) {
				spec := thermal(sampler.Annealing, 0.4, moves)
				spec.Hot, spec.Settings = spec.Cold, Settings{Treatment{Moves: moves, Penalty: 1}}
				requireBoltzmann(t, m, draw(t, stated(m), spec, 2500), spec.Cold, puzzle.EachSolution)
			})
		}
	}
}

func TestPlainReadsAreThermalWithEveryKindOfTerm(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	for seed := range uint64(12) {
		m := modeltest.Mixed(t, rand.New(rand.NewPCG(seed, 2)), []model.Vartype{model.Binary, model.Spin}[seed%2], 7, modeltest.AllTerms, modeltest.Whole(2))
		if lowest, _ := modeltest.GroundStates(m); !m.Infeasible(lowest) {
			spec := thermal([]sampler.Method{sampler.Annealing, sampler.Tempering}[seed/2%2], 0.2, Kept)
			spec.Hot, spec.Sweeps = 0.19, 48
			requireBoltzmann(t, m, draw(t, stated(m), spec, 1200), spec.Cold, eachState(m))
		}
	}
}

func TestRecognisedModelKeepsItsOwnWeightsOutsideTheStructure(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	for name, puzzle := range map[string]structuretest.Puzzle{
		"rectangle": structuretest.Grid(3, 4).Penalised(2, 3),
		"bisection": structuretest.Bisection(random, 12).Penalised(4),
	} {
		t.Run(name, func(t *testing.T) {
			m := puzzle.Shuffled(random).Spins(t, -1)
			found := structure.Recognise(m)
			require.False(t, found.Empty())
			spec := thermal(sampler.Tempering, 0.12, Loose)
			requireBoltzmann(t, m, draw(t, prepared(m, found), spec, 4000), spec.Cold, eachState(m))
		})
	}
}

func TestOutputsFollowTheirInputsWithoutBias(t *testing.T) {
	m := modeltest.Quadratic(t, rand.New(rand.NewPCG(1, 4)), model.Binary, 8, 0.6, modeltest.Whole(2))
	s := &structure.Structure{Gates: []structure.Gate{ // any gates will do, since they only suggest moves
		{Output: 4, Inputs: [2]int32{0, 1}, Table: 0b1000}, {Output: 5, Inputs: [2]int32{0, 4}, Table: 0b0110},
		{Output: 6, Inputs: [2]int32{4, 5}, Table: 0b1011}, {Output: 7, Inputs: [2]int32{1, 2}, Table: 0b1110},
	}}
	spec := thermal(sampler.Annealing, 0.5, Loose)
	spec.Hot = spec.Cold
	requireBoltzmann(t, m, draw(t, prepared(m, s), spec, 6000), spec.Cold, eachState(m))
}

func TestLoweredModelKeepsTheEnergiesOfFeasibleStates(t *testing.T) {
	lowerable := 0
	for seed := range uint64(300) {
		m := modeltest.Mixed(t, rand.New(rand.NewPCG(seed, 8)), model.Binary, 6, modeltest.AllTerms, modeltest.Whole(3))
		lowered := lower(m, func([]int32) float64 { return 1e6 })
		if lowered == nil {
			continue
		}
		lowerable++
		var feasible, infeasible []float64 // what the lowered model adds to the objective
		eachState(m)(func(s model.State) {
			added := lowered.Objective(lowered.Energy(s)).Float() - m.Energy(s).Float()*math.Pow10(m.Exponent)
			if m.Infeasible(m.Energy(s)) {
				infeasible = append(infeasible, added)
			} else {
				feasible = append(feasible, added)
			}
		})
		for _, added := range feasible {
			require.InDelta(t, feasible[0], added, 1e-6, "seed %d", seed)
		}
		if len(feasible) > 0 && len(infeasible) > 0 {
			require.Greater(t, slices.Min(infeasible), feasible[0]+1e5, "seed %d", seed)
		}
		for _, moves := range []Moves{"", Loose} {
			spec := thermal(sampler.Annealing, 0.01, moves)
			spec.Sweeps = 2
			reads := draw(t, stated(m), spec, 20)
			for i := range reads.Len() {
				require.Equal(t, m.Energy(reads.State(i)), reads.Energy(i))
			}
		}
	}
	require.Greater(t, lowerable, 50)
}

func TestQueensAreDrawnEqually(t *testing.T) {
	puzzle := structuretest.Queens(8)
	m := puzzle.Stated(t)
	p := stated(m)
	requireBoltzmann(t, m, draw(t, p, thermal(sampler.Annealing, 3, Kept), 3000), 0, puzzle.EachSolution)

	for _, moves := range []Moves{"", Kept} { // a quench is less fair, but must miss none
		reads, solutions := draw(t, p, wholeRange(p, moves), 2500), model.NewStateSet(m.Variables())
		for i := range reads.Len() {
			if !m.Infeasible(reads.Energy(i)) {
				solutions.Add(reads.State(i))
			}
		}
		require.Equal(t, 92, solutions.Len())
	}
}

func TestImpossibleStructureGivesStatesThatBreakFewest(t *testing.T) {
	m := structuretest.Assignment(rand.New(rand.NewPCG(1, 5)), 4, 4).Without(0, 1, 2, 4, 5, 6).Stated(t) // two rows have one column
	p := stated(m)
	require.False(t, p.canKeep())
	lowest, _ := modeltest.GroundStates(m)
	require.Contains(t, draw(t, p, wholeRange(p, Kept), 100).Energies, lowest)
}

func TestWeightsBeyondAnInt64(t *testing.T) {
	var b model.Builder
	condition := model.Condition{High: &model.Decimal{Mantissa: model.NewInt(5), Exponent: 30}}
	for v := range 10 {
		weight, err := model.ParseDecimal([]byte("100000000000000000000000000000" + string(rune('0'+v))))
		require.NoError(t, err)
		condition.Summands = append(condition.Summands, model.Summand{Literals: []model.Literal{model.NewLiteral(v, true)}, Coefficient: weight})
		require.NoError(t, b.AddTerm(v, v, model.NewDecimal(int64(-1-v%3))))
	}
	require.NoError(t, b.AddConstraint(condition))
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, 10)})
	require.NoError(t, err)
	lowest, _ := modeltest.GroundStates(m)
	p := stated(m)
	require.Contains(t, draw(t, p, wholeRange(p, Kept), 100).Energies, lowest)
}

func TestReadsDependOnTheSeedAlone(t *testing.T) {
	m := structuretest.Tour(rand.New(rand.NewPCG(1, 6)), 8, 50, false).Stated(t)
	p, listsOnly := stated(m), stated(m)
	listsOnly.matrix = nil
	for _, method := range []sampler.Method{sampler.Annealing, sampler.Tempering} {
		spec := wholeRange(p, Loose)
		if spec.Method = method; method == sampler.Tempering {
			spec.Yield = 4
		}
		require.Equal(t, draw(t, p, spec, 12), draw(t, listsOnly, spec, 12))
		other, err := p.Draw(t.Context(), spec, 2, 12)
		require.NoError(t, err)
		require.NotEqual(t, draw(t, p, spec, 12), other)
	}
}

// star has a hub that each other variable excludes, so that every exchange reads the whole model.
func star(t *testing.T, n int) *model.Model {
	t.Helper()
	var b model.Builder
	one := model.NewDecimal(1)
	for v := 1; v < n; v++ {
		require.NoError(t, b.AddTerm(v, v, one.Neg()))
		require.NoError(t, b.AddConstraint(model.Condition{High: &one, Summands: []model.Summand{
			{Literals: []model.Literal{model.NewLiteral(0, true)}, Coefficient: one}, {Literals: []model.Literal{model.NewLiteral(v, true)}, Coefficient: one},
		}}))
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	return m
}

func TestWalkerHaltsWithinASweepThatIsQuadratic(t *testing.T) {
	m := star(t, 6000)
	l := newLandscape(m, structure.FromConstraints(m))
	sweepWork := func(limit float64) float64 {
		w := newWalker(t.Context(), l, new(random), limit)
		w.start(weighing{loose: true})
		w.temperature = 1
		w.sweep(true)
		return w.effort.work()
	}
	require.Greater(t, sweepWork(math.Inf(1)), 4e6)
	require.Less(t, sweepWork(1e6), 2e6)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := New(ctx, sampler.Request{Model: m}, nil)
	require.ErrorIs(t, err, context.Canceled)
}

func TestWideConstraintCostsNoMoreThanItsLengthInASweep(t *testing.T) {
	const n = 2000
	var b model.Builder
	condition := model.Condition{Low: new(model.NewDecimal(3))}
	for v := range n {
		condition.Summands = append(condition.Summands, model.Summand{Literals: []model.Literal{model.NewLiteral(v, true)}, Coefficient: model.NewDecimal(1)})
	}
	condition.Summands[0].Coefficient = model.Decimal{Mantissa: model.NewInt(1).Lsh(80)}
	require.NoError(t, b.AddConstraint(condition))
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	p := stated(m)
	spec := wholeRange(p, Loose)
	require.Less(t, p.Work(spec), int64(200*n*spec.Sweeps))
}

func TestDrawStopsWithItsContext(t *testing.T) {
	p := stated(structuretest.Queens(5).Stated(t))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := p.Draw(ctx, wholeRange(p, Kept), 1, 1)
	require.ErrorIs(t, err, context.Canceled)
}
