package store

import (
	"context"
	"math/big"
	"slices"

	"github.com/jackc/pgx/v5"

	"fairenum/internal/model"
	"fairenum/internal/question"
)

// Consensus is what all runs of one model and question have found together, finished or not.
// States that a run has found are certain, so it takes them from lists and counts alike.
type Consensus struct {
	ModelID   int64             `json:"-"`
	Question  question.Question `json:"-"`
	Counting  bool              `json:"-"`         // Runs is of those that count, and not of those that list
	Runs      int               `json:"runs"`      // in which the rule stopped, counting copies of one run once
	Objective model.Decimal     `json:"objective"` // the best of any run
	Count     int64             `json:"count"`     // of the distinct states listed at that objective
	Total     *big.Int          `json:"total"`     // that, or the largest total of one run if it is more
	BestRun   int64             `json:"best_run"`  // the one that knows most states
	Leading   []int64           `json:"-"`         // the runs that have that objective and, with --lowest, the best ones after it
}

// Consensuses returns those of each question with which one of the models has had several runs,
// not counting runs that are known to be damaged.
func (s *Store) Consensuses(ctx context.Context, modelIDs, damagedRuns []int64) ([]Consensus, error) {
	rows, _ := s.pool.Query(ctx, `
		WITH ranked AS (
			SELECT r.id, r.model_id, question, r.level, r.objective, known, coalesce((r.settings -> 'within')::numeric, 0) > 0 AS counting,
				rank() OVER (same ORDER BY sign * r.objective, ARRAY(
					SELECT sign * (line -> 'objective')::numeric FROM jsonb_array_elements(r.outcome -> 'spectrum') line
					WHERE r.settings ? 'lowest') || 'Infinity'::numeric) AS place,
				row_number() OVER (same ORDER BY length(known) DESC, known COLLATE "C" DESC, r.id) AS size_place,
				CASE WHEN r.outcome ->> 'verdict' <> 'truncated' THEN dense_rank() OVER (same ORDER BY r.settings, r.recording_id) END AS stopped
			FROM store.runs r JOIN store.models m ON m.id = r.model_id, coalesce(r.total, r.count::text) known,
				LATERAL (SELECT CASE WHEN m.maximize THEN -1 ELSE 1 END AS sign) direction,
				jsonb_build_object('tolerance', coalesce(r.settings -> 'tolerance', r.settings -> 'rounding', '0'),
					'lowest', coalesce(r.settings -> 'lowest', '1'), 'shown', r.settings -> 'shown') question
			WHERE r.model_id = ANY ($1) AND r.objective IS NOT NULL AND r.id <> ALL (coalesce($2::bigint[], '{}'))
				AND (question -> 'lowest' = '1' OR r.outcome ? 'spectrum') -- or its list may hold objectives that do not belong
			WINDOW same AS (PARTITION BY r.model_id, question)),
		best AS (
			SELECT model_id, question, min(objective) FILTER (WHERE place = 1) AS objective,
				count(DISTINCT stopped) FILTER (WHERE NOT counting) AS lists, count(DISTINCT stopped) FILTER (WHERE counting) AS counts,
				array_agg(id ORDER BY size_place) FILTER (WHERE place = 1) AS ids,
				array_agg(level ORDER BY size_place) FILTER (WHERE place = 1) AS levels,
				(array_agg(known ORDER BY size_place) FILTER (WHERE place = 1))[1] AS total
			FROM ranked GROUP BY model_id, question HAVING count(*) > 1)
		SELECT model_id, question, lists, counts, objective, ids, total, (
			SELECT count(DISTINCT coalesce(bits & shown.mask, bits)) FROM unnest(ids, levels) run (id, level)
			JOIN store.states s ON s.run_id = run.id AND s.level = run.level)
		FROM best, LATERAL (
			SELECT string_agg(CASE WHEN shown IS NULL THEN '0' ELSE '1' END, '' ORDER BY position)::varbit AS mask
			FROM store.models m, generate_series(1, CASE WHEN question -> 'shown' <> 'null' THEN m.variables END) position
			LEFT JOIN jsonb_array_elements(nullif(question -> 'shown', 'null')) shown ON shown::integer = position
			WHERE m.id = model_id) shown`, modelIDs, damagedRuns)
	pairs, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) ([]Consensus, error) {
		var c Consensus
		var countingRuns int
		err := row.Scan(&c.ModelID, &c.Question, &c.Runs, &countingRuns, (*exactNumber)(&c.Objective), &c.Leading, wholeNumber{&c.Total}, &c.Count)
		if err != nil {
			return nil, err
		}
		c.BestRun = c.Leading[0]
		if big.NewInt(c.Count).Cmp(c.Total) > 0 {
			c.Total = big.NewInt(c.Count)
		}
		counting := c
		counting.Counting, counting.Runs = true, countingRuns
		return []Consensus{c, counting}, nil
	})
	return slices.Concat(pairs...), err
}
