package store

import (
	"context"
	"errors"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"

	"fairenum/internal/engine"
)

// Limits on setbacks in a row. Any committed progress starts the count again.
const (
	MaxErrors = 3
	// After SuspectCrashes a run gets a worker to itself, so that it alone is to blame for the next.
	SuspectCrashes = 2
	MaxCrashes     = 6
)

// ErrLeaseLost reports that a run was cancelled, changed or given to another worker.
var ErrLeaseLost = errors.New("the lease on the run was lost")

// Lease is the right to advance a run.
type Lease struct {
	RunID   int64
	Token   int64
	Commit  int64 // identifies the run's last commit; 0 before the first
	Version int   // of the engine that made it, or queued the run
	Input   InputKey
	Budget  engine.Budget
	Crashes int
}

// canTake is the condition that the worker w is able to work on the run r.
const canTake = `r.sampler_version <= w.sampler_version AND r.id <@ w.run_ids
	AND (r.external_sampler IS NULL OR r.external_sampler = ANY (w.external_samplers))`

// dueRuns selects, best first, the runs that wait for the worker w.
const dueRuns = `SELECT r.* FROM store.runs r
	WHERE r.status = 'queued' AND r.not_before <= now() AND ` + canTake + `
	ORDER BY r.priority DESC, r.tier, r.id`

// inQueueOrder starts a batch of statements that must walk the index of queued runs. Statistics
// lag behind a large submission, and by them Postgres would sort the whole queue for each claim.
func inQueueOrder() *pgx.Batch {
	var statements pgx.Batch
	statements.Queue(`SELECT set_config('enable_sort', 'off', true)`)
	return &statements
}

func newToken() int64 { return 1 + rand.Int64N(1<<62) }

// Claim leases the most urgent run that the worker can take. It returns nil if there is none.
func (s *Store) Claim(ctx context.Context, workerID int32, term time.Duration) (*Lease, error) {
	l, found := Lease{Token: newToken()}, false
	statements := inQueueOrder()
	// A claim need not wait for the disk: if a crash undoes it, its commits are refused.
	statements.Queue(`
		UPDATE store.runs SET status = 'running', worker_id = $1, lease_token = $2, lease_until = now() + $3,
			started_at = coalesce(started_at, now())
		WHERE id = (SELECT due.id FROM store.workers w, LATERAL (`+dueRuns+` LIMIT 1 FOR NO KEY UPDATE OF r SKIP LOCKED) due WHERE w.id = $1)
		RETURNING id, commit_token, sampler_version, `+inputKeyColumns+`, max_reads, max_seconds, until_proved, crashes, set_config('synchronous_commit', 'off', true)`,
		workerID, l.Token, term,
	).QueryRow(func(run pgx.Row) error {
		err := run.Scan(&l.RunID, &l.Commit, &l.Version, &l.Input.ModelID, &l.Input.RecordingID, &l.Input.Settings, &l.Input.SamplerKind,
			&l.Budget.MaxReads, &l.Budget.MaxSeconds, &l.Budget.UntilProved, &l.Crashes, nil)
		if found = err == nil; errors.Is(err, pgx.ErrNoRows) {
			return nil // an error would make the driver prepare the statement again
		}
		return err
	})
	if err := s.pool.SendBatch(ctx, statements).Close(); err != nil || !found {
		return nil, err
	}
	return &l, nil
}

// Release queues the run again. If the lease was lost, it shows that the run did not kill its worker.
func (s *Store) Release(ctx context.Context, lease *Lease) error {
	_, err := s.pool.Exec(ctx, `
		WITH released AS (
			UPDATE store.runs SET status = 'queued', `+noLease+` WHERE id = $1 AND lease_token = $2 RETURNING id),
		cleared AS (
			UPDATE store.runs SET crashes = 0, not_before = CASE WHEN errors = 0 THEN now() ELSE not_before END
			WHERE id = $1 AND crashes > 0 AND ended_at IS NULL AND NOT EXISTS (SELECT FROM released))
		SELECT pg_notify($3, '')`, lease.RunID, lease.Token, channelDue)
	return err
}

// Fail stores an error of the run and gives it up. It is tried again after a pause, or has failed for good.
func (s *Store) Fail(ctx context.Context, lease *Lease, cause error) (forGood bool, err error) {
	err = s.pool.QueryRow(ctx, `
		UPDATE store.runs SET errors = errors + 1, error = $3, `+noLease+`,
			status = CASE WHEN errors + 1 >= $4 THEN 'failed' ELSE 'queued' END,
			ended_at = CASE WHEN errors + 1 >= $4 THEN now() END,
			not_before = now() + (errors + 1) * interval '0.5 s'
		WHERE id = $1 AND lease_token = $2
		RETURNING status = 'failed', pg_notify($5, '')`,
		lease.RunID, lease.Token, storable(Explain(cause).Error()), MaxErrors, channelEnded).Scan(&forGood, nil)
	if sqlState(err) == untranslatable {
		return s.Fail(ctx, lease, errors.New(strconv.QuoteToASCII(cause.Error())))
	}
	if errors.Is(err, pgx.ErrNoRows) {
		return false, nil
	}
	return forGood, err
}

// ShowDelay stores why a run's commits do not get through, without counting that against it. The next commit clears it.
func (s *Store) ShowDelay(ctx context.Context, lease *Lease, cause error) error {
	_, err := s.pool.Exec(ctx, `
		UPDATE store.runs SET error = $3 WHERE id = (SELECT id FROM store.runs WHERE id = $1 AND lease_token = $2 FOR NO KEY UPDATE SKIP LOCKED)`,
		lease.RunID, lease.Token, storable("its results cannot be stored, and the worker keeps trying: "+Explain(cause).Error()))
	return err
}

// abandoned is the condition that a running run has lost its worker. A worker that dies drops its
// advisory lock at once; one that hangs, or whose host vanishes, is caught by the clock.
const abandoned = `status = 'running' AND (lease_until < now() OR pg_try_advisory_xact_lock($1, worker_id))`

// Recover queues the runs whose worker is gone and returns them. It fails those that have lost too many.
func (s *Store) Recover(ctx context.Context) ([]int64, error) {
	rows, _ := s.pool.Query(ctx, `SELECT id FROM store.runs WHERE `+abandoned, lockWorker)
	ids, err := pgx.CollectRows(rows, pgx.RowTo[int64])
	if err != nil || len(ids) == 0 {
		return nil, err
	}
	// A worker that froze in the middle of a commit would block its successor for ever.
	_, evictErr := s.pool.Exec(ctx, `
		SELECT pg_terminate_backend(l.pid, 1000) FROM pg_locks l JOIN pg_database d ON d.oid = l.database
		WHERE d.datname = current_database() AND l.locktype = 'advisory' AND l.classid = $2 AND l.granted
			AND l.objid IN (SELECT `+commitLockKey("id")+` FROM store.runs WHERE `+abandoned+`)`, lockWorker, lockCommit)
	rows, _ = s.pool.Query(ctx, `
		WITH recovered AS (
			UPDATE store.runs SET crashes = crashes + 1, `+noLease+`,
				status = CASE WHEN crashes + 1 >= $3 THEN 'failed' ELSE 'queued' END,
				ended_at = CASE WHEN crashes + 1 >= $3 THEN now() END,
				error = CASE WHEN crashes + 1 >= $3 THEN $5 ELSE error END,
				not_before = now() + greatest(crashes + 1 - $4, 0) * (0.5 + random()) * interval '1 s'
			WHERE id IN (SELECT id FROM store.runs WHERE id = ANY ($2) AND `+abandoned+` FOR NO KEY UPDATE SKIP LOCKED)
			RETURNING id, status)
		SELECT id FROM recovered, pg_notify(CASE status WHEN 'failed' THEN $6 ELSE $7 END, '')`,
		lockWorker, ids, MaxCrashes, SuspectCrashes,
		"its worker died each time it took this run, also with no other run in the process; "+
			"the likely cause is too little memory, so look at the worker's log, then retry the run",
		channelEnded, channelDue)
	ids, err = pgx.CollectRows(rows, pgx.RowTo[int64])
	return ids, errors.Join(err, evictErr)
}

// commitLockKey folds a run's id into the 31 bits of a lock's key.
func commitLockKey(id string) string { return "(" + id + "::bigint & 2147483647)::integer" }
