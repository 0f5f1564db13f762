package exact

import (
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/question"
)

func exactByDefinition(m *model.Model, tolerance model.Int) (optimum model.Int, wanted *model.StateSet) {
	n := m.Variables()
	states, energies := make([]model.State, 1<<n), make([]model.Int, 1<<n)
	for number := range states {
		states[number] = model.NewState(n)
		for v := range n {
			if number>>v&1 == 1 {
				states[number].Flip(v)
			}
		}
		if energies[number] = m.Energy(states[number]); number == 0 || energies[number].Cmp(optimum) < 0 {
			optimum = energies[number]
		}
	}
	wanted = model.NewStateSet(n)
	for number, state := range states {
		if energies[number].Sub(optimum).Cmp(tolerance) <= 0 && energies[number].Cmp(m.HighestLike(optimum)) <= 0 {
			wanted.Add(state)
		}
	}
	return optimum, wanted
}

func TestSolveAgreesWithTheDefinition(t *testing.T) {
	t.Parallel()
	for seed := range uint64(1500) {
		models := methodtest.NewModels(t, seed)
		m, limits := models.Any(int(seed%11)), DefaultLimits()
		tolerance := models.Tolerance(m)
		if models.IntN(3) == 0 {
			limits.States = models.IntN(4)
		}
		optimum, wanted := exactByDefinition(m, tolerance)
		solution, err := Solve(t.Context(), m, question.Asked{Window: question.Window{Width: tolerance}}, nil, limits)
		require.NoError(t, err, "seed %d", seed)
		require.Equal(t, optimum, solution.Energy, "seed %d", seed)
		require.Equal(t, int64(wanted.Len()), solution.Total.Int64(), "seed %d", seed)
		require.Equal(t, min(wanted.Len(), limits.States), solution.Listed.Len(), "seed %d", seed)
		require.Empty(t, solution.Compare(wanted).Missed, "seed %d", seed)
	}
}

// Each method proves the model alone, in tiny tasks, with a bound that falls and a restore after every task.
func TestInterruptedProofAgreesWithTheDefinition(t *testing.T) {
	t.Parallel()
	tried := map[string]int{}
	for seed := range uint64(2500) {
		models := methodtest.NewModels(t, seed)
		m := models.Any(int(seed % 10))
		asked := question.Asked{Window: question.Window{Width: models.Tolerance(m)}}
		optimum, wanted := exactByDefinition(m, asked.Width)
		anyEnergy := func() *model.Int { return new(m.Energy(modeltest.State(models.IntN(1<<m.Variables()), m.Variables()))) }
		if models.IntN(5) == 0 {
			asked.Target = new(anyEnergy().Sub(model.NewInt(models.Int64N(2))))
		}
		var lines []string
		for i := range wanted.Len() {
			if asked.Target == nil || m.Energy(wanted.At(i)).Cmp(*asked.Target) <= 0 {
				lines = append(lines, wanted.At(i).Bits(m.Variables()))
			}
		}
		slices.Sort(lines)
		problem, err := method.NewProblem(m, asked.Width)
		require.NoError(t, err)
		for number, row := range planners {
			only, err := row.plan(t.Context(), problem)
			if err != nil {
				continue
			}
			proof := proveInterrupted(t, &Prover{model: m, asked: asked, problem: problem, methods: []method.Method{only}}, models.Rand, anyEnergy)
			require.True(t, proof.Complete, "seed %d: %v", seed, proof.Reasons)
			answer := proof.Answer()
			var found []string
			for state := range answer.States.States() {
				found = append(found, state.Bits(m.Variables()))
			}
			require.Equal(t, lines, slices.Sorted(slices.Values(found)), "seed %d, %s", seed, answer.Method)
			require.True(t, answer.Best == nil && lines == nil || answer.Energy == optimum, "seed %d, %s", seed, answer.Method)
			require.True(t, !proof.Infeasible() || m.Infeasible(optimum), "seed %d, %s", seed, answer.Method)
			tried[fmt.Sprint(number, problem.Coarse, problem.Slack > 0)]++
		}
	}
	require.GreaterOrEqual(t, len(tried), 3*4, "four methods must meet plain, tolerant and coarse problems: %v", tried)
}

func proveInterrupted(t *testing.T, prover *Prover, random *rand.Rand, anyEnergy func() *model.Int) *Proof {
	t.Helper()
	proof := NewProof(prover)
	var saved []method.Group
	var bound *model.Int
	for proof.Running() {
		if other := anyEnergy(); other != nil && random.IntN(3) == 0 && (bound == nil || other.Cmp(*bound) < 0) {
			bound = other
		}
		task, _, _ := proof.Task(0, bound)
		task.Work = 1 + random.Int64N(20_000)
		report, err := prover.Compute(t.Context(), task)
		require.NoError(t, err)
		require.NoError(t, proof.Fold(t.Context(), report, bound))
		added, cleared := proof.TakeFound()
		if cleared {
			saved = nil
		}
		for _, group := range added {
			group.Union, err = diagram.DecodeUnion(group.Encode())
			require.NoError(t, err)
			saved = append(saved, group)
		}
		text, err := json.Marshal(proof.Progress)
		require.NoError(t, err)
		var progress Progress
		require.NoError(t, json.Unmarshal(text, &progress))
		proof = RestoreProof(prover, progress, slices.Clone(saved))
	}
	return proof
}

// frustratedTriangles returns separate triangles, each with six ground states, their spins interleaved.
func frustratedTriangles(t *testing.T, count int) *model.Model {
	t.Helper()
	var b model.Builder
	for i := range 3 * count {
		require.NoError(t, b.AddTerm(i, (i+count)%(3*count), model.NewDecimal(1)))
	}
	m, err := b.Build(model.Shape{Vartype: model.Spin, Labels: model.IndexLabels(0, 3*count)})
	require.NoError(t, err)
	return m
}

func TestSolveCountsWhatItCannotList(t *testing.T) {
	t.Parallel()
	limits := DefaultLimits()
	limits.States = 10
	exact, err := Solve(t.Context(), frustratedTriangles(t, 100), question.Asked{}, nil, limits)
	require.NoError(t, err)
	require.Equal(t, model.NewInt(-100), exact.Energy)
	require.Equal(t, new(big.Int).Exp(big.NewInt(6), big.NewInt(100), nil).String(), exact.Total.String())
	require.Positive(t, exact.Total.Cmp(big.NewInt(int64(exact.Listed.Len()))))
	require.False(t, exact.Compare(exact.Listed).Agrees())
}

func TestCompareNamesWhatDiffers(t *testing.T) {
	t.Parallel()
	exact, err := Solve(t.Context(), frustratedTriangles(t, 1), question.Asked{}, nil, DefaultLimits())
	require.NoError(t, err)
	compare := func(lines string) Comparison {
		stored := model.NewStateSet(3)
		for line := range strings.FieldsSeq(lines) {
			state, err := model.ParseState(line)
			require.NoError(t, err)
			stored.Add(state)
		}
		return exact.Compare(stored)
	}
	require.True(t, compare("001 010 011 100 101 110").Agrees())
	require.Equal(t, Comparison{Wrong: []model.State{{0b111 << 5}}, MissedCount: big.NewInt(1), Missed: []model.State{{0b110 << 5}}},
		compare("001 010 011 100 101 111"))
	require.True(t, compare("000 111").BetterOptimum)
	require.False(t, compare("").Agrees())
}

func TestSolveSaysWhyItGivesUp(t *testing.T) {
	t.Parallel()
	m := modeltest.Cliques(t, rand.New(rand.NewPCG(1, 3)), 400, 0.9)
	_, err := Solve(t.Context(), m, question.Asked{}, nil, Limits{Work: 1e6})
	require.ErrorIs(t, err, ErrTooHard)
	require.ErrorContains(t, err, "branch and bound needs more than its work budget")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Solve(ctx, m, question.Asked{}, nil, DefaultLimits())
	require.ErrorIs(t, err, context.Canceled)
}
