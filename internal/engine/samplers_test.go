package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func TestConstrainedRunsEqualBruteForce(t *testing.T) {
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 14))
		kinds := model.Terms(random.Uint32())&modeltest.AllTerms | model.ConstraintTerms
		m := modeltest.Mixed(t, random, []model.Vartype{model.Binary, model.Spin}[seed%2], 9, kinds, modeltest.Whole(4))
		lowest, want := modeltest.GroundStates(m)
		settings := quick(enum.Guarded)
		settings.Sampler = []string{SamplerAuto, SamplerAuto, "pt"}[seed%3]
		j := newMemoryStore(t, m, settings, nil).finish(t, Budget{})
		require.Equal(t, want, j.answer(), "seed %d", seed)
		require.Equal(t, m.Objective(lowest), *j.progress.Objective)
		j.requireEnd(t, Likely)
	}
}
