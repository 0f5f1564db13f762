package clique

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/method/methodtest"
)

func TestAgreesWithBruteForce(t *testing.T) {
	planned := 0
	for seed := range uint64(4000) {
		models := methodtest.NewModels(t, seed)
		draw := models.Cliques
		if seed%4 == 0 {
			draw = models.Any
		}
		m := draw(1 + models.IntN(11))
		p, err := method.NewProblem(m, models.Tolerance(m))
		require.NoError(t, err)
		if planning, err := Plan(t.Context(), p); err == nil {
			planned++
			methodtest.Check(t, models.Rand, p, planning)
		}
	}
	require.Greater(t, planned, 2000)
}
