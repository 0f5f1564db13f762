package store

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
	"fairenum/internal/model"
)

func (f *fixture) recover() []int64 {
	f.t.Helper()
	ids, err := f.Recover(f.t.Context())
	require.NoError(f.t, err)
	return ids
}

// crash makes a worker take the only run and fall silent.
func (f *fixture) crash(session *Session) *Lease {
	f.t.Helper()
	f.exec(`UPDATE store.runs SET not_before = now()`)
	lease := f.claim(session)
	f.exec(`UPDATE store.runs SET lease_until = now()`)
	require.Equal(f.t, []int64{lease.RunID}, f.recover())
	return lease
}

func TestClaimsGoByPriorityThenByTimeHad(t *testing.T) {
	f := newFixture(t)
	plain, urgent := chainRun(t, 3), chainRun(t, 3)
	urgent.Priority = 1
	f.submit("", plain, plain, plain, urgent)
	f.exec(`UPDATE store.runs SET sampler_seconds = 100 WHERE id IN (1, 4)`)
	session := f.join(WorkerInfo{})
	var leases []*Lease
	for _, want := range []int64{4, 2, 3, 1} {
		leases = append(leases, f.claim(session))
		require.Equal(t, want, leases[len(leases)-1].RunID)
	}
	require.Nil(t, f.claim(session))

	small := f.submit("", plain)[0]
	token, err := f.Displaced(t.Context(), small)
	require.NoError(t, err)
	require.Equal(t, leases[3].Token, token, "the long run of equal priority makes way")
	require.NoError(t, f.Release(t.Context(), leases[3]))
	token, err = f.Displaced(t.Context(), small)
	require.NoError(t, err)
	require.Zero(t, token, "its equals and its betters do not")
}

func TestWorkersTakeOnlyWhatTheyCan(t *testing.T) {
	f := newFixture(t)
	outside := chainRun(t, 3)
	outside.Settings.Sampler = "qpu"
	f.submit("", outside, chainRun(t, 3), chainRun(t, 3), chainRun(t, 3))
	f.exec(`UPDATE store.runs SET sampler_version = sampler_version + 1 WHERE id = 2`)

	restricted := f.join(WorkerInfo{RunIDs: []int64{4, 1, 2}})
	require.Equal(t, int64(4), f.claim(restricted).RunID)
	require.Nil(t, f.claim(restricted))
	f.join(WorkerInfo{})
	unserved, err := f.Unserved(t.Context())
	require.NoError(t, err)
	require.Equal(t, []Need{{1, engine.Version, "qpu"}, {2, engine.Version + 1, ""}}, unserved)
	require.Equal(t, int64(1), f.claim(f.join(WorkerInfo{ExternalSamplers: []string{"qpu"}})).RunID)
}

func TestHeartbeatRenewsAndReportsLosses(t *testing.T) {
	f := newFixture(t)
	f.submit("", chainRun(t, 3), chainRun(t, 4))
	session := f.join(WorkerInfo{})
	kept, cancelled := f.claim(session), f.claim(session)
	f.exec(`UPDATE store.runs SET lease_until = now()`)
	_, err := f.Cancel(t.Context(), Selection{RunIDs: []int64{cancelled.RunID}})
	require.NoError(t, err)

	lost, err := session.Heartbeat(t.Context(), []int64{kept.Token, cancelled.Token}, 0)
	require.NoError(t, err)
	require.Equal(t, []int64{cancelled.Token}, lost)
	require.Empty(t, f.recover())

	session.Close()
	require.Eventually(t, func() bool { return len(f.recover()) == 1 }, 10*time.Second, time.Millisecond, "a closed session needs no expiry")
	require.NoError(t, f.Tidy(t.Context()))
	require.Equal(t, "0", f.text(`SELECT count(*) FROM store.workers`))
	require.Equal(t, session.WorkerID, f.join(WorkerInfo{ID: session.WorkerID}).WorkerID)
}

func TestOnlyCrashesInARowFailARun(t *testing.T) {
	f := newFixture(t)
	id, session := f.submit("", chainRun(t, 3))[0], f.join(WorkerInfo{})
	almostFail := func() (last *Lease) {
		for range MaxCrashes - 1 {
			last = f.crash(session)
		}
		require.Equal(t, "queued", f.status(id))
		return last
	}
	require.NoError(t, f.Release(t.Context(), almostFail()), "the worker lived: it was an outage")
	almostFail()
	f.exec(`UPDATE store.runs SET not_before = now()`)
	lease := f.claim(session)
	require.NoError(t, f.apply(lease, firstChanges()))
	require.NoError(t, f.Release(t.Context(), lease))
	almostFail()

	f.crash(session)
	require.Equal(t, "failed", f.status(id))
	require.Contains(t, f.text(`SELECT error FROM store.runs`), "worker died")
}

func TestRepeatedErrorsFailARun(t *testing.T) {
	f := newFixture(t)
	id, session := f.submit("", chainRun(t, 3))[0], f.join(WorkerInfo{})
	for attempt := 1; attempt <= MaxErrors; attempt++ {
		f.exec(`UPDATE store.runs SET not_before = now()`)
		forGood, err := f.Fail(t.Context(), f.claim(session), errors.New("broken\x00"))
		require.NoError(t, err)
		require.Equal(t, attempt == MaxErrors, forGood)
	}
	require.Equal(t, "failed broken\uFFFD", f.text(`SELECT status || ' ' || error FROM store.runs`))

	retried, err := f.Retry(t.Context(), Selection{})
	require.NoError(t, err)
	require.Equal(t, []int64{id}, retried)
	require.NotNil(t, f.claim(session))
}

func TestJobGroupsTravelBetweenWorkers(t *testing.T) {
	f := newFixture(t)
	ctx, lease, helper := t.Context(), f.held(), f.join(WorkerInfo{})
	slots, err := f.FreeSlots(ctx, lease.RunID)
	require.NoError(t, err)
	require.Equal(t, 2, slots)
	jobs := []engine.Job{firstChanges().Batches[0].Job}
	id, err := f.PostJobGroup(ctx, lease, jobs, true)
	require.NoError(t, err)
	_, err = f.PostJobGroup(ctx, lease, jobs, false)
	require.NoError(t, err)

	group, err := f.ClaimJobGroup(ctx, helper.WorkerID)
	require.NoError(t, err)
	require.Equal(t, &JobGroup{ID: id, RunID: lease.RunID, Input: lease.Input, Jobs: jobs}, group)
	results := []engine.Result{{Job: jobs[0], Elapsed: time.Second, Reads: annealer.Reads{
		Energies: []model.Int{model.NewInt(-3).Lsh(200)}, EnergyPlaces: []int32{0, 0}, States: []byte{0xe0, 0},
	}}}
	require.NoError(t, f.ReturnJobGroup(ctx, group, results))

	returned, err := f.CollectJobGroups(ctx, lease, []int64{id})
	require.NoError(t, err)
	require.Equal(t, map[int64][]engine.Result{id: results}, returned)
	require.Equal(t, "0", f.text(`SELECT count(*) FROM store.parcels`), "the unwanted one is gone too")
}
