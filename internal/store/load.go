package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/engine"
	"fairenum/internal/model"
)

// InputKey identifies what runner.NewSetup needs. Runs with equal keys can share a source.
type InputKey struct {
	ModelID     int64
	RecordingID int64 // 0 without one
	Settings    string
	SamplerKind engine.SamplerKind
}

const inputKeyColumns = `model_id, coalesce(recording_id, 0), settings::text, sampler_kind`

// Input is what decides a run.
type Input struct {
	Model     *model.Model
	Recording *model.Recording // nil unless the sampler is "recorded"
	Settings  engine.Settings
}

// LoadInput returns the model, settings and recording of a run.
func (s *Store) LoadInput(ctx context.Context, runID int64) (Input, error) {
	var key InputKey
	var input Input
	err := s.pool.QueryRow(ctx, `SELECT `+inputKeyColumns+` FROM store.runs WHERE id = $1`, runID).
		Scan(&key.ModelID, &key.RecordingID, &key.Settings, &key.SamplerKind)
	if err != nil {
		return input, runError(runID, err)
	}
	if input.Settings, err = key.ParseSettings(); err != nil {
		return input, err
	}
	if input.Model, err = s.LoadModel(ctx, key.ModelID); err != nil {
		return input, err
	}
	input.Recording, err = s.LoadRecording(ctx, key.RecordingID)
	return input, err
}

// ParseSettings returns the key's settings.
func (k InputKey) ParseSettings() (settings engine.Settings, err error) {
	settings.StoredKind = k.SamplerKind
	if err = json.Unmarshal([]byte(k.Settings), &settings); err == nil {
		err = settings.Validate()
	}
	if err != nil {
		return settings, fmt.Errorf("the stored settings are damaged: %w", err)
	}
	return settings, nil
}

// ReadRecord calls read with one consistent view of a run. Its read batches can be ranged over until read returns.
func (s *Store) ReadRecord(ctx context.Context, runID int64, read func(engine.Stored) error) error {
	return s.snapshot(ctx, func(tx pgx.Tx) error {
		var record engine.Stored
		var pruned bool
		err := tx.QueryRow(ctx, `SELECT outcome, pruned, coalesce(first_version, $2) FROM store.runs WHERE id = $1`, runID, engine.Version).
			Scan(&record.Outcome, &pruned, &record.Version)
		if err != nil {
			return runError(runID, err)
		}
		if record.Levels, err = loadLevels(ctx, tx, runID); err != nil {
			return err
		}
		if record.States, err = loadStates(ctx, tx, runID); err != nil {
			return err
		}
		if record.Decisions, err = loadDecisions(ctx, tx, runID); err != nil {
			return err
		}
		if record.Hits, err = loadHits(ctx, tx, runID, 1); err != nil {
			return err
		}
		if !pruned {
			record.Batches = loadReadBatches(ctx, tx, runID, 0)
		}
		return read(record)
	})
}

// LoadSaved returns what runner.Restore needs of a run that has committed before.
func (s *Store) LoadSaved(ctx context.Context, lease *Lease, variables int) (saved engine.Saved, err error) {
	err = s.snapshot(ctx, func(tx pgx.Tx) error {
		var level int
		err := tx.QueryRow(ctx, `SELECT sampler_version, cursor, level FROM store.runs WHERE id = $1 AND commit_token = $2`, lease.RunID, lease.Commit).
			Scan(&saved.Version, &saved.Cursor, &level)
		if errors.Is(err, pgx.ErrNoRows) {
			return ErrLeaseLost
		}
		if err != nil {
			return err
		}
		if saved.States, err = loadStateSet(ctx, tx, lease.RunID, level, variables); err != nil {
			return err
		}
		if saved.Found, err = loadFound(ctx, tx, lease.RunID); err != nil {
			return err
		}
		hits, err := loadHits(ctx, tx, lease.RunID, level)
		if err != nil {
			return err
		}
		if len(hits) > 0 {
			saved.Hits = hits[0]
		}
		for batch, err := range loadReadBatches(ctx, tx, lease.RunID, saved.Hits.Reads) {
			if err != nil {
				return err
			}
			saved.Tail = append(saved.Tail, batch)
		}
		return nil
	})
	return saved, err
}

func loadLevels(ctx context.Context, tx pgx.Tx, runID int64) ([]engine.Level, error) {
	rows, _ := tx.Query(ctx, `
		SELECT number, objective, origin::text, first_read, first_state FROM store.levels WHERE run_id = $1 ORDER BY number`, runID)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (l engine.Level, err error) {
		err = row.Scan(&l.Number, (*exactNumber)(&l.Objective), &l.Origin, &l.FirstRead, &l.FirstState)
		return l, err
	})
}

func loadStates(ctx context.Context, tx pgx.Tx, runID int64) ([]engine.State, error) {
	rows, _ := tx.Query(ctx, `
		SELECT number, level, substring(varbit_send(bits) FROM 5), objective, origin::text, first_read
		FROM store.states WHERE run_id = $1 ORDER BY number`, runID)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (s engine.State, err error) {
		err = row.Scan(&s.Number, &s.Level, (*[]byte)(&s.Bits), (*exactNumber)(&s.Objective), &s.Origin, &s.FirstRead)
		return s, err
	})
}

func loadStateSet(ctx context.Context, tx pgx.Tx, runID int64, level, variables int) (*model.StateSet, error) {
	set := model.NewStateSet(variables)
	var bits pgtype.Bits
	rows, _ := tx.Query(ctx, `
		SELECT bits FROM store.states
		WHERE run_id = $1 AND number >= (SELECT first_state FROM store.levels WHERE run_id = $1 AND number = $2)
		ORDER BY number`, runID, level)
	_, err := pgx.ForEachRow(rows, []any{&bits}, func() error {
		if int(bits.Len) != variables {
			return fmt.Errorf("a stored state has %d variables, and the model %d", bits.Len, variables)
		}
		set.Add(bits.Bytes)
		return nil
	})
	return set, err
}

func loadDecisions(ctx context.Context, tx pgx.Tx, runID int64) ([]engine.Decision, error) {
	rows, _ := tx.Query(ctx, `
		SELECT number, level, m, deadline, samples, distinct_states, reads, action, reason, next_deadline, total, misses
		FROM store.decisions WHERE run_id = $1 ORDER BY number`, runID)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (d engine.Decision, err error) {
		err = row.Scan(&d.Number, &d.Level, &d.M, &d.Deadline, &d.Samples, &d.Distinct, &d.Reads, &d.Action, &d.Reason, &d.NextDeadline, &d.Total, &d.Misses)
		return d, err
	})
}

// loadHits returns the hit counts of the levels from fromLevel on that have any stored.
func loadHits(ctx context.Context, tx pgx.Tx, runID int64, fromLevel int) (all []engine.Hits, err error) {
	var level engine.Hits
	var counts pgtype.DriverBytes
	rows, _ := tx.Query(ctx, `
		SELECT l.number, l.first_state, l.hits_reads, array_send(coalesce(p.counts, '{}'))
		FROM store.levels l LEFT JOIN store.hit_pages p ON p.run_id = l.run_id AND p.level = l.number
		WHERE l.run_id = $1 AND l.number >= $2 AND l.hits_reads IS NOT NULL
		ORDER BY l.number, p.first_state`, runID, fromLevel)
	_, err = pgx.ForEachRow(rows, []any{&level.Level, &level.FirstState, &level.Reads, &counts}, func() (err error) {
		if len(all) == 0 || all[len(all)-1].Level != level.Level {
			all = append(all, level)
		}
		last := &all[len(all)-1]
		last.Counts, err = decodeIntegers(last.Counts, counts, 8)
		return err
	})
	return all, err
}

// streamRows yields what scan makes of each row of a query, up to the first error. Each pass runs the query anew.
func streamRows[T any](ctx context.Context, tx pgx.Tx, scan func(row pgx.Row, number int64) (T, error), query string, args ...any) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		rows, _ := tx.Query(ctx, query, args...)
		defer rows.Close()
		for number := int64(1); rows.Next(); number++ {
			if item, err := scan(rows, number); !yield(item, err) || err != nil {
				return
			}
		}
		if err := rows.Err(); err != nil {
			var none T
			yield(none, err)
		}
	}
}

// loadReadBatches yields, in order, the read batches that hold a read after the given one.
func loadReadBatches(ctx context.Context, tx pgx.Tx, runID, after int64) iter.Seq2[engine.ReadBatch, error] {
	return streamRows(ctx, tx, scanReadBatch, `
		SELECT job, first_read, work, array_send(codes), objectives FROM store.read_batches
		WHERE run_id = $1 AND first_read + reads > $2::bigint + 1 AND first_read >= (
			SELECT coalesce(max(first_read), 0) FROM store.read_batches WHERE run_id = $1 AND first_read <= $2)
		ORDER BY first_read`, runID, after)
}

func scanReadBatch(row pgx.Row, _ int64) (b engine.ReadBatch, err error) {
	var codes pgtype.DriverBytes
	var objectives pgtype.FlatArray[exactNumber]
	if err := row.Scan(&b.Job, &b.FirstRead, &b.Work, &codes, &objectives); err != nil {
		return b, err
	}
	for _, objective := range objectives {
		b.Objectives = append(b.Objectives, model.Decimal(objective))
	}
	b.Entries, err = decodeIntegers(make([]int32, 0, len(codes)/8), codes, 4)
	return b, err
}
