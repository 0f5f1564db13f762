package exact

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/question"
)

// blurred has bits that each cost 1 when set, and a chain along which two set neighbours gain 3. One more bit
// gains a million, so a tolerance of 10,000 rounds all else away, and only the state of all ones is best.
func blurred(t *testing.T, bits int) (m *model.Model, optimum model.Int) {
	t.Helper()
	var b model.Builder
	require.NoError(t, b.AddTerm(bits, bits, model.NewDecimal(-1_000_001)))
	for v := range bits {
		if require.NoError(t, b.AddTerm(v, v, model.NewDecimal(1))); v > 0 {
			require.NoError(t, b.AddTerm(v-1, v, model.NewDecimal(-3)))
		}
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(0, bits+1)})
	require.NoError(t, err)
	return m, model.NewInt(int64(-1_000_001 + bits - 3*(bits-1)))
}

func TestToleranceDoesNotHideTheOptimumAmongManyStates(t *testing.T) {
	t.Parallel()
	const bits = 60
	m, optimum := blurred(t, bits)
	asked := question.Asked{Window: question.Window{Width: model.NewInt(10_000)}}
	prover, err := NewProver(t.Context(), m, asked)
	require.NoError(t, err)
	require.True(t, prover.problem.HidesOptimum(asked.Ties))

	proof := proveInterrupted(t, prover, rand.New(rand.NewPCG(1, 1)), func() *model.Int { return nil })
	require.True(t, proof.Complete)
	answer := proof.Answer()
	require.Equal(t, optimum, answer.Energy)
	require.Equal(t, optimum, m.Energy(answer.Best))
	require.Equal(t, new(big.Int).Lsh(big.NewInt(1), bits), answer.Total)
	require.Nil(t, answer.Spectrum, "the states were not judged one by one")
}

func TestJudgingStatesOneByOneCanBeCancelled(t *testing.T) {
	t.Parallel()
	m, _ := blurred(t, 12)
	prover, err := NewProver(t.Context(), m, question.Asked{Window: question.Window{Width: model.NewInt(10_000)}})
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	proof := NewProof(prover)
	for proof.Running() && len(proof.Reasons) == 0 {
		task, _, _ := proof.Task(0, nil)
		report, err := prover.Compute(t.Context(), task)
		require.NoError(t, err)
		require.ErrorIs(t, proof.Fold(ctx, report, nil), context.Canceled)
	}
	require.False(t, proof.Complete)
}
