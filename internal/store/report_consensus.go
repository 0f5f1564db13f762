package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"fairenum/internal/model"
)

// Consensus is what all runs of one model and tolerance have found together, finished or not.
type Consensus struct {
	ModelID   int64         `json:"-"`
	Tolerance model.Decimal `json:"-"`
	Runs      int           `json:"runs"`      // in which the rule stopped, counting copies of one run once
	Objective model.Decimal `json:"objective"` // the best of any run
	Count     int64         `json:"count"`     // of the distinct states at that objective
	BestRun   int64         `json:"best_run"`  // the one that has most of them
}

// Consensuses returns one for each tolerance with which one of the models has had several runs,
// not counting those that are known to be damaged.
func (s *Store) Consensuses(ctx context.Context, modelIDs, damagedRuns []int64) ([]Consensus, error) {
	rows, _ := s.pool.Query(ctx, `
		WITH ranked AS (
			SELECT r.id, r.model_id, tolerance, r.level, r.objective, r.count,
				rank() OVER (same ORDER BY CASE WHEN m.maximize THEN -r.objective ELSE r.objective END) AS place,
				CASE WHEN r.outcome ->> 'verdict' <> 'truncated' THEN dense_rank() OVER (same ORDER BY r.settings, r.recording_id) END AS stopped
			FROM store.runs r JOIN store.models m ON m.id = r.model_id,
				coalesce((r.settings -> 'tolerance')::numeric, (r.settings -> 'rounding')::numeric, 0) tolerance
			WHERE r.model_id = ANY ($1) AND r.objective IS NOT NULL AND r.id <> ALL (coalesce($2::bigint[], '{}'))
			WINDOW same AS (PARTITION BY r.model_id, tolerance)),
		best AS (
			SELECT model_id, tolerance, count(DISTINCT stopped) AS runs, min(objective) FILTER (WHERE place = 1) AS objective,
				array_agg(id ORDER BY count DESC, id) FILTER (WHERE place = 1) AS ids,
				array_agg(level ORDER BY count DESC, id) FILTER (WHERE place = 1) AS levels
			FROM ranked GROUP BY model_id, tolerance HAVING count(*) > 1)
		SELECT model_id, tolerance, runs, objective, ids[1], (
			SELECT count(DISTINCT bits) FROM unnest(ids, levels) run (id, level)
			JOIN store.states s ON s.run_id = run.id AND s.level = run.level)
		FROM best`, modelIDs, damagedRuns)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (c Consensus, err error) {
		err = row.Scan(&c.ModelID, (*exactNumber)(&c.Tolerance), &c.Runs, (*exactNumber)(&c.Objective), &c.BestRun, &c.Count)
		return c, err
	})
}
