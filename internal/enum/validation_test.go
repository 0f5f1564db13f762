package enum

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestValidateAgreesWithTheory(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	t.Parallel()
	var share float64
	results, err := Validate(t.Context(), validationSlice+200, 1, func(s float64) { share = s })
	require.NoError(t, err)
	require.InDelta(t, 1, share, 1e-9)
	require.Len(t, results, 20)
	samples, failures := map[int]int64{}, 0
	for _, result := range results {
		require.True(t, result.Agrees, "%+v", result)
		samples[result.N], failures = result.Samples, failures+result.Failures
	}
	require.Subset(t, samples, map[int]int64{50: 709, 100: 1506, 250: 3188, 500: 6731, 550: 14172, 1000: 14172})
	require.InEpsilon(t, 6.95e-4, results[19].TheoryFailureRate, 1e-3)
	require.Positive(t, failures, "about three are expected")
}

func TestValidationCanDisagree(t *testing.T) {
	t.Parallel()
	for _, v := range []Validation{
		{Runs: 100_000, Failures: 140, Samples: 9, TheorySamples: 9},
		{Runs: 100_000, Failures: 20, Samples: 9, TheorySamples: 9},
		{Runs: 100_000, Failures: 70, Samples: 10, TheorySamples: 9},
	} {
		v.judge(7e-4)
		require.False(t, v.Agrees, "%+v", v)
	}
}

func TestValidateStopsWhenAsked(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Validate(ctx, 1e9, 1, func(float64) { cancel() })
	require.ErrorIs(t, err, context.Canceled)
}
