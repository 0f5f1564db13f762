package engine

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// goldenVersion is the engine that gave the digests below. When one of them changes, stored runs
// no longer replay: raise Version, and only then write the new version and digests here.
const goldenVersion = 3

func TestGoldenRunsChangeOnlyWithTheVersion(t *testing.T) {
	require.Equal(t, goldenVersion, Version, "record the digests of the new version")
	random := func() *rand.Rand { return rand.New(rand.NewPCG(7, 7)) }
	tempering := quick(enum.Paper)
	tempering.Sampler = "pt"
	lowest := quick(enum.Guarded)
	lowest.Lowest = 3
	lattice := degenerateFamilies[0].make(t, random())
	for _, c := range []struct {
		name     string
		model    *model.Model
		settings Settings
		digest   string
	}{
		{"sparse spins", modeltest.Quadratic(t, random(), model.Spin, 60, 0.08, modeltest.Whole(9)), quick(enum.Guarded), "44a53a7fc980"},
		{"real weights", modeltest.Quadratic(t, random(), model.Binary, 24, 0.5, modeltest.Real), quick(enum.Sequential), "f64f559a1eb8"},
		{"cliques", modeltest.Cliques(t, random(), 60, 0.7), quick(enum.Guarded), "4b33ca03457e"},
		{"clauses", modeltest.Formula(t, random(), 20, 90, 5), tempering, "d5856889ea72"},
		{"a proof", modeltest.Cliques(t, random(), 120, 0.8), proving(enum.Guarded), "908c25de7d58"},
		{"a count", lattice, counting(enum.Guarded), "23f926db42e3"},
		{"every term", modeltest.Mixed(t, random(), model.Binary, 14, modeltest.AllTerms, modeltest.Whole(9)), quick(enum.Guarded), "67e4a28f270c"},
		{"the next best", modeltest.Quadratic(t, random(), model.Spin, 20, 0.3, modeltest.Whole(9)), lowest, "2b37c9718e50"},
	} {
		t.Run(c.name, func(t *testing.T) {
			requireDigest(t, c.digest, newMemoryStore(t, c.model, c.settings, nil).finish(t, Budget{}))
		})
	}
}

// A newer engine goes on with an older run's recorded reads, so no version may shuffle them differently.
func TestRecordedReadsKeepTheirOrderInEveryVersion(t *testing.T) {
	j := recorded(t, modeltest.Ring(t, 3), enum.Paper, 2, triangleStates...)
	require.Equal(t, []int32{2, 3, 4, 0, 1, 4, 1, 2, 5, 5, 0, 3}, j.setup.recordedOrder)
}

func requireDigest(t *testing.T, want string, j *memoryStore) {
	t.Helper()
	record, err := json.Marshal(struct {
		Batches   []ReadBatch
		States    []State
		Decisions []Decision
	}{j.batches, j.stored.States, j.stored.Decisions})
	require.NoError(t, err)
	require.Equal(t, want, fmt.Sprintf("%.6x", sha256.Sum256(record)), "the run has changed, and the engine's version has not")
}
