package store

import (
	"context"
	"iter"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/format/statefile"
)

const classesPerPage = 1 << 14

// queueClasses adds the statements that store the classes of a run that has ended.
func (c *Commit) queueClasses(statements *pgx.Batch) {
	classes := c.changes.Classes
	if classes.Of == nil {
		return
	}
	statements.Queue(`DELETE FROM store.class_pages WHERE run_id = $1`, c.lease.RunID)
	for i, page := range slices.Collect(slices.Chunk(classes.Of, classesPerPage)) {
		fromOne := make([]int32, len(page))
		for place, class := range page {
			fromOne[place] = class + 1
		}
		statements.Queue(`INSERT INTO store.class_pages VALUES ($1, $2, $3)`, c.lease.RunID, classes.FirstState+int64(i*classesPerPage), fromOne)
	}
}

// classStates yields one state for each class of a run, sorted by their bits.
func classStates(ctx context.Context, tx pgx.Tx, runID int64) iter.Seq2[statefile.Row, error] {
	var state statefile.Row
	var bits pgtype.Bits
	return streamRows(ctx, tx, func(row pgx.Row, _ int64) (statefile.Row, error) {
		err := row.Scan(&bits, (*exactNumber)(&state.Objective), &state.Hits, &state.Origin, &state.ClassSize)
		state.State = bits.Bytes
		return state, err
	}, `SELECT c.bits, c.objective, s.hits, s.origin, c.size FROM public.classes c,
			LATERAL (SELECT hits, origin FROM public.states WHERE run_id = c.run_id AND state = c.state OFFSET 0) s
		WHERE c.run_id = $1 ORDER BY c.bits`, runID)
}
