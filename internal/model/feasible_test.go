package model_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method/methodtest"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func TestMarginKeepsBrokenRulesOutOfTheTolerance(t *testing.T) {
	t.Parallel()
	const n = 6
	wouldCount := 0
	for seed := range uint64(600) {
		models := methodtest.NewModels(t, seed)
		m := []func(int) *model.Model{models.Cliques, models.Formula}[seed%2](n)
		tolerance := m.Units(models.Weight(1, 4))
		raised := m.WithMargin(tolerance)
		lowest, _ := modeltest.GroundStates(m)
		for index := range 1 << n {
			s := modeltest.State(index, n)
			broken := m.Infeasible(m.Energy(s))
			for _, pair := range m.Pairs {
				broken = broken || s.Bit(int(pair.I))&s.Bit(int(pair.J)) == 1
			}
			if !broken {
				require.Equal(t, m.Energy(s), raised.Energy(s), "seed %d", seed)
			} else if !m.Infeasible(lowest) {
				require.Positive(t, raised.Energy(s).Sub(lowest).Cmp(tolerance), "seed %d", seed)
				wouldCount += max(0, -m.Energy(s).Sub(lowest).Cmp(tolerance))
			}
		}
	}
	require.Greater(t, wouldCount, 100)
}
