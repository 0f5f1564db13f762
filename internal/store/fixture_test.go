package store

import (
	"context"
	"encoding/json"
	"iter"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/testserver"
)

var migratedDatabase = testserver.Template(func(ctx context.Context, url string) error {
	s, err := Open(ctx, url)
	if err == nil {
		s.Close()
	}
	return err
})

// fixture is an empty, migrated database.
type fixture struct {
	*Store
	t   *testing.T
	url string
}

func newFixture(t *testing.T) *fixture {
	t.Helper()
	t.Parallel()
	url := migratedDatabase(t)
	s, err := Open(t.Context(), url)
	require.NoError(t, err)
	t.Cleanup(s.Close)
	return &fixture{s, t, url}
}

func (f *fixture) exec(sql string) {
	f.t.Helper()
	_, err := f.pool.Exec(f.t.Context(), sql)
	require.NoError(f.t, err)
}

// text returns the single value of a query.
func (f *fixture) text(query string, args ...any) (value string) {
	f.t.Helper()
	require.NoError(f.t, f.pool.QueryRow(f.t.Context(), "SELECT coalesce(("+query+")::text, 'NULL')", args...).Scan(&value))
	return value
}

func (f *fixture) status(id int64) string {
	f.t.Helper()
	return f.text(`SELECT status FROM store.runs WHERE id = $1`, id)
}

// submit makes an acknowledged submission.
func (f *fixture) submit(batch string, runs ...NewRun) []int64 {
	f.t.Helper()
	receipt, err := f.Submit(f.t.Context(), batch, listed(runs...))
	require.NoError(f.t, err)
	defer receipt.Close()
	require.NoError(f.t, receipt.Acknowledge(f.t.Context()))
	return receipt.RunIDs
}

func (f *fixture) join(w WorkerInfo) *Session {
	f.t.Helper()
	w.Host, w.PID, w.Slots, w.Lease, w.SamplerVersion = "test", os.Getpid(), 2, time.Minute, engine.Version
	session, err := f.Join(f.t.Context(), w)
	require.NoError(f.t, err)
	f.t.Cleanup(session.Close)
	return session
}

func (f *fixture) claim(session *Session) *Lease {
	f.t.Helper()
	lease, err := f.Claim(f.t.Context(), session.WorkerID, time.Minute)
	require.NoError(f.t, err)
	return lease
}

// held submits a run of a chain of three and claims it.
func (f *fixture) held() *Lease {
	f.t.Helper()
	f.submit("", chainRun(f.t, 3))
	return f.claim(f.join(WorkerInfo{}))
}

func (f *fixture) apply(lease *Lease, changes engine.Changes) error {
	return f.Apply(f.t.Context(), NewCommit(lease, 3, changes))
}

func listed(runs ...NewRun) iter.Seq2[NewRun, error] {
	return func(yield func(NewRun, error) bool) {
		for _, run := range runs {
			if !yield(run, nil) {
				return
			}
		}
	}
}

func chainRun(t *testing.T, n int) NewRun {
	t.Helper()
	var b model.Builder
	for i := 1; i < n; i++ {
		require.NoError(t, b.AddTerm(i-1, i, model.NewDecimal(-1)))
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Spin, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	return NewRun{Model: m, Settings: engine.DefaultSettings(), Source: "chain.coo", Format: "coo"}
}

// firstChanges is four reads of a chain of three, which found both its ground states.
func firstChanges() engine.Changes {
	ground := model.NewDecimal(-2)
	job := engine.Job{Batch: 1, Purpose: engine.Sampling, Seed: 1<<63 - 1, Reads: 4, Sampler: annealer.Spec{Method: annealer.Annealing, Hot: 0.1 + 1e-17, Cold: 1e300}}
	return engine.Changes{
		Levels: []engine.Level{{Number: 1, Objective: ground, Origin: engine.BySampling, FirstRead: 1, FirstState: 1}},
		States: []engine.State{
			{Number: 1, Level: 1, Bits: model.State{0xe0}, Objective: ground, Origin: engine.BySampling, FirstRead: 1},
			{Number: 2, Level: 1, Bits: model.State{0}, Objective: ground, Origin: engine.ByClosure, FirstRead: 3},
		},
		Batches: []engine.ReadBatch{{Job: job, FirstRead: 1, Work: 9, Entries: []int32{1, -1, 1, 2}, Objectives: []model.Decimal{model.NewDecimal(2)}}},
		Decisions: []engine.Decision{{Number: 1, Reads: 4, Decision: enum.Decision{
			Level: 1, M: 2, Deadline: 3, Samples: 3, Distinct: 2, Action: enum.Continue, Reason: enum.ReasonCheckpoint, NextDeadline: 8,
		}}},
		Hits:     []engine.Hits{{Level: 1, FirstState: 1, Counts: []int64{2, 1}, Reads: 4}},
		Progress: engine.Progress{Level: 1, Objective: &ground, Count: 2, Samples: 3, Reads: 4, SamplerSeconds: 1, SecondsLeft: -1},
		Cursor:   json.RawMessage(`{"batch": 1}`),
	}
}

// nextChanges is two more samples, whose hits are not stored yet.
func nextChanges() engine.Changes {
	progress := firstChanges().Progress
	progress.Samples, progress.Reads = 5, 6
	return engine.Changes{
		Batches:  []engine.ReadBatch{{Job: engine.Job{Batch: 2, Reads: 2}, FirstRead: 5, Entries: []int32{2, 2}}},
		Progress: progress, Cursor: json.RawMessage(`{"batch": 2}`),
	}
}

func ending(changes engine.Changes, outcome engine.Outcome) engine.Changes {
	changes.Outcome = &outcome
	return changes
}
