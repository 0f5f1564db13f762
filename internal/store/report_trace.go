package store

import (
	"context"
	"fmt"
	"iter"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/engine"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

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
	return func(yield func(engine.State, error) bool) {
		rows, _ := tx.Query(ctx, `SELECT number, level, objective, bits FROM store.states WHERE run_id = $1 ORDER BY number`, run.ID)
		defer rows.Close()
		var state engine.State
		var bits pgtype.Bits
		for due := int64(1); rows.Next(); due++ {
			err := rows.Scan(&state.Number, &state.Level, (*exactNumber)(&state.Objective), &bits)
			if err == nil && (state.Number != due || int(bits.Len) != run.Variables) {
				err = &DamageError{run.ID, fmt.Sprintf("state %d is missing or has the wrong length", due)}
			}
			if state.Bits = model.State(bits.Bytes); !yield(state, err) || err != nil {
				return
			}
		}
		if err := rows.Err(); err != nil {
			yield(engine.State{}, err)
		}
	}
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
