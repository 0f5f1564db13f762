package exact

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/question"
)

// truth is the answer to a goal by brute force.
type truth struct {
	energies   map[string]model.Int // the lowest of each projection
	objectives []model.Int          // the lowest energy of each
	ceiling    model.Int
}

func bruteForce(m *model.Model, asked question.Asked) (t truth) {
	wanted := modeltest.Question{Tolerance: asked.Width, Lowest: asked.Lowest, Projection: asked.Projection}
	if asked.Lowest > 1 && asked.Width.Sign() > 0 {
		wanted.Lowest = 1 << m.Variables() << 1
	}
	t.energies = modeltest.Answer(m, wanted)
	for _, energy := range slices.SortedFunc(maps.Values(t.energies), model.Int.Cmp) {
		if last := len(t.objectives) - 1; last < 0 || energy.Sub(t.objectives[last]).Cmp(asked.Width) > 0 {
			t.objectives = append(t.objectives, energy)
		}
	}
	t.objectives = t.objectives[:min(len(t.objectives), max(asked.Lowest, 1))]
	limits := []model.Int{t.objectives[len(t.objectives)-1].Add(asked.Width), m.HighestLike(t.objectives[0])}
	if asked.Target != nil {
		limits = append(limits, *asked.Target)
	}
	t.ceiling = slices.MinFunc(limits, model.Int.Cmp)
	maps.DeleteFunc(t.energies, func(_ string, energy model.Int) bool { return energy.Cmp(t.ceiling) > 0 })
	return t
}

// anyQuestion draws a model of any terms, and a goal with several objectives or a projection.
func anyQuestion(t *testing.T, seed uint64) (models methodtest.Models, m *model.Model, asked question.Asked) {
	t.Helper()
	models = methodtest.NewModels(t, seed)
	n, vartype := 3+models.IntN(7), []model.Vartype{model.Spin, model.Binary}[models.IntN(2)]
	switch models.IntN(5) {
	case 0:
		m = modeltest.Mixed(t, models.Rand, vartype, n, model.Terms(1+models.IntN(int(modeltest.AllTerms))), modeltest.Whole(3))
	case 1: // thirds, as a file would round them
		thirds := func(random *rand.Rand) model.Decimal {
			return model.Decimal{Mantissa: model.NewInt([]int64{-666667, -333333, 333333, 666667, 1000000}[random.IntN(5)]), Exponent: -6}
		}
		m = modeltest.Mixed(t, models.Rand, vartype, n, model.Terms(1+models.IntN(int(modeltest.AllTerms))), thirds)
		asked.Width = model.NewInt(60)
	default:
		m = models.Any(n)
		asked.Width = models.Tolerance(m)
	}
	if models.IntN(2) == 0 {
		asked.Lowest = []int{2, 2, 3, 5, 40, 1000}[models.IntN(6)]
		if models.IntN(4) > 0 {
			m = m.WithWholeMargin()
		}
	} else {
		var shown []int32
		for _, v := range models.Perm(n)[:models.IntN(n)] {
			shown = append(shown, int32(v))
		}
		asked.Projection = model.NewProjection(n, shown)
		m = m.WithMargin(asked.Width)
	}
	if models.IntN(5) == 0 {
		asked.Target = new(m.Energy(modeltest.State(models.IntN(1<<n), n)).Sub(model.NewInt(models.Int64N(2))))
	}
	return models, m, asked
}

func (want truth) require(t *testing.T, m *model.Model, asked question.Asked, answer *Answer, where string) {
	t.Helper()
	var keys []string
	var energies []model.Int
	for state := range answer.States.States() {
		keys, energies = append(keys, asked.Projection.Append(nil, state).Bits(m.Variables())), append(energies, m.Energy(state))
		require.LessOrEqual(t, m.Energy(state).Cmp(want.ceiling), 0, where)
	}
	require.Equal(t, slices.Sorted(maps.Keys(want.energies)), slices.Sorted(slices.Values(keys)), where)
	require.NoError(t, answer.States.Check(m.Variables(), answer.Total), where)
	if len(keys) == 0 {
		require.Nil(t, answer.Best, where)
		return
	}
	require.Equal(t, answer.Energy, m.Energy(answer.Best), where)
	require.True(t, answer.Energy == want.objectives[0] || asked.Projection != nil && asked.Width.Sign() > 0, where)
	slices.SortFunc(energies, model.Int.Cmp)
	require.GreaterOrEqual(t, answer.Ceiling.Cmp(energies[len(energies)-1]), 0, where)
	for _, objective := range answer.Spectrum {
		end := objective.Energy
		if asked.Lowest > 1 {
			end = end.Add(asked.Width)
		}
		count := len(energies)
		require.Equal(t, []model.Int{energies[0], energies[0]}, []model.Int{objective.Energy, m.Energy(objective.State)}, where)
		energies = slices.DeleteFunc(energies, func(energy model.Int) bool { return energy.Cmp(end) <= 0 })
		require.Equal(t, int64(count-len(energies)), objective.Count.Int64(), where)
	}
	require.Empty(t, energies, where)
}

// Each method answers alone, in tiny tasks, with a bound that falls and a restore after every task.
func TestEveryMethodAnswersEveryQuestion(t *testing.T) {
	t.Parallel()
	tried := map[string]int{}
	for seed := range uint64(2000) {
		models, m, asked := anyQuestion(t, seed)
		want := bruteForce(m, asked)
		problem, err := problemOf(m, asked)
		require.NoError(t, err)
		anyBound := func() *model.Int {
			return boundNear(m, asked, modeltest.State(models.IntN(1<<m.Variables()), m.Variables()))
		}
		for _, row := range planners {
			only, err := row.plan(t.Context(), problem)
			if err != nil {
				continue
			}
			where := fmt.Sprintf("seed %d, %s", seed, only.Name())
			proof := proveInterrupted(t, &Prover{model: m, asked: asked, problem: problem, methods: []method.Method{only}}, models.Rand, anyBound)
			require.True(t, proof.Complete, "%s: %v", where, proof.Reasons)
			want.require(t, m, asked, proof.Answer(), where)
			tried[fmt.Sprint(only.Name(), asked.Lowest > 1)]++
		}
	}
	require.GreaterOrEqual(t, len(tried), 2*len(planners)-7,
		"two rows give clause learning, the bound by squares and the elimination of groups take other models, and Gaussian elimination one objective; the rest must meet both questions: %v", tried)
}

func TestCompareIsRightUnderEveryQuestion(t *testing.T) {
	t.Parallel()
	for seed := range uint64(500) {
		models, m, asked := anyQuestion(t, seed)
		want, n := bruteForce(m, asked), m.Variables()
		solution, err := Solve(t.Context(), m, asked, modeltest.State(0, n), DefaultLimits())
		require.NoError(t, err, "seed %d", seed)
		stored, wrong, missed := model.NewStateSet(n), 0, maps.Clone(want.energies)
		for _, index := range models.Perm(1 << n)[:models.IntN(1<<n)] {
			state := modeltest.State(index, n)
			if stored.Add(state); m.Energy(state).Cmp(want.ceiling) > 0 {
				wrong++
			} else {
				delete(missed, asked.Projection.Append(nil, state).Bits(n))
			}
		}
		c := solution.Compare(stored)
		require.Equal(t, []int{wrong, len(missed), len(missed)}, []int{len(c.Wrong), len(c.Missed), int(c.MissedCount.Int64())}, "seed %d", seed)
		require.True(t, solution.Compare(solution.Listed).Agrees(), "seed %d", seed)
	}
}
