package store

import (
	"context"
	"fmt"
	"iter"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/engine"
	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// Answer is a run with its ground states, as of one moment.
type Answer struct {
	Run     RunSummary
	States  iter.Seq2[statefile.Row, error] // sorted by their bits, and streamed anew on each pass
	Classes iter.Seq2[statefile.Row, error] // likewise, one state of each class; none unless the outcome has classes

	// These must not be called during a pass over States.
	Model func() (*model.Model, error)
	Set   func() (*diagram.Union, error) // all states that the run's total counts; its form and size are checked
	Means func() ([]diagram.Mean, error) // as stored with the set, if the run HasSet
}

// ReadAnswer calls read with the answer of a run. Its states can be ranged over until read
// returns, and each is valid until the next.
func (s *Store) ReadAnswer(ctx context.Context, runID int64, read func(Answer) error) error {
	return s.snapshot(ctx, func(tx pgx.Tx) error {
		run, err := selectRun(ctx, tx, runID)
		if err != nil {
			return err
		}
		return read(Answer{
			Run: run, States: groundStates(ctx, tx, &run.RunLine), Classes: classStates(ctx, tx, runID),
			Model: func() (*model.Model, error) { return loadModel(ctx, tx, run.ModelID) },
			Set:   func() (*diagram.Union, error) { return wholeSet(ctx, tx, &run) },
			Means: func() ([]diagram.Mean, error) { return storedMeans(ctx, tx, &run) },
		})
	})
}

func groundStates(ctx context.Context, tx pgx.Tx, run *RunLine) iter.Seq2[statefile.Row, error] {
	return func(yield func(statefile.Row, error) bool) {
		rows, _ := tx.Query(ctx, `SELECT bits, objective, hits, origin FROM public.ground_states WHERE run_id = $1 ORDER BY bits`, run.ID)
		defer rows.Close()
		var state statefile.Row
		var bits pgtype.Bits
		var count int64
		for ; rows.Next(); count++ {
			err := rows.Scan(&bits, (*exactNumber)(&state.Objective), &state.Hits, &state.Origin)
			if err == nil && int(bits.Len) != run.Variables {
				err = &DamageError{run.ID, fmt.Sprintf("a stored state has %d variables, and the model %d", bits.Len, run.Variables)}
			}
			state.State = bits.Bytes
			if !yield(state, err) || err != nil {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(statefile.Row{}, err)
		} else if count != run.Count {
			yield(statefile.Row{}, &DamageError{run.ID, fmt.Sprintf("its count is %d, but %d states are stored", run.Count, count)})
		}
	}
}

// DamageError reports rows of a run that contradict each other.
type DamageError struct {
	RunID int64
	Cause string
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("run %d is damaged: %s; 'report audit %d' checks all of it", e.RunID, e.Cause, e.RunID)
}

// History is a run with its levels and decisions, as of one moment.
type History struct {
	Run       RunSummary
	Levels    []engine.Level
	Decisions []engine.Decision
}

// History returns how a run got to where it stands.
func (s *Store) History(ctx context.Context, runID int64) (h History, err error) {
	err = s.snapshot(ctx, func(tx pgx.Tx) error {
		if h.Run, err = selectRun(ctx, tx, runID); err != nil {
			return err
		}
		if h.Levels, err = loadLevels(ctx, tx, runID); err != nil {
			return err
		}
		h.Decisions, err = loadDecisions(ctx, tx, runID)
		return err
	})
	return h, err
}

// Trace is what the pictures of a run are drawn from, as of one moment. Its states and reads are streamed.
type Trace struct {
	Run       RunSummary
	Decisions []engine.Decision
	Hits      []int64 // of the last level's states, in order; those at the end may be missing

	States  iter.Seq2[engine.State, error]     // of all levels, in order; Bits is valid until the next
	Batches iter.Seq2[engine.ReadBatch, error] // empty if pruned

	Set func() (*diagram.Union, error) // as in Answer

	// Labels returns the labels of some variables, which are counted from 0.
	Labels func(variables []int) (map[int]string, error)
}

// ReadTrace calls read with the trace of a run, which can be used until read returns.
func (s *Store) ReadTrace(ctx context.Context, runID int64, read func(Trace) error) error {
	return s.snapshot(ctx, func(tx pgx.Tx) error {
		run, err := selectRun(ctx, tx, runID)
		if err != nil {
			return err
		}
		trace := Trace{
			Run: run, States: streamStates(ctx, tx, &run.RunLine), Batches: loadReadBatches(ctx, tx, runID, 0),
			Labels: func(variables []int) (map[int]string, error) { return selectLabels(ctx, tx, run.ModelID, variables) },
			Set:    func() (*diagram.Union, error) { return wholeSet(ctx, tx, &run) },
		}
		if trace.Decisions, err = loadDecisions(ctx, tx, runID); err != nil {
			return err
		}
		hits, err := loadHits(ctx, tx, runID, run.Level)
		if err != nil {
			return err
		}
		if len(hits) > 0 {
			trace.Hits = hits[0].Counts
		}
		return read(trace)
	})
}

func streamStates(ctx context.Context, tx pgx.Tx, run *RunLine) iter.Seq2[engine.State, error] {
	var state engine.State
	var bits pgtype.Bits
	return streamRows(ctx, tx, func(row pgx.Row, number int64) (engine.State, error) {
		err := row.Scan(&state.Number, &state.Level, (*exactNumber)(&state.Objective), &bits)
		if err == nil && (state.Number != number || int(bits.Len) != run.Variables) {
			err = &DamageError{run.ID, fmt.Sprintf("state %d is missing or has the wrong length", number)}
		}
		state.Bits = bits.Bytes
		return state, err
	}, `SELECT number, level, objective, bits FROM store.states WHERE run_id = $1 ORDER BY number`, run.ID)
}

func selectLabels(ctx context.Context, tx pgx.Tx, modelID int64, variables []int) (map[int]string, error) {
	labels := map[int]string{}
	var variable int
	var label string
	rows, _ := tx.Query(ctx, `SELECT position - 1, label FROM store.variables WHERE model_id = $1 AND position - 1 = ANY ($2)`, modelID, variables)
	_, err := pgx.ForEachRow(rows, []any{&variable, &label}, func() error {
		labels[variable] = label
		return nil
	})
	return labels, err
}
