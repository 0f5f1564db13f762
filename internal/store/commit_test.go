package store

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/model"
)

func TestCommitsComeBackAsStored(t *testing.T) {
	f := newFixture(t)
	lease, first, next := f.held(), firstChanges(), nextChanges()
	require.NoError(t, f.apply(lease, first))
	require.NoError(t, f.apply(lease, next))

	saved, err := f.LoadSaved(t.Context(), lease, 3)
	require.NoError(t, err)
	require.JSONEq(t, string(next.Cursor), string(saved.Cursor))
	require.Equal(t, first.Hits[0], saved.Hits)
	require.Equal(t, next.Batches, saved.Tail)
	require.Equal(t, 2, saved.States.Len())
	require.Equal(t, first.States[0].Bits, saved.States.At(0))

	require.NoError(t, f.ReadRecord(t.Context(), lease.RunID, func(record engine.Stored) error {
		require.Equal(t, first.Levels, record.Levels)
		require.Equal(t, first.States, record.States)
		require.Equal(t, first.Decisions, record.Decisions)
		require.Equal(t, first.Hits, record.Hits)
		require.Nil(t, record.Outcome)
		var batches []engine.ReadBatch
		for batch, err := range record.Batches {
			require.NoError(t, err)
			batches = append(batches, batch)
		}
		require.Equal(t, []engine.ReadBatch{first.Batches[0], next.Batches[0]}, batches)
		return nil
	}))
	require.Equal(t, "{111,000}", f.text(`SELECT array_agg(bits ORDER BY number) FROM store.states`))
}

func TestHitsSpanPagesAndAreReplaced(t *testing.T) {
	f := newFixture(t)
	lease, first, next := f.held(), firstChanges(), nextChanges()
	first.Hits[0].Counts = make([]int64, 2*hitsPerPage+1)
	next.Hits = []engine.Hits{{Level: 1, FirstState: 1, Counts: make([]int64, 4*hitsPerPage), Reads: 6}}
	next.Hits[0].Counts[hitsPerPage] = 1 << 40
	require.NoError(t, f.apply(lease, first))
	require.NoError(t, f.apply(lease, next))

	saved, err := f.LoadSaved(t.Context(), lease, 3)
	require.NoError(t, err)
	require.Equal(t, next.Hits[0], saved.Hits)
	require.Empty(t, saved.Tail)
	require.Equal(t, "129", f.text(`SELECT state FROM store.hits WHERE hits > 0`))
}

func TestNumbersAreStoredExactly(t *testing.T) {
	f := newFixture(t)
	random := rand.New(rand.NewPCG(1, 2))
	numbers := []model.Decimal{{}, {Exponent: -3}, {Mantissa: model.NewInt(-30), Exponent: -1}}
	for range 500 {
		mantissa := model.NewInt(1)
		for range 1 + random.IntN(4) {
			mantissa = mantissa.Mul(model.NewInt((random.Int64N(2e17) - 1e17) >> random.IntN(56)))
		}
		numbers = append(numbers, model.Decimal{Mantissa: mantissa, Exponent: random.IntN(800)>>random.IntN(8) - 400>>random.IntN(8)})
	}
	lease, changes := f.held(), firstChanges()
	changes.Batches[0].Objectives, changes.Hits = numbers, nil
	require.NoError(t, f.apply(lease, changes))

	saved, err := f.LoadSaved(t.Context(), lease, 3)
	require.NoError(t, err)
	require.Equal(t, fmt.Sprint(numbers), fmt.Sprint(saved.Tail[0].Objectives))
	require.Equal(t, "{0,0,-3}", f.text(`SELECT objectives[:3] FROM store.read_batches`))
}

func TestCommitCanBeRepeated(t *testing.T) {
	f := newFixture(t)
	lease := f.held()
	commit := NewCommit(lease, 3, ending(firstChanges(), engine.Outcome{Verdict: engine.Likely}))
	require.NoError(t, f.Apply(t.Context(), commit))
	lease.Commit = 0 // as if the reply had been lost
	require.NoError(t, f.Apply(t.Context(), commit))
	require.NotZero(t, lease.Commit)
	require.Equal(t, "1", f.text(`SELECT count(*) FROM store.read_batches`))
	require.Equal(t, "finished", f.status(lease.RunID))
}

func TestCommitIsFenced(t *testing.T) {
	f := newFixture(t)
	old := f.held()
	f.exec(`UPDATE store.runs SET lease_until = now()`)
	_, err := f.Recover(t.Context())
	require.NoError(t, err)
	current := f.claim(f.join(WorkerInfo{}))
	require.ErrorIs(t, f.apply(old, firstChanges()), ErrLeaseLost)

	behind := *current
	require.NoError(t, f.apply(current, firstChanges()))
	require.ErrorIs(t, f.apply(&behind, nextChanges()), ErrLeaseLost)
	require.Equal(t, "4", f.text(`SELECT sum(reads) FROM store.read_batches`))
}

func TestBrokenInvariantsAreRefusedWhole(t *testing.T) {
	f := newFixture(t)
	lease := f.held()
	for want, damage := range map[string]func(*engine.Changes){
		"states_distinct":        func(c *engine.Changes) { c.States[1].Bits = c.States[0].Bits },
		"needs a level":          func(c *engine.Changes) { c.States[1].Level = 2 },
		"hit_pages_counts_check": func(c *engine.Changes) { c.Hits[0].Counts[0] = -1 },
		"runs_samples_are_reads": func(c *engine.Changes) { c.Progress.Samples = 5 },
		"runs_proved_has_proof":  func(c *engine.Changes) { c.Outcome = &engine.Outcome{Verdict: engine.Proved} },
		"starts at read 2":       func(c *engine.Changes) { c.Batches[0].FirstRead = 2 },
		"counts 5 reads":         func(c *engine.Changes) { c.Progress.Reads = 5 },
	} {
		changes := firstChanges()
		damage(&changes)
		err := f.apply(lease, changes)
		require.ErrorContains(t, err, want)
		require.False(t, Outage(err), want)
		require.Equal(t, "0", f.text(`SELECT count(*) FROM store.levels`), want)
	}
	require.ErrorContains(t, f.Apply(t.Context(), NewCommit(lease, 4, firstChanges())), "one bit per variable")
}

func TestLongStatesAreDistinctToo(t *testing.T) {
	f := newFixture(t)
	const variables = 100_000
	f.submit("", chainRun(t, variables))
	lease, changes := f.claim(f.join(WorkerInfo{})), firstChanges()
	noise := model.NewState(variables)
	_, err := rand.NewChaCha8([32]byte{}).Read(noise)
	require.NoError(t, err)
	changes.States[0].Bits, changes.States[1].Bits = noise, slices.Clone(noise)
	require.ErrorContains(t, f.Apply(t.Context(), NewCommit(lease, variables, changes)), "states_distinct")
	noise.Flip(variables - 1)
	require.NoError(t, f.Apply(t.Context(), NewCommit(lease, variables, changes)))
}
