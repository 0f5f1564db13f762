package store

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
)

// WorkerInfo describes a worker to the others and to report.
type WorkerInfo struct {
	ID               int32 // 0 until it has joined
	Host             string
	PID              int
	Version, Kernel  string
	SamplerVersion   int
	ExternalSamplers []string
	RunIDs           []int64 // the only runs it takes; none means any
	Slots            int
	Lease            time.Duration
}

// Session is a worker's own connection. While it is open, the others know that the worker lives.
// It is not safe for concurrent use.
type Session struct {
	WorkerID int32

	conn  *pgx.Conn
	lease time.Duration
}

// Join registers a worker, or registers it again under its id after an outage.
func (s *Store) Join(ctx context.Context, w WorkerInfo) (*Session, error) {
	conn, err := pgx.ConnectConfig(ctx, s.unwatched)
	if err != nil {
		return nil, err
	}
	session := &Session{conn: conn, lease: w.Lease}
	if _, err = conn.Exec(ctx, `SET synchronous_commit = off; LISTEN `+channelDue); err == nil {
		// The lock is shared, because the server may not yet have noticed that the last session is dead.
		err = conn.QueryRow(ctx, `
			WITH joined AS (
				INSERT INTO store.workers (id, host, pid, version, kernel, sampler_version, external_samplers, run_ids, slots, lease_until)
				VALUES (coalesce(nullif($1, 0), nextval(pg_get_serial_sequence('store.workers', 'id'))),
					$2, $3, $4, $5, $6, $7, $8::text::int8multirange, $9, now() + $10)
				ON CONFLICT (id) DO UPDATE SET seen_at = now(), lease_until = excluded.lease_until
				WHERE (workers.host, workers.pid) = (excluded.host, excluded.pid)
				RETURNING id)
			SELECT id FROM joined, pg_advisory_lock_shared($11, id)`,
			w.ID, storable(w.Host), w.PID, w.Version, w.Kernel, w.SamplerVersion, storableTexts(w.ExternalSamplers),
			idRanges(w.RunIDs), w.Slots, w.Lease, lockWorker).Scan(&session.WorkerID)
	}
	if err == nil && w.ID == 0 {
		// This waits for the disk, so that a crash cannot hand out the id again.
		_, err = conn.Exec(ctx, `
			UPDATE store.workers SET started_at = now() WHERE id = $1 RETURNING set_config('synchronous_commit', 'on', true)`, session.WorkerID)
	}
	if err == nil {
		return session, nil
	}
	session.Close()
	if errors.Is(err, pgx.ErrNoRows) { // the id is another worker's, as after a restore from a backup
		w.ID = 0
		return s.Join(ctx, w)
	}
	return nil, err
}

// Heartbeat renews the worker and the leases with the given tokens, and returns those that it has lost.
func (s *Session) Heartbeat(ctx context.Context, tokens []int64, helping int) (lost []int64, err error) {
	var schema int
	// Skipping locked rows keeps it from ever waiting; the next beat renews them.
	err = s.conn.QueryRow(ctx, `
		WITH renewed AS (
			UPDATE store.runs SET lease_until = now() + $3 WHERE id IN (
				SELECT id FROM store.runs WHERE status = 'running' AND lease_token = ANY ($2) FOR NO KEY UPDATE SKIP LOCKED))
		UPDATE store.workers SET seen_at = now(), lease_until = now() + $3, holding = coalesce(cardinality($2), 0), helping = $4
		WHERE id = $1
		RETURNING ARRAY(SELECT unnest($2) EXCEPT SELECT lease_token FROM store.runs WHERE status = 'running'),
			(SELECT max(version) FROM store.schema_migrations)`,
		s.WorkerID, tokens, s.lease, helping).Scan(&lost, &schema)
	if err != nil {
		return nil, err
	}
	return lost, CheckSchemaVersion(schema)
}

// Listen calls due whenever there may be new work, until ctx ends or the connection fails.
func (s *Session) Listen(ctx context.Context, due func()) error {
	for {
		if _, err := s.conn.WaitForNotification(ctx); err != nil {
			if s.conn.IsClosed() || ctx.Err() == nil {
				return err
			}
			return nil
		}
		due()
	}
}

// Close ends the session. Runs that the worker still holds can then be recovered.
func (s *Session) Close() { disconnect(s.conn) }

// Leave removes a worker and queues the runs that it still holds, at no cost to them.
func (s *Store) Leave(ctx context.Context, workerID int32) error {
	_, err := s.pool.Exec(ctx, `
		WITH gone AS (DELETE FROM store.workers WHERE id = $1),
		released AS (UPDATE store.runs SET status = 'queued', `+noLease+` WHERE status = 'running' AND worker_id = $1 RETURNING id)
		SELECT set_config('synchronous_commit', 'off', true), (SELECT pg_notify($2, '') FROM released LIMIT 1)`, workerID, channelDue)
	return err
}

// Tidy forgets the workers that have died, and the job groups of leases that have ended.
func (s *Store) Tidy(ctx context.Context) error {
	_, err := s.pool.Exec(ctx, `
		WITH dead AS (
			DELETE FROM store.workers WHERE id IN (
				SELECT id FROM store.workers WHERE lease_until < now() - interval '1 hour' OR pg_try_advisory_xact_lock($1, id)
				FOR UPDATE SKIP LOCKED))
		DELETE FROM store.parcels WHERE id IN (
			SELECT id FROM store.parcels p
			WHERE NOT EXISTS (SELECT FROM store.runs WHERE id = p.run_id AND lease_token = p.lease_token)
			FOR UPDATE SKIP LOCKED)`, lockWorker)
	return err
}

// Channels of notifications. They only save time: whoever listens also polls.
const (
	channelDue   = "fairenum_due"   // there may be work for a free slot
	channelEnded = "fairenum_ended" // a run has ended
)

const relistenDelay = 500 * time.Millisecond

func notify(ctx context.Context, tx pgx.Tx, channel string) error {
	_, err := tx.Exec(ctx, `SELECT pg_notify($1, '')`, channel)
	return err
}

// WatchEnds calls ended whenever a run may have ended, until ctx ends. It also calls it each time
// it begins to listen, at first and after an outage, so that no end is missed.
func (s *Store) WatchEnds(ctx context.Context, ended func()) {
	for {
		if conn, err := pgx.ConnectConfig(ctx, s.unwatched); err == nil {
			for _, err = conn.Exec(ctx, "LISTEN "+channelEnded); err == nil; _, err = conn.WaitForNotification(ctx) {
				ended()
			}
			disconnect(conn)
		}
		if !pause(ctx, relistenDelay) {
			return
		}
	}
}
