package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// RunCounts counts runs by status, and the finished ones by verdict.
type RunCounts struct {
	Runs      int64 `json:"runs"`
	Queued    int64 `json:"queued"` // the depth of the queue
	Running   int64 `json:"running"`
	Finished  int64 `json:"finished"`
	Failed    int64 `json:"failed"`
	Cancelled int64 `json:"cancelled"`
	Proved    int64 `json:"proved"`
	Likely    int64 `json:"likely"`
	Suspect   int64 `json:"suspect"`
	Truncated int64 `json:"truncated"`
	States    int64 `json:"states"` // summed over the runs

	FirstUnfinished int64 `json:"-"` // the lowest id, or 0 if all have ended
}

// Unfinished returns the number of runs that are queued or running.
func (t RunCounts) Unfinished() int64 { return t.Queued + t.Running }

// RunCounts counts the runs that pass the filter, whatever its Latest.
func (s *Store) RunCounts(ctx context.Context, filter RunFilter) (t RunCounts, err error) {
	err = s.pool.QueryRow(ctx, `
		SELECT count(*), count(*) FILTER (WHERE status = 'queued'), count(*) FILTER (WHERE status = 'running'),
			count(*) FILTER (WHERE status = 'finished'), count(*) FILTER (WHERE status = 'failed'),
			count(*) FILTER (WHERE status = 'cancelled'),
			count(*) FILTER (WHERE verdict = 'proved'), count(*) FILTER (WHERE verdict = 'likely'),
			count(*) FILTER (WHERE verdict = 'suspect'), count(*) FILTER (WHERE verdict = 'truncated'),
			coalesce(sum(r.count), 0)::bigint, coalesce(min(r.id) FILTER (WHERE ended_at IS NULL), 0)`+filteredRuns, filter.args()...).
		Scan(&t.Runs, &t.Queued, &t.Running, &t.Finished, &t.Failed, &t.Cancelled,
			&t.Proved, &t.Likely, &t.Suspect, &t.Truncated, &t.States, &t.FirstUnfinished)
	return t, err
}

// LiveWorker is a worker whose lease has not run out.
type LiveWorker struct {
	ID               int32     `json:"worker_id"`
	Host             string    `json:"host"`
	PID              int32     `json:"pid"`
	Version          string    `json:"version"`
	Kernel           string    `json:"kernel"`
	ExternalSamplers []string  `json:"external_samplers"`
	Slots            int       `json:"slots"`
	Busy             int       `json:"busy"`
	Reserved         bool      `json:"reserved"` // it serves only the command that it lives in
	StartedAt        time.Time `json:"started_at"`
}

// LiveWorkers returns the live workers, oldest first.
func (s *Store) LiveWorkers(ctx context.Context) ([]LiveWorker, error) {
	rows, _ := s.pool.Query(ctx, `
		SELECT id, host, pid, version, kernel, external_samplers, slots, holding + helping, NOT upper_inf(run_ids), started_at
		FROM store.live_workers ORDER BY started_at, id`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[LiveWorker])
}
