package store

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/jackc/pgx/v5"

	"fairenum/internal/engine"
	"fairenum/internal/model"
)

const runsPerRoundTrip = 1000

// NewRun describes a run to submit.
type NewRun struct {
	Model     *model.Model
	Recording *model.Recording // only with the sampler "recorded"
	Settings  engine.Settings
	Budget    engine.Budget

	// RandomSeed says that the user did not choose Settings.Seed, so that a repeated command
	// is recognised although its seed differs.
	RandomSeed bool
	// AutoProve says the same of Settings.Prove, whose default may differ between releases.
	AutoProve bool

	Source   string        // the file's name
	Format   string        // how it was read
	Warnings []engine.Note // from reading it
	Tags     []string
	Priority int32 // higher goes first
	Repeat   int   // the run's place among independent runs of one model, from 0
}

// Receipt lists the runs of a submission. Until it is acknowledged, repeating the submission
// from another process, after this one has gone, yields the same runs.
type Receipt struct {
	RunIDs   []int64 // in the order given
	Existing int     // how many of them an earlier submission had made

	store      *Store
	conn       *pgx.Conn // its lock shows that the submitter is alive
	submission int32
}

// Acknowledge records that the user has had the result, so that the same submission makes new runs from now on.
func (r *Receipt) Acknowledge(ctx context.Context) error {
	_, err := r.store.pool.Exec(ctx, `DELETE FROM store.submissions WHERE id = $1`, r.submission)
	return err
}

// Close gives up the receipt, acknowledged or not.
func (r *Receipt) Close() { disconnect(r.conn) }

// Submit queues all runs or, after an error from them or the database, none. It keeps one model
// in memory at a time. It may range over runs again if another submission gets in its way.
//
// A batch, if named, holds each run once: submitting to it again adds only what is new. Without
// a batch the runs are new, unless they repeat a submission that was never acknowledged.
func (s *Store) Submit(ctx context.Context, batch string, runs iter.Seq2[NewRun, error]) (*Receipt, error) {
	for {
		conn, err := s.connect(ctx)
		if err != nil {
			return nil, err
		}
		receipt := &Receipt{store: s, conn: conn}
		err = pgx.BeginFunc(ctx, conn, func(tx pgx.Tx) error { return receipt.submit(ctx, tx, batch, runs) })
		if err == nil {
			return receipt, nil
		}
		receipt.Close()
		if sqlState(err) != deadlockDetected {
			return nil, err
		}
	}
}

func (r *Receipt) submit(ctx context.Context, tx pgx.Tx, batch string, runs iter.Seq2[NewRun, error]) error {
	// The runs' rows come last, so that a bad file uses up no run ids.
	pending, err := storeInputs(ctx, tx, runs)
	if err != nil || len(pending) == 0 {
		return err
	}
	if batch != "" {
		err = r.addToBatch(ctx, tx, batch, pending)
	} else {
		err = r.addOrTakeOver(ctx, tx, pending)
	}
	if err != nil {
		return err
	}
	return notify(ctx, tx, channelDue)
}

// pendingRun is a NewRun whose model and recording are stored, and no longer in memory.
type pendingRun struct {
	NewRun
	model, recording blob
	fingerprint      [sha256.Size]byte
}

func storeInputs(ctx context.Context, tx pgx.Tx, runs iter.Seq2[NewRun, error]) ([]pendingRun, error) {
	var pending []pendingRun
	var last pendingRun
	seen := map[[sha256.Size]byte]bool{}
	for run, err := range runs {
		if err != nil {
			return nil, err
		}
		if last, err = storeInput(ctx, tx, run, &last); err != nil {
			return nil, fmt.Errorf("cannot store %q: %w", run.Source, err)
		}
		for seen[last.fingerprint] { // a run that is listed twice is wanted twice
			last.fingerprint = sha256.Sum256(last.fingerprint[:])
		}
		seen[last.fingerprint] = true
		light := last
		light.Model, light.Recording = nil, nil
		pending = append(pending, light)
	}
	return pending, nil
}

func storeInput(ctx context.Context, tx pgx.Tx, run NewRun, last *pendingRun) (p pendingRun, err error) {
	if err := run.Settings.Validate(); err != nil {
		return p, err
	}
	if (run.Recording != nil) != (run.Settings.Kind() == engine.Recorded) {
		return p, errors.New(`recorded reads and the sampler "recorded" go together`)
	}
	p = pendingRun{NewRun: run, model: last.model}
	if run.Model != last.Model {
		if p.model, err = putModel(ctx, tx, run.Model); err != nil {
			return p, err
		}
	}
	if run.Recording != nil {
		if p.recording, err = putRecording(ctx, tx, run.Recording); err != nil {
			return p, err
		}
	}
	if run.RandomSeed {
		run.Settings.Seed = 0
	}
	if run.AutoProve {
		run.Settings.Prove = ""
	}
	settings, err := run.Settings.Identity()
	p.fingerprint = sha256.Sum256(fmt.Appendf(nil, "%x %x %s %t %q %d",
		p.model.hash, p.recording.hash, settings, run.RandomSeed, run.Source, run.Repeat))
	return p, err
}

func (r *Receipt) addToBatch(ctx context.Context, tx pgx.Tx, name string, pending []pendingRun) error {
	var batchID int64
	err := tx.QueryRow(ctx, `
		INSERT INTO store.batches (name) VALUES ($1)
		ON CONFLICT (name) DO UPDATE SET name = excluded.name RETURNING id`, storable(name)).Scan(&batchID) // locks the batch
	if sqlState(err) == limitExceeded {
		return ErrLongName
	}
	if err != nil {
		return err
	}
	ids := map[[sha256.Size]byte]int64{}
	var fingerprint []byte
	var id int64
	rows, _ := tx.Query(ctx, `SELECT fingerprint, id FROM store.runs WHERE batch_id = $1`, batchID)
	if _, err := pgx.ForEachRow(rows, []any{&fingerprint, &id}, func() error {
		ids[[sha256.Size]byte(fingerprint)] = id
		return nil
	}); err != nil {
		return err
	}
	fresh := slices.DeleteFunc(slices.Clone(pending), func(p pendingRun) bool { return ids[p.fingerprint] != 0 })
	added, err := insertRuns(ctx, tx, batchID, fresh)
	for i, id := range added {
		ids[fresh[i].fingerprint] = id
	}
	for i := range pending {
		r.RunIDs = append(r.RunIDs, ids[pending[i].fingerprint])
	}
	r.Existing = len(pending) - len(fresh)
	return err
}

func (r *Receipt) addOrTakeOver(ctx context.Context, tx pgx.Tx, pending []pendingRun) error {
	whole := sha256.New()
	for i := range pending {
		p := &pending[i]
		whole.Write(fmt.Appendf(nil, "%x {%v %v} %q %d\n", p.fingerprint, p.Budget.MaxReads, p.Budget.MaxSeconds, p.Tags, p.Priority))
	}
	fingerprint := whole.Sum(nil)
	// A run that has since been cancelled or deleted is not what the user is asking for.
	err := tx.QueryRow(ctx, `
		WITH intact AS MATERIALIZED (
			SELECT id, run_ids FROM store.submissions s
			WHERE fingerprint = $1 AND cardinality(run_ids) = (
				SELECT count(*) FROM store.runs WHERE id = ANY (s.run_ids) AND status <> 'cancelled')
			FOR UPDATE)
		SELECT id, run_ids FROM intact WHERE pg_try_advisory_lock($2, id) LIMIT 1`, fingerprint, lockSubmission).
		Scan(&r.submission, &r.RunIDs)
	if !errors.Is(err, pgx.ErrNoRows) {
		r.Existing = len(r.RunIDs)
		return err
	}
	if r.RunIDs, err = insertRuns(ctx, tx, 0, pending); err != nil {
		return err
	}
	return tx.QueryRow(ctx, `
		WITH added AS (INSERT INTO store.submissions (fingerprint, run_ids) VALUES ($1, $2) RETURNING id)
		SELECT id FROM added, pg_advisory_lock($3, id)`, fingerprint, r.RunIDs, lockSubmission).Scan(&r.submission)
}

func insertRuns(ctx context.Context, tx pgx.Tx, batchID int64, pending []pendingRun) ([]int64, error) {
	ids := make([]int64, 0, len(pending))
	for group := range slices.Chunk(pending, runsPerRoundTrip) {
		var statements pgx.Batch
		for i := range group {
			p := &group[i]
			statements.Queue(`
				INSERT INTO store.runs (model_id, recording_id, settings, sampler_version, external_sampler, max_reads, max_seconds,
					source, format, warnings, batch_id, tags, priority, repeat, fingerprint)
				VALUES ($1, nullif($2::bigint, 0), $3, $4, CASE WHEN $5 THEN $3::jsonb ->> 'sampler' END, $6, $7,
					$8, $9, $10, nullif($11::bigint, 0), $12, $13, $14, $15)
				RETURNING id`,
				p.model.id, p.recording.id, p.Settings, engine.Version, p.Settings.External(), p.Budget.MaxReads, p.Budget.MaxSeconds,
				storable(p.Source), p.Format, storableNotes(p.Warnings), batchID, storableTexts(p.Tags), p.Priority, p.Repeat, p.fingerprint[:],
			).QueryRow(func(row pgx.Row) error {
				ids = append(ids, 0)
				return row.Scan(&ids[len(ids)-1])
			})
		}
		if err := tx.SendBatch(ctx, &statements).Close(); err != nil {
			return nil, err
		}
	}
	return ids, nil
}

func storableNotes(notes []engine.Note) []engine.Note {
	clean := make([]engine.Note, len(notes))
	for i, note := range notes {
		clean[i] = engine.Note{Code: note.Code, Text: storable(note.Text)}
	}
	return clean
}
