package store

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"fairenum/internal/engine"
)

// Selection names runs. A run must meet every condition that is set, and none set means every run.
type Selection struct {
	RunIDs    []int64
	Batch     string
	OlderThan time.Duration // it ended at least this long ago
}

// BudgetChange replaces the limits that are not nil. Zero lifts a limit.
type BudgetChange struct {
	MaxReads    *int64
	MaxSeconds  *float64
	UntilProved *bool
}

// noLease is the part of an UPDATE that takes a run from its worker.
const noLease = `worker_id = NULL, lease_token = NULL, lease_until = NULL`

// Cancel stops the unfinished runs of a selection, keeping what they have stored.
// Like the other controls, it returns the runs that it changed, in order.
func (s *Store) Cancel(ctx context.Context, selection Selection) ([]int64, error) {
	return s.control(ctx, selection, channelEnded, `
		UPDATE store.runs SET status = 'cancelled', ended_at = now(), `+noLease+`
		WHERE id = ANY ($1) AND status IN ('queued', 'running') RETURNING id`)
}

// Resume queues the runs that were cancelled, those that a budget ended if the changed budget has
// room, those that paused among their closest states, and with UntilProved those that are not proved and have time left. They go on from where
// they stopped. Unfinished runs get the changed budget too.
func (s *Store) Resume(ctx context.Context, selection Selection, budget BudgetChange) ([]int64, error) {
	const (
		changed  = `(coalesce($2, max_reads), coalesce($3, max_seconds), coalesce($4, until_proved)) <> (max_reads, max_seconds, until_proved)`
		paused   = `outcome @> '{"doubts": [{"code": "` + engine.ClosestNote + `"}]}'`
		hasReads = `(coalesce($2, max_reads) = 0 OR coalesce($2, max_reads) > reads)`
		hasTime  = `(coalesce($3, max_seconds) = 0 OR coalesce($3, max_seconds) > sampler_seconds)`
	)
	// A refutation stands for as long as the run's states cannot change by sampling.
	return s.control(ctx, selection, channelDue, `
		UPDATE store.runs SET status = 'queued', ended_at = NULL, not_before = now(), `+noLease+`,
			verdict = NULL, outcome = NULL, proof = CASE WHEN outcome @> '{"resumable": true}' THEN NULL ELSE proof END,
			max_reads = coalesce($2, max_reads), max_seconds = coalesce($3, max_seconds), until_proved = coalesce($4, until_proved)
		WHERE id = ANY ($1) AND CASE status
			WHEN 'cancelled' THEN true
			WHEN 'failed' THEN false
			WHEN 'finished' THEN verdict <> 'proved' AND (`+changed+` OR `+paused+`) AND `+hasTime+` AND (
				outcome @> '{"resumable": true}' AND `+hasReads+` OR $4 IS TRUE AND NOT outcome @> '{"total_exact": true}')
			ELSE `+changed+` END
		RETURNING id`, budget.MaxReads, budget.MaxSeconds, budget.UntilProved)
}

// Retry queues the failed runs of a selection. They go on from their last commit.
func (s *Store) Retry(ctx context.Context, selection Selection) ([]int64, error) {
	return s.control(ctx, selection, channelDue, `
		UPDATE store.runs SET status = 'queued', ended_at = NULL, not_before = now(), errors = 0, crashes = 0, error = NULL
		WHERE id = ANY ($1) AND status = 'failed' RETURNING id`)
}

// Prune deletes the per-read data of finished runs. Their states, hit counts and decisions stay.
func (s *Store) Prune(ctx context.Context, selection Selection) ([]int64, error) {
	return s.control(ctx, selection, channelEnded, `
		WITH pruned AS (
			UPDATE store.runs r SET pruned = true
			WHERE id = ANY ($1) AND status = 'finished' AND EXISTS (SELECT FROM store.read_batches WHERE run_id = r.id)
			RETURNING id),
		deleted AS (DELETE FROM store.read_batches WHERE run_id IN (SELECT id FROM pruned))
		SELECT id FROM pruned`)
}

// Delete removes the runs of a selection that have ended, with the models and batches that no other run uses.
func (s *Store) Delete(ctx context.Context, selection Selection) ([]int64, error) {
	deleted, err := s.control(ctx, selection, channelEnded,
		`DELETE FROM store.runs WHERE id = ANY ($1) AND ended_at IS NOT NULL RETURNING id`)
	if err != nil {
		return nil, err
	}
	// What a submission is about to use is locked, and stays.
	_, err = s.pool.Exec(ctx, `
		DELETE FROM store.blobs WHERE id IN (
			SELECT id FROM store.blobs b
			WHERE NOT EXISTS (SELECT FROM store.runs WHERE model_id = b.id)
				AND NOT EXISTS (SELECT FROM store.runs WHERE recording_id = b.id)
			FOR UPDATE SKIP LOCKED);
		DELETE FROM store.batches WHERE id IN (
			SELECT id FROM store.batches b WHERE NOT EXISTS (SELECT FROM store.runs WHERE batch_id = b.id) FOR UPDATE SKIP LOCKED);
		DELETE FROM store.submissions s WHERE NOT EXISTS (SELECT FROM store.runs WHERE id = ANY (s.run_ids))`)
	return deleted, err
}

// control runs a statement whose first argument is the selected ids, and notifies a channel.
func (s *Store) control(ctx context.Context, selection Selection, channel, statement string, args ...any) (changed []int64, err error) {
	ids, err := s.Select(ctx, selection)
	if err != nil {
		return nil, err
	}
	err = pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		rows, _ := tx.Query(ctx, statement, append([]any{ids}, args...)...)
		if changed, err = pgx.CollectRows(rows, pgx.RowTo[int64]); err != nil {
			return err
		}
		return notify(ctx, tx, channel)
	})
	slices.Sort(changed)
	return changed, err
}

// Select returns the ids of a selection, in order. A run or batch that it names must exist.
func (s *Store) Select(ctx context.Context, selection Selection) ([]int64, error) {
	var batchID, missing *int64
	err := s.pool.QueryRow(ctx, `
		SELECT (SELECT id FROM store.batches WHERE name = $1),
			(SELECT min(wanted) FROM unnest($2::bigint[]) wanted WHERE NOT EXISTS (SELECT FROM store.runs WHERE id = wanted))`,
		storable(selection.Batch), selection.RunIDs).Scan(&batchID, &missing)
	switch {
	case err != nil:
		return nil, err
	case missing != nil:
		return nil, runError(*missing, pgx.ErrNoRows)
	case batchID == nil && selection.Batch != "":
		return nil, fmt.Errorf("the batch %q %w", selection.Batch, ErrNotFound)
	}
	rows, _ := s.pool.Query(ctx, `
		SELECT id FROM store.runs
		WHERE id <@ $1::text::int8multirange AND ($2::bigint IS NULL OR batch_id = $2)
			AND ($3::interval = '0' OR ended_at <= now() - $3)
		ORDER BY id`, idRanges(selection.RunIDs), batchID, selection.OlderThan)
	return pgx.CollectRows(rows, pgx.RowTo[int64])
}

// idRanges writes ids as a multirange, which stays short for the runs of one submission. No ids means all.
func idRanges(ids []int64) string {
	if len(ids) == 0 {
		return "{(,)}"
	}
	ids = slices.Sorted(slices.Values(ids))
	text := fmt.Appendf(nil, "{[%d,", ids[0])
	for i := 1; i < len(ids); i++ {
		if ids[i] > ids[i-1]+1 {
			text = fmt.Appendf(text, "%d],[%d,", ids[i-1], ids[i])
		}
	}
	return fmt.Sprintf("%s%d]}", text, ids[len(ids)-1])
}

// Proof is what an exact method found out about a finished run.
type Proof struct {
	Confirmed bool `json:"confirmed"` // both the optimum and the set
	engine.Note
}

// RecordProof stores a proof about a run as it stood after the given number of reads. A confirmed run
// becomes proved and a refuted one suspect, unless it was truncated. Its outcome stays as it is.
func (s *Store) RecordProof(ctx context.Context, runID, reads int64, proof Proof) error {
	proof.Text = storable(proof.Text)
	tag, err := s.pool.Exec(ctx, `
		UPDATE store.runs SET proof = $3, verdict = CASE
			WHEN $4 THEN 'proved' WHEN outcome ->> 'verdict' = 'truncated' THEN 'truncated' ELSE 'suspect' END
		WHERE id = $1 AND reads = $2 AND status = 'finished'`, runID, reads, proof, proof.Confirmed)
	if err == nil && tag.RowsAffected() == 0 {
		return fmt.Errorf("run %d is not finished, or has changed during the audit; audit it again once it has ended", runID)
	}
	return err
}
