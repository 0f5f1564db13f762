package store

import (
	"context"
	"math/big"

	"github.com/jackc/pgx/v5"

	"fairenum/internal/model"
)

// Consensus is what all runs of one model and tolerance have found together, finished or not.
// States that a run has found are certain, so it takes them from lists and counts alike.
type Consensus struct {
	ModelID   int64         `json:"-"`
	Tolerance model.Decimal `json:"-"`
	Counting  bool          `json:"-"`         // Runs is of those that count, and not of those that list
	Runs      int           `json:"runs"`      // in which the rule stopped, counting copies of one run once
	Objective model.Decimal `json:"objective"` // the best of any run
	Count     int64         `json:"count"`     // of the distinct states listed at that objective
	Total     *big.Int      `json:"total"`     // that, or the largest total of one run if it is more
	BestRun   int64         `json:"best_run"`  // the one that knows most states
}

// Consensuses returns those of each tolerance with which one of the models has had several runs,
// not counting runs that are known to be damaged.
func (s *Store) Consensuses(ctx context.Context, modelIDs, damagedRuns []int64) ([]Consensus, error) {
	rows, _ := s.pool.Query(ctx, `
		WITH ranked AS (
			SELECT r.id, r.model_id, tolerance, r.level, r.objective, known, coalesce((r.settings -> 'within')::numeric, 0) > 0 AS counting,
				rank() OVER (same ORDER BY CASE WHEN m.maximize THEN -r.objective ELSE r.objective END) AS place,
				row_number() OVER (same ORDER BY length(known) DESC, known COLLATE "C" DESC, r.id) AS size_place,
				CASE WHEN r.outcome ->> 'verdict' <> 'truncated' THEN dense_rank() OVER (same ORDER BY r.settings, r.recording_id) END AS stopped
			FROM store.runs r JOIN store.models m ON m.id = r.model_id, coalesce(r.total, r.count::text) known,
				coalesce((r.settings -> 'tolerance')::numeric, (r.settings -> 'rounding')::numeric, 0) tolerance
			WHERE r.model_id = ANY ($1) AND r.objective IS NOT NULL AND r.id <> ALL (coalesce($2::bigint[], '{}'))
			WINDOW same AS (PARTITION BY r.model_id, tolerance)),
		best AS (
			SELECT model_id, tolerance, min(objective) FILTER (WHERE place = 1) AS objective,
				count(DISTINCT stopped) FILTER (WHERE NOT counting) AS lists, count(DISTINCT stopped) FILTER (WHERE counting) AS counts,
				array_agg(id ORDER BY size_place) FILTER (WHERE place = 1) AS ids,
				array_agg(level ORDER BY size_place) FILTER (WHERE place = 1) AS levels,
				(array_agg(known ORDER BY size_place) FILTER (WHERE place = 1))[1] AS total
			FROM ranked GROUP BY model_id, tolerance HAVING count(*) > 1)
		SELECT model_id, tolerance, lists, counts, objective, ids[1], total, (
			SELECT count(DISTINCT bits) FROM unnest(ids, levels) run (id, level)
			JOIN store.states s ON s.run_id = run.id AND s.level = run.level)
		FROM best`, modelIDs, damagedRuns)
	var consensuses []Consensus
	var c Consensus
	var countingRuns int
	targets := []any{&c.ModelID, (*exactNumber)(&c.Tolerance), &c.Runs, &countingRuns, (*exactNumber)(&c.Objective), &c.BestRun, wholeNumber{&c.Total}, &c.Count}
	_, err := pgx.ForEachRow(rows, targets, func() error {
		if listed := big.NewInt(c.Count); listed.Cmp(c.Total) > 0 {
			c.Total = listed
		}
		counting := c
		counting.Counting, counting.Runs = true, countingRuns
		consensuses = append(consensuses, c, counting)
		return nil
	})
	return consensuses, err
}
