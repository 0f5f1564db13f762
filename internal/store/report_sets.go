package store

import (
	"context"
	"fmt"
	"math/big"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/model/diagram"
)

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
	set, err := diagram.DecodeUnion(data, run.Variables)
	if err != nil {
		return nil, &DamageError{run.ID, "its stored set cannot be decoded"}
	}
	if err := set.Check(run.Variables, run.Total); err != nil {
		return nil, &DamageError{run.ID, fmt.Sprintf("in its stored set, %s", err)}
	}
	return &set, nil
}

func storedMeans(ctx context.Context, tx pgx.Tx, run *RunSummary) ([]diagram.Mean, error) {
	rows, _ := tx.Query(ctx, `
		SELECT m.share, m.fixed FROM store.mean_pages p, unnest(p.shares, p.fixed) WITH ORDINALITY m (share, fixed, place)
		WHERE p.run_id = $1 AND p.level = $2 ORDER BY p.first_position, m.place`, run.ID, run.Level)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[diagram.Mean])
}
