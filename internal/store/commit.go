package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"fairenum/internal/engine"
	"fairenum/internal/model"
)

// hitsPerPage keeps a page of counts inline, so that looking up one state reads one kilobyte.
const hitsPerPage = 128

var errCommitted = errors.New("an earlier attempt has committed")

// Commit is one transaction's worth of a run's changes.
type Commit struct {
	lease     *Lease
	token     int64
	variables int
	changes   engine.Changes
}

// NewCommit prepares the changes that follow the lease's last commit.
func NewCommit(lease *Lease, variables int, changes engine.Changes) *Commit {
	return &Commit{lease, newToken(), variables, changes}
}

// Apply stores all of c or nothing, and advances its lease. The run must still be leased and
// stand where the lease left it, or the error is ErrLeaseLost. After an outage, which can hide
// a success, c may be applied again.
func (s *Store) Apply(ctx context.Context, c *Commit) error {
	err := pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		for _, step := range []func(context.Context, pgx.Tx) error{c.fence, c.copyStates, c.copyReadBatches, c.copyDecisions, c.advance} {
			if err := step(ctx, tx); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil && !errors.Is(err, errCommitted) {
		return err
	}
	c.lease.Commit, c.lease.Version = c.token, engine.Version
	return nil
}

// fence admits one commit of a run at a time. It leaves the run's row unlocked, so that the
// lease can be renewed, and the run cancelled, during a long commit. It also adds the levels.
func (c *Commit) fence(ctx context.Context, tx pgx.Tx) error {
	var statements pgx.Batch
	statements.Queue(`SELECT pg_advisory_xact_lock($1, `+commitLockKey("$2")+`)`, lockCommit, c.lease.RunID)
	statements.Queue(`SELECT commit_token, coalesce(lease_token, 0), reads FROM store.runs WHERE id = $1`, c.lease.RunID).QueryRow(c.check)
	if from := c.changes.WithdrawFrom; from > 0 {
		statements.Queue(`DELETE FROM store.states WHERE run_id = $1 AND number >= $2`, c.lease.RunID, from)
	}
	for _, level := range c.changes.Levels {
		statements.Queue(`
			INSERT INTO store.levels (run_id, number, objective, origin, first_read, first_state)
			VALUES ($1, $2, $3::text::numeric, $4::text::store.origin, $5, $6)`,
			c.lease.RunID, level.Number, level.Objective.String(), level.Origin, level.FirstRead, level.FirstState)
	}
	return tx.SendBatch(ctx, &statements).Close()
}

func (c *Commit) check(run pgx.Row) error {
	var commit, lease, reads int64
	switch err := run.Scan(&commit, &lease, &reads); {
	case errors.Is(err, pgx.ErrNoRows):
		return ErrLeaseLost
	case err != nil:
		return err
	case commit == c.token:
		return errCommitted
	case commit != c.lease.Commit || lease != c.lease.Token:
		return ErrLeaseLost
	}
	for i := range c.changes.Batches {
		batch := &c.changes.Batches[i]
		if batch.FirstRead != reads+1 {
			return fmt.Errorf("a read batch starts at read %d, but %d reads come before it", batch.FirstRead, reads)
		}
		reads += int64(len(batch.Entries))
	}
	if reads != c.changes.Progress.Reads {
		return fmt.Errorf("the run counts %d reads, but its read batches hold %d", c.changes.Progress.Reads, reads)
	}
	return nil
}

func (c *Commit) copyStates(ctx context.Context, tx pgx.Tx) error {
	return copyRows(ctx, tx, `store.states (run_id, number, first_read, level, origin, objective, bits)`,
		c.changes.States, func(r *row, s *engine.State) {
			r.bigints(c.lease.RunID, s.Number, s.FirstRead)
			r.integer(s.Level)
			r.text(string(s.Origin))
			r.numeric(s.Objective)
			r.varbit(s.Bits, c.variables)
		})
}

func (c *Commit) copyReadBatches(ctx context.Context, tx pgx.Tx) error {
	return copyRows(ctx, tx, `store.read_batches (run_id, first_read, work, reads, job, codes, objectives)`,
		c.changes.Batches, func(r *row, b *engine.ReadBatch) {
			job, _ := json.Marshal(b.Job) // on failure it is empty, which Postgres refuses
			r.bigints(c.lease.RunID, b.FirstRead, b.Work)
			r.integer(len(b.Entries))
			r.jsonb(job)
			r.integerArray(b.Entries)
			r.numericArray(b.Objectives)
		})
}

func (c *Commit) copyDecisions(ctx context.Context, tx pgx.Tx) error {
	return copyRows(ctx, tx, `store.decisions (run_id, m, deadline, samples, distinct_states, reads, next_deadline, misses, number, level, action, reason, total)`,
		c.changes.Decisions, func(r *row, d *engine.Decision) {
			r.bigints(c.lease.RunID, d.M, d.Deadline, d.Samples, d.Distinct, d.Reads, d.NextDeadline, d.Misses)
			r.integer(d.Number)
			r.integer(d.Level)
			r.text(string(d.Action))
			r.text(string(d.Reason))
			r.text(d.Total)
		})
}

// advance writes the hit counts and the run's row, checking the lease once more.
func (c *Commit) advance(ctx context.Context, tx pgx.Tx) error {
	var statements pgx.Batch
	for _, hits := range c.changes.Hits {
		statements.Queue(`UPDATE store.levels SET hits_reads = $3 WHERE run_id = $1 AND number = $2`, c.lease.RunID, hits.Level, hits.Reads)
		statements.Queue(`
			INSERT INTO store.hit_pages AS page (run_id, level, first_state, counts)
			SELECT $1, $2, $3::bigint + skipped, ($4::bigint[])[skipped + 1 : skipped + $5]
			FROM generate_series(0, cardinality($4::bigint[]) - 1, $5) skipped
			ON CONFLICT (run_id, level, first_state) DO UPDATE SET counts = excluded.counts WHERE page.counts <> excluded.counts`,
			c.lease.RunID, hits.Level, hits.FirstState, hits.Counts, hitsPerPage)
	}
	c.queueSets(&statements)
	c.queueClasses(&statements)
	p := &c.changes.Progress
	statements.Queue(`
		UPDATE store.runs SET commit_token = $3, cursor = $4, purpose = nullif($5, ''), sampler = CASE WHEN $6::jsonb ->> 'method' <> '' THEN $6 END,
			level = $7, objective = $8::text::numeric, count = $9, samples = $10, reads = $11, checkpoint = $12, deadline = $13,
			sampler_seconds = $14, seconds_left = CASE WHEN $15::float8 >= 0 THEN $15 END,
			proof_share = $17, total = nullif($18, ''),
			sampler_version = $16, first_version = coalesce(first_version, $16), progressed_at = now(), errors = 0, crashes = 0, error = NULL
		WHERE id = $1 AND lease_token = $2 RETURNING true`,
		c.lease.RunID, c.lease.Token, c.token, c.changes.Cursor, p.Purpose, p.Sampler,
		p.Level, decimalText(p.Objective), p.Count, p.Samples, p.Reads, p.Checkpoint, p.Deadline, p.SamplerSeconds, p.SecondsLeft,
		engine.Version, p.ProofShare, p.Total,
	).QueryRow(func(run pgx.Row) error { return run.Scan(nil) })
	if c.changes.Outcome != nil {
		outcome := *c.changes.Outcome
		outcome.Doubts, outcome.Evidence, outcome.Warnings = storableNotes(outcome.Doubts), storableNotes(outcome.Evidence), storableNotes(outcome.Warnings)
		outcome.Broken = slices.Clone(outcome.Broken)
		for i := range outcome.Broken {
			outcome.Broken[i].Name = storable(outcome.Broken[i].Name)
		}
		var proof *Proof
		if outcome.Proof != nil {
			proof = &Proof{Confirmed: true, Note: *outcome.Proof}
		}
		// An audit's refutation outlasts a proof that was tried and left off.
		statements.Queue(`
			UPDATE store.runs SET status = 'finished', outcome = $4, ended_at = clock_timestamp(), until_proved = false, `+noLease+`,
				verdict = CASE WHEN $3 = 'likely' AND proof IS NOT NULL THEN 'suspect' ELSE $3 END,
				proof = CASE WHEN $7 THEN $6 ELSE proof END
			WHERE id = $1 AND lease_token = $2 RETURNING pg_notify($5, '')`,
			c.lease.RunID, c.lease.Token, outcome.Verdict, outcome, channelEnded, proof, outcome.TotalExact)
	}
	err := tx.SendBatch(ctx, &statements).Close()
	if errors.Is(err, pgx.ErrNoRows) {
		return ErrLeaseLost
	}
	return err
}

func decimalText(d *model.Decimal) *string {
	if d == nil {
		return nil
	}
	return new(d.String())
}
