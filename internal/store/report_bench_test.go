package store

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/testserver"
)

// fillReports gives each of 10,000 runs 50 states, 500 samples and 500 other reads. The first has 10,000
// such read batches, which makes 10,000,000 samples in all, and the skew that misleads a planner.
const fillReports = `
	UPDATE store.runs SET status = 'finished', verdict = 'likely', ended_at = now(), level = 1, objective = -50, count = 50,
		reads = 1000, samples = 500, outcome = jsonb_build_object('verdict', 'likely', 'evidence', (
			SELECT jsonb_agg(jsonb_build_object('code', 'uniformity', 'text', repeat(md5(i::text), 4))) FROM generate_series(1, 4) i));
	INSERT INTO store.levels SELECT id, 1, -50, 'pilot', 1, 1, 1000 FROM store.runs;
	INSERT INTO store.states SELECT id, i, i, 1, 'sampling', -50, i::bit(36) FROM store.runs, generate_series(1, 50) i;
	INSERT INTO store.hit_pages SELECT id, 1, 1, array_fill(10::bigint, ARRAY[50]) FROM store.runs;
	INSERT INTO store.decisions SELECT id, i, 1, 1 << i, 10 * i, 10 * i, i, 20 * i, 'continue', 'checkpoint', 0
		FROM store.runs, generate_series(1, 6) i;
	INSERT INTO store.read_batches SELECT id, 1 + 1000 * i, 1, 1000, '{"batch": 1, "purpose": "sampling"}',
		ARRAY(SELECT CASE k % 2 WHEN 0 THEN 1 + k / 2 % 50 ELSE -1 - k % 3 END FROM generate_series(1, 1000) k), '{-46, -42, -38}'
		FROM store.runs, generate_series(0, CASE id WHEN 1 THEN 10000 ELSE 0 END) i;
	ANALYZE`

// BenchmarkReports times listing all runs and querying a small one, and checks the plans of those queries.
func BenchmarkReports(b *testing.B) {
	const runs, small = 10_000, 5000
	ctx := b.Context()
	s, err := Open(ctx, testserver.Database(b))
	require.NoError(b, err)
	defer s.Close()
	receipt, err := s.Submit(ctx, "night", func(yield func(NewRun, error) bool) {
		for i := range runs { // a model of its own for each
			text := fmt.Sprintf("p cnf 36 1\n%d %d %d 0\n", 1+i%36, -1-i/36%36, 1+i/36/36)
			problems, err := modelfile.Read("model.cnf", strings.NewReader(text), modelfile.Options{})
			if err != nil {
				yield(NewRun{}, err)
				return
			}
			yield(NewRun{Model: problems[0].Model, Settings: engine.DefaultSettings(), Source: "model.cnf", Format: "cnf", Repeat: i}, nil)
		}
	})
	require.NoError(b, err)
	receipt.Close()
	_, err = s.pool.Exec(ctx, fillReports)
	require.NoError(b, err)

	query := func(sql string) (text string, err error) {
		var lines strings.Builder
		err = s.Query(ctx, sql, func(result Result) error {
			for row, err := range result.Rows {
				if err != nil {
					return err
				}
				lines.WriteString(string(row[0]) + "\n")
			}
			return nil
		})
		return lines.String(), err
	}
	measure := func(name string, rows int, read func() (int, error)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				got, err := read()
				require.NoError(b, err)
				require.Equal(b, rows, got)
			}
		})
	}
	measureQuery := func(name string, rows int, sql string) {
		measure(name, rows, func() (int, error) {
			text, err := query(sql)
			return strings.Count(text, "\n"), err
		})
	}

	measure("list", runs, func() (int, error) {
		lines, err := s.RunLines(ctx, RunFilter{})
		return len(lines), err
	})
	measure("counts", runs, func() (int, error) {
		counts, err := s.RunCounts(ctx, RunFilter{Batch: "night"})
		return int(counts.Runs), err
	})
	measure("show", 6, func() (int, error) {
		history, err := s.History(ctx, small)
		return len(history.Decisions), err
	})
	measureQuery("all_runs", runs, `SELECT * FROM runs`)
	for view, rows := range map[string]int{
		"runs": 1, "levels": 1, "states": 50, "ground_states": 50, "variables": 36, "state_values": 50 * 36, "reads": 1000, "samples": 500, "decisions": 6,
	} {
		sql := fmt.Sprintf(`SELECT * FROM %s WHERE run_id = %d`, view, small)
		plan, err := query("EXPLAIN " + sql)
		require.NoError(b, err)
		require.NotContains(b, strings.ReplaceAll(plan, "Seq Scan on batches", ""), "Seq Scan", "only the one row of batches may be scanned")
		measureQuery(view, rows, sql)
	}
}
