package store

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/exact/method"
	"fairenum/internal/model/diagram"
)

// This file stores and loads sets of states in compact form.

// queueSets adds the statements that store a commit's sets.
func (c *Commit) queueSets(statements *pgx.Batch) {
	runID := c.lease.RunID
	if c.changes.ClearFound {
		statements.Queue(`DELETE FROM store.proof_sets WHERE run_id = $1`, runID)
	}
	for i := range c.changes.Found {
		group := &c.changes.Found[i]
		statements.Queue(`INSERT INTO store.proof_sets (run_id, energy, states) VALUES ($1, $2, $3)`, runID, group.Energy, group.Encode())
	}
	if c.changes.Set == nil {
		return
	}
	statements.Queue(`DELETE FROM store.total_sets WHERE run_id = $1`, runID)
	for i, chunk := range slices.Collect(slices.Chunk(c.changes.Set.Encode(), chunkSize)) {
		statements.Queue(`INSERT INTO store.total_sets VALUES ($1, $2, $3, $4)`, runID, c.changes.Progress.Level, i+1, chunk)
	}
	statements.Queue(`DELETE FROM store.mean_pages WHERE run_id = $1`, runID)
	for i, page := range slices.Collect(slices.Chunk(c.changes.Set.Means(c.variables), labelsPerPage)) {
		shares, fixed, estimated := make([]float64, len(page)), make([]bool, len(page)), make([]bool, len(page))
		for v, mean := range page {
			shares[v], fixed[v], estimated[v] = mean.Share, mean.Fixed, mean.Estimated
		}
		statements.Queue(`INSERT INTO store.mean_pages VALUES ($1, $2, $3, $4, $5, $6)`,
			runID, c.changes.Progress.Level, i*labelsPerPage+1, shares, fixed, estimated)
	}
}

func loadFound(ctx context.Context, tx pgx.Tx, runID int64) ([]method.Group, error) {
	rows, _ := tx.Query(ctx, `SELECT energy, states FROM store.proof_sets WHERE run_id = $1 ORDER BY id`, runID)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (group method.Group, err error) {
		var data pgtype.DriverBytes
		if err = row.Scan(&group.Energy, &data); err == nil {
			group.Union, err = diagram.DecodeUnion(data)
		}
		return group, err
	})
}

// HasSet reports whether the run knows more states than it lists. All of them are then stored in compact form.
func (l *RunLine) HasSet() bool { return l.Total != nil && l.Total.Cmp(big.NewInt(l.Count)) > 0 }

// Known returns the number of states that the run knows, listed or not. The caller must not change it.
func (l *RunLine) Known() *big.Int {
	if l.HasSet() {
		return l.Total
	}
	return big.NewInt(l.Count)
}

func wholeSet(ctx context.Context, tx pgx.Tx, run *RunSummary) (*diagram.Union, error) {
	if run.HasSet() {
		return storedSet(ctx, tx, run)
	}
	var set diagram.Union
	for row, err := range groundStates(ctx, tx, &run.RunLine) {
		if err != nil {
			return nil, err
		}
		set.Add(diagram.Union{Count: 1, Listed: row.State})
	}
	return &set, nil
}

func storedSet(ctx context.Context, tx pgx.Tx, run *RunSummary) (*diagram.Union, error) {
	var data []byte
	var chunk pgtype.DriverBytes
	rows, _ := tx.Query(ctx, `SELECT data FROM store.total_sets WHERE run_id = $1 AND level = $2 ORDER BY number`, run.ID, run.Level)
	chunks, err := pgx.ForEachRow(rows, []any{&chunk}, func() error {
		data = append(data, chunk...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if chunks.RowsAffected() == 0 || run.Objective == nil {
		return nil, &DamageError{run.ID, "its total is more than it lists, but no set of states is stored"}
	}
	set, err := diagram.DecodeUnion(data)
	if err != nil || !set.Fits(run.Variables) {
		return nil, &DamageError{run.ID, "its stored set cannot be decoded"}
	}
	if err := set.Check(run.Variables, run.Total); err != nil {
		return nil, &DamageError{run.ID, fmt.Sprintf("in its stored set, %s", err)}
	}
	return &set, nil
}

func storedMeans(ctx context.Context, tx pgx.Tx, run *RunSummary) ([]diagram.Mean, error) {
	rows, _ := tx.Query(ctx, `
		SELECT m.share, m.fixed, m.estimated IS TRUE
		FROM store.mean_pages p, unnest(p.shares, p.fixed, p.estimated) WITH ORDINALITY m (share, fixed, estimated, place)
		WHERE p.run_id = $1 AND p.level = $2 ORDER BY p.first_position, m.place`, run.ID, run.Level)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[diagram.Mean])
}
