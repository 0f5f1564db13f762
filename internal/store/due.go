package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
)

// Need names a run, and what a worker must have in order to take it.
type Need struct {
	RunID           int64
	SamplerVersion  int
	ExternalSampler string // empty if none
}

const needColumns = `r.id, r.sampler_version, coalesce(r.external_sampler, '')`

func (s *Store) needs(ctx context.Context, query string, args ...any) ([]Need, error) {
	rows, _ := s.pool.Query(ctx, query, args...)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Need])
}

// Queued returns the most urgent queued runs, but for those whose external sampler no live worker offers.
func (s *Store) Queued(ctx context.Context, limit int) ([]Need, error) {
	return s.needs(ctx, `
		SELECT `+needColumns+` FROM store.runs r WHERE status = 'queued' AND (external_sampler IS NULL OR `+served+`)
		ORDER BY priority DESC, tier, id LIMIT $1`, limit)
}

// Due returns the most urgent runs that the worker could claim now.
func (s *Store) Due(ctx context.Context, workerID int32, limit int) (due []Need, err error) {
	statements := inQueueOrder()
	statements.Queue(`SELECT `+needColumns+` FROM store.workers w, LATERAL (`+dueRuns+` LIMIT $2) r WHERE w.id = $1`, workerID, limit).
		Query(func(rows pgx.Rows) (err error) {
			due, err = pgx.CollectRows(rows, pgx.RowToStructByPos[Need])
			return err
		})
	err = s.pool.SendBatch(ctx, statements).Close()
	return due, err
}

// HelpWanted returns a run for each job group that the worker could claim now.
func (s *Store) HelpWanted(ctx context.Context, workerID int32, limit int) ([]Need, error) {
	return s.needs(ctx, `SELECT `+needColumns+` FROM `+openJobGroups+` LIMIT $2`, workerID, limit)
}

// served is the condition that some live worker can take the run r.
const served = `EXISTS (SELECT FROM store.live_workers w WHERE ` + canTake + `)`

// Unserved returns the queued runs that no live worker can take.
func (s *Store) Unserved(ctx context.Context) ([]Need, error) {
	return s.needs(ctx, `SELECT `+needColumns+` FROM store.runs r WHERE status = 'queued' AND NOT `+served+` ORDER BY id`)
}

// Busy reports whether any run is being worked on, or waits for a worker that lives.
func (s *Store) Busy(ctx context.Context) (busy bool, err error) {
	err = s.pool.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM store.runs WHERE status = 'running')
			OR EXISTS (SELECT FROM store.runs r WHERE status = 'queued' AND `+served+`)`).Scan(&busy)
	return busy, err
}

// QueueDepth returns the number of queued runs.
func (s *Store) QueueDepth(ctx context.Context) (depth int64, err error) {
	err = s.pool.QueryRow(ctx, `SELECT count(*) FROM store.runs WHERE status = 'queued'`).Scan(&depth)
	return depth, err
}

// Displaced returns the token of the lease that should make way for a waiting run, or 0. That is
// the least urgent one among all workers that could take the run, if it is less urgent than the run.
func (s *Store) Displaced(ctx context.Context, runID int64) (token int64, err error) {
	err = s.pool.QueryRow(ctx, `
		SELECT held.lease_token FROM store.runs r, store.runs held JOIN store.live_workers w ON w.id = held.worker_id
		WHERE r.id = $1 AND r.status = 'queued' AND held.status = 'running' AND `+canTake+`
			AND (held.priority, -held.tier) < (r.priority, -r.tier)
		ORDER BY held.priority, held.tier DESC, held.id DESC LIMIT 1`, runID).Scan(&token)
	if errors.Is(err, pgx.ErrNoRows) {
		return 0, nil
	}
	return token, err
}
