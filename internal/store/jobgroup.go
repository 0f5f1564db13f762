package store

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
	"fairenum/internal/exact"
	"fairenum/internal/model"
)

// JobGroup is a few jobs of a run that its holder offers to other workers, through the table store.parcels.
type JobGroup struct {
	ID    int64
	RunID int64
	Input InputKey
	Jobs  []engine.Job
}

// canHelp is the condition that the worker w computes the jobs of the run r just as its holder would.
const canHelp = canTake + ` AND w.sampler_version = (SELECT sampler_version FROM store.workers WHERE id = r.worker_id)`

// openJobGroups are those that the worker $1 could compute.
const openJobGroups = `store.parcels p JOIN store.runs r ON r.id = p.run_id AND r.lease_token = p.lease_token, store.workers w
	WHERE NOT p.claimed AND w.id = $1 AND r.worker_id <> w.id AND ` + canHelp

// FreeSlots returns the run's share of the slots in workers that hold no run.
func (s *Store) FreeSlots(ctx context.Context, runID int64) (slots int, err error) {
	err = s.pool.QueryRow(ctx, `
		SELECT ceil(coalesce(sum(w.slots), 0) / greatest((SELECT count(*) FROM store.runs WHERE status = 'running'), 1.0))::integer
		FROM store.runs r, store.live_workers w
		WHERE r.id = $1 AND `+canHelp+` AND NOT EXISTS (SELECT FROM store.runs WHERE status = 'running' AND worker_id = w.id)`,
		runID).Scan(&slots)
	return slots, err
}

// PostJobGroup offers jobs, and returns the job group's id. With announce, idle workers hear of it at once.
func (s *Store) PostJobGroup(ctx context.Context, lease *Lease, jobs []engine.Job, announce bool) (id int64, err error) {
	err = s.pool.QueryRow(ctx, `
		INSERT INTO store.parcels (run_id, lease_token, jobs) VALUES ($1, $2, $3)
		RETURNING id, CASE WHEN $4 THEN pg_notify($5, '') END`, lease.RunID, lease.Token, jobs, announce, channelDue).Scan(&id, nil)
	return id, err
}

// CollectJobGroups returns the results that have come back, by job group, and deletes those job groups.
// It also deletes the lease's job groups that are not wanted any more.
func (s *Store) CollectJobGroups(ctx context.Context, lease *Lease, wanted []int64) (map[int64][]engine.Result, error) {
	returned := map[int64][]engine.Result{}
	var id int64
	var data pgtype.DriverBytes
	rows, _ := s.pool.Query(ctx, `
		WITH deleted AS (
			DELETE FROM store.parcels WHERE id IN (
				SELECT id FROM store.parcels WHERE lease_token = $1 AND (results IS NOT NULL OR id <> ALL (coalesce($2::bigint[], '{}')))
				FOR UPDATE SKIP LOCKED)
			RETURNING id, results)
		SELECT id, results FROM deleted WHERE id = ANY ($2)`, lease.Token, wanted)
	_, err := pgx.ForEachRow(rows, []any{&id, &data}, func() (err error) {
		returned[id], err = decodeResults(data)
		return err
	})
	return returned, err
}

// ClaimJobGroup takes the oldest job group that the worker can compute. It returns nil if there is none.
func (s *Store) ClaimJobGroup(ctx context.Context, workerID int32) (*JobGroup, error) {
	var p JobGroup
	err := s.pool.QueryRow(ctx, `
		UPDATE store.parcels SET claimed = true FROM store.runs
		WHERE runs.id = run_id AND parcels.id = (
			SELECT p.id FROM `+openJobGroups+` ORDER BY r.priority DESC, p.id LIMIT 1 FOR UPDATE OF p SKIP LOCKED)
		RETURNING parcels.id, run_id, jobs, `+inputKeyColumns, workerID,
	).Scan(&p.ID, &p.RunID, &p.Jobs, &p.Input.ModelID, &p.Input.RecordingID, &p.Input.Settings, &p.Input.SamplerKind)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	return &p, err
}

// ReturnJobGroup hands in the results of a job group's jobs. They are dropped if the holder no longer wants them.
func (s *Store) ReturnJobGroup(ctx context.Context, p *JobGroup, results []engine.Result) error {
	data, err := encodeResults(results)
	if err != nil {
		return err
	}
	_, err = s.pool.Exec(ctx, `UPDATE store.parcels SET results = $3 WHERE id = $1 AND run_id = $2 AND claimed`, p.ID, p.RunID, data)
	return err
}

// packedResult is an engine.Result that gob can write.
type packedResult struct {
	Job          engine.Job
	Energies     []string
	EnergyPlaces []int32
	States       []byte
	Report       exact.Report
	Elapsed      time.Duration
}

func encodeResults(results []engine.Result) ([]byte, error) {
	packed := make([]packedResult, len(results))
	for i := range results {
		r := &results[i]
		packed[i] = packedResult{Job: r.Job, EnergyPlaces: r.Reads.EnergyPlaces, States: r.Reads.States, Report: r.Report, Elapsed: r.Elapsed}
		for _, energy := range r.Reads.Energies {
			packed[i].Energies = append(packed[i].Energies, energy.String())
		}
	}
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(packed)
	return data.Bytes(), err
}

func decodeResults(data []byte) ([]engine.Result, error) {
	var packed []packedResult
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&packed); err != nil {
		return nil, err
	}
	results := make([]engine.Result, len(packed))
	for i := range packed {
		p := &packed[i]
		reads := annealer.Reads{Energies: make([]model.Int, len(p.Energies)), EnergyPlaces: p.EnergyPlaces, States: p.States}
		for k, text := range p.Energies {
			if err := reads.Energies[k].UnmarshalText([]byte(text)); err != nil {
				return nil, err
			}
		}
		results[i] = engine.Result{Job: p.Job, Reads: reads, Report: p.Report, Elapsed: p.Elapsed}
	}
	return results, nil
}
