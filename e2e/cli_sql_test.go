package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
)

// documentSection returns what a page of the manual has under a second-level heading.
func documentSection(t *testing.T, page, heading string) string {
	t.Helper()
	text, err := os.ReadFile("../docs/" + page)
	require.NoError(t, err)
	_, section, found := strings.Cut(string(text), "\n## "+heading+"\n")
	require.True(t, found, heading)
	section, _, _ = strings.Cut(section, "\n## ")
	return section
}

func codeBlocks(text, language string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(text, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

func TestCookbook(t *testing.T) {
	sh, cookbook := newShell(t), documentSection(t, "sql.md", "Cookbook")
	sh.run(codeBlocks(cookbook, "sh")[0])
	queries, outputs := codeBlocks(cookbook, "sql"), codeBlocks(cookbook, "text")
	require.GreaterOrEqual(t, len(queries), 6)
	require.Len(t, outputs, len(queries))
	for i, query := range queries {
		sh.write("query.sql", query)
		assert.Equal(t, outputs[i], sh.run("report sql - < query.sql"), query)
	}
}

func TestViewsAreAsDocumented(t *testing.T) {
	sh := newShellWithoutSchema(t)
	sh.write("columns.sql", `
		SELECT relname, string_agg(attname, ' ' ORDER BY attnum),
			bool_and(col_description(c.oid, attnum) IS NOT NULL AND obj_description(c.oid, 'pg_class') IS NOT NULL)
		FROM pg_class c JOIN pg_attribute ON attrelid = c.oid WHERE relnamespace = 'public'::regnamespace GROUP BY relname`)
	documented := []string{"relname,string_agg,bool_and"}
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` \\| .* \\| (`.*`) \\|$").FindAllStringSubmatch(documentSection(t, "sql.md", "Views"), -1) {
		documented = append(documented, row[1]+`,"`+strings.NewReplacer("`", "", ",", "").Replace(row[2])+`",true`)
	}
	require.ElementsMatch(t, documented, strings.Split(strings.TrimSpace(sh.run("report sql --format csv - < columns.sql")), "\n"))
}

// Coin tosses on a model with 512 ground states give several pages of hits.
func TestViewsAgreeWithEachOther(t *testing.T) {
	sh := newShell(t)
	sh.write("loose.qubo", "p qubo 0 10 1 0\n0 0 -0.5\n")
	var reads []string
	coins := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		reads = append(reads, fmt.Sprintf("%010b", coins.IntN(1<<10)))
	}
	sh.write("reads.txt", strings.Join(reads, "\n"))
	sh.expect(3, "enqueue --wait --rule paper --samples reads.txt loose.qubo")
	sh.write("check.sql", `
		SELECT count > 256 AS rich,
			reads = (SELECT count(DISTINCT read) FROM reads WHERE objective >= r.objective) AND reads = (SELECT max(read) FROM reads) AS reads,
			samples = (SELECT max(sample) FROM samples WHERE level = r.level) AS samples,
			count = (SELECT count(*) FROM ground_states WHERE objective = r.objective) AS count,
			NOT EXISTS (
				SELECT FROM states LEFT JOIN (SELECT state, count(*), min(read) FROM samples GROUP BY state) s USING (state)
				WHERE hits <> coalesce(s.count, 0) OR origin = 'sampling' AND first_read <> s.min) AS hits,
			NOT EXISTS (
				SELECT FROM ground_states JOIN (
					SELECT state, string_agg(value::text, '' ORDER BY label::integer) FROM state_values GROUP BY state) v USING (state)
				WHERE bits::text <> v.string_agg) AS "values"
		FROM runs r`)
	require.JSONEq(t, `{"rich":true,"reads":true,"samples":true,"count":true,"hits":true,"values":true}`, sh.run("report sql --json - < check.sql"))

	sh.run("enqueue --wait triangle.coo")
	require.Equal(t, "bit,value\n0,-1\n1,1\n", sh.run("report sql --format csv 'SELECT DISTINCT bit, value FROM state_values WHERE run_id = 2 ORDER BY 1'"))
}

func TestSQLFormats(t *testing.T) {
	sh := newShell(t)
	sh.write("query.sql", `SELECT -0.10000000000000000001 AS n, 'NaN'::float8 AS n, E'=1+1,\x1b[2J' AS "@text", NULL AS nothing, true AS yes,
		ARRAY['a b', NULL, ''] AS list, '{"k": [1]}'::jsonb AS json`)
	require.Equal(t, //nolint:testifylint // JSONEq would round the number
		`{"n":-0.10000000000000000001,"n_2":"NaN","@text":"=1+1,\u001b[2J","nothing":null,"yes":true,"list":["a b",null,""],"json":{"k":[1]}}`+"\n",
		sh.run("report sql --json - < query.sql"))
	require.Contains(t, sh.run("report sql --format csv - < query.sql"), "n,n,'@text,nothing,yes,list,json\n-0.10000000000000000001,NaN,\"'=1+1,")
	require.Contains(t, sh.run("report sql - < query.sql"), `=1+1,\x1b[2J`)
	require.Equal(t, "n\n1\n", sh.run("report sql --format csv 'SELECT generate_series(1, 1000000) AS n' | head -2"))
	require.Contains(t, sh.refused("report sql 'SELECT * FROM run'"), "lists the views")
	sh.expect(2, "report sql --json 'SELECT 1 / (3 - generate_series(1, 5))'")
}

func TestSQLChangesNothing(t *testing.T) {
	sh := newShell(t)
	sh.run("enqueue triangle.coo")
	for _, statement := range []string{
		`DELETE FROM store.runs`,
		`DELETE FROM store.runs RETURNING id`,
		`WITH gone AS (DELETE FROM store.runs RETURNING id) SELECT * FROM gone`,
		`EXPLAIN ANALYZE DELETE FROM store.runs`,
		`COMMIT; DELETE FROM store.runs`,
		`SELECT set_config('transaction_read_only', 'off', false)`,
		`SELECT nextval('store.runs_id_seq')`,
		`SELECT * INTO copied FROM runs`,
		`SELECT pg_stat_reset()`,
		`DROP VIEW runs`,
	} {
		sh.write("statement.sql", statement)
		require.NotEmpty(t, sh.refused("report sql - < statement.sql"), statement)
	}
	require.Equal(t, "2\n", sh.run("enqueue triangle.coo"))
	require.Equal(t, "count\n2\n", sh.run("report sql --format csv 'SELECT count(*) FROM runs'"))
}

func TestInterruptedQueryEndsOnTheServer(t *testing.T) {
	sh := newShell(t)
	sleepers := func(want string) func() bool {
		return func() bool {
			return sh.run(`report psql -- -XAtc "SELECT count(*) FROM pg_stat_activity
				WHERE datname = current_database() AND wait_event = 'PgSleep'"`) == want+"\n"
		}
	}
	query := sh.env.Start(t, "report", "sql", "SELECT pg_sleep(3600)")
	clustertest.Await(t, clustertest.Patience, "the query", sleepers("1"))
	query.Signal(syscall.SIGINT)
	require.Equal(t, 1, query.WaitFor(stopLimit))
	clustertest.Await(t, clustertest.Patience, "its end", sleepers("0"))
}

func TestServeAndTheReadOnlyRole(t *testing.T) {
	sh := newShellWithoutDatabase(t)
	sh.env, _ = clustertest.Embedded(t)
	serve := sh.env.Start(t, "report", "serve")
	serve.AwaitStderr("Ctrl-C")
	sh.run("enqueue --wait triangle.coo")
	sh.change(strings.Join(codeBlocks(documentSection(t, "sql.md", "A read-only role"), "sql"), ""))

	address, err := url.Parse(strings.TrimSpace(serve.Stdout()))
	require.NoError(t, err)
	address.User = url.User("analyst")
	analyst := "report psql -- -XAt --dbname '" + address.String() + "' -c "
	require.Equal(t, "analyst|18|2|t\n", sh.run(analyst+`"SELECT current_user, (SELECT count(*) FROM state_values),
		(SELECT max(hamming(bits, B'000')) FROM ground_states), (SELECT count(objective) > 0 FROM reads)"`))
	for _, statement := range []string{"DELETE FROM decisions", "SELECT FROM store.runs", "CREATE TABLE notes ()"} {
		_, stderr := sh.expect(1, analyst+"'"+statement+"'")
		require.Contains(t, stderr, "permission denied")
	}

	serve.Signal(syscall.SIGINT)
	require.Zero(t, serve.WaitFor(stopLimit))
	require.NoFileExists(t, address.Query().Get("host")+"/.s.PGSQL.5432")
}

func TestEmbeddedQueryCannotRegainTheSuperuser(t *testing.T) {
	sh := newShellWithoutDatabase(t).inNewHome()
	for _, setting := range []string{"role", "session_authorization"} {
		require.Contains(t, sh.refused(`report sql "SELECT set_config('`+setting+`', 'fairenum', true)"`), "permission denied")
	}
	require.Contains(t, sh.refused(`report sql "SELECT set_config('role', 'none', true), query_to_xml('SELECT pg_ls_dir(''.'')', true, true, '')"`),
		"permission denied")
	require.Equal(t, "count\n0\n", sh.run("report sql --format csv 'SELECT count(*) FROM store.runs'"))
}

func TestEmbeddedPlannerKnowsOfANewRun(t *testing.T) {
	sh := newShellWithoutDatabase(t)
	sh.env, _ = clustertest.Embedded(t)
	sh.write("loose.qubo", "p qubo 0 12 1 0\n0 0 -1\n")
	sh.run("enqueue --wait --rule paper loose.qubo")
	require.Contains(t, sh.run("report sql 'EXPLAIN SELECT bits FROM states WHERE run_id = 1'"), " rows=2048 ")
}

func TestPasswordStaysOffCommandLinesAndOutput(t *testing.T) {
	sh := newShellWithoutSchema(t)
	password, _ := sh.url().User.Password()
	require.NotEmpty(t, password)

	sh.write("look.sql", `\! cat /proc/$PPID/cmdline 2>/dev/null || ps -ww -o args= -p $PPID`+"\nSELECT 6 * 7 AS answer")
	seen := sh.run("report serve; report psql -- -X -f look.sql")
	require.Contains(t, seen, "--dbname=")
	require.Contains(t, seen, " 42\n")
	require.NotContains(t, seen, ":"+password+"@")
}
