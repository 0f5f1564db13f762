package store

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/exact/method"
	"fairenum/internal/model/diagram"
)

// This file stores sets of states in compact form.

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
		shares, fixed := make([]float64, len(page)), make([]bool, len(page))
		for v, mean := range page {
			shares[v], fixed[v] = mean.Share, mean.Fixed
		}
		statements.Queue(`INSERT INTO store.mean_pages VALUES ($1, $2, $3, $4, $5)`, runID, c.changes.Progress.Level, i*labelsPerPage+1, shares, fixed)
	}
}

func loadFound(ctx context.Context, tx pgx.Tx, runID int64, variables int) ([]method.Group, error) {
	rows, _ := tx.Query(ctx, `SELECT energy, states FROM store.proof_sets WHERE run_id = $1 ORDER BY id`, runID)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (group method.Group, err error) {
		var data pgtype.DriverBytes
		if err = row.Scan(&group.Energy, &data); err == nil {
			group.Union, err = diagram.DecodeUnion(data, variables)
		}
		return group, err
	})
}
