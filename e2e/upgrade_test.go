package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/store"
)

// recordViews hold what a run has stored and must keep. Hits are left out, since they grow.
var recordViews = map[string]string{
	"reads": "*", "samples": "*", "levels": "*", "decisions": "*", "states": "run_id, state, level, bits, objective, origin, first_read",
}

// restoreRelease returns a shell in a copy of a folder of testdata, with the database that a release left there.
// All that the release printed must be printed again. The worker of the run killedRun was killed.
func restoreRelease(t *testing.T, folder string, killedRun int) *shell {
	t.Helper()
	sh := newShellWithoutSchema(t)
	require.NoError(t, os.CopyFS(sh.folder+"/old", os.DirFS("testdata/"+folder)))
	sh.folder += "/old"
	sh.env = sh.env.With("PGTZ=UTC")
	sh.run("report restore fairenum.dump")
	require.Equal(t, fmt.Sprintln(store.SchemaVersion()), sh.psql("SELECT version FROM store.schema_migrations"))

	// A restore queues that run again. An upgrade in place finds it as it was.
	sh.psql(fmt.Sprint("UPDATE store.runs SET status = 'running', worker_id = 1, lease_token = 1, lease_until = now() WHERE id = ", killedRun))
	for line := range strings.Lines(sh.run("cat seen.txt")) {
		want, command, _ := strings.Cut(line, " ")
		assert.Equal(t, want, fmt.Sprintf("%x", sha256.Sum256([]byte(sh.run(command)))), command)
	}
	return sh
}

// keepsRecords checks that no row which is stored now is lost or changed by some work.
func (sh *shell) keepsRecords(work func()) {
	sh.t.Helper()
	for view, columns := range recordViews {
		sh.psql(fmt.Sprintf("CREATE UNLOGGED TABLE old_%s AS SELECT %s FROM %[1]s", view, columns))
	}
	work()
	for view, columns := range recordViews {
		assert.Equal(sh.t, "0\n", sh.psql(fmt.Sprintf("SELECT count(*) FROM (TABLE old_%s EXCEPT SELECT %s FROM %[1]s) lost", view, columns)), view)
	}
}

// The runs and their numbers are described in testdata/first-release/make.sh.
func TestDatabaseOfTheFirstRelease(t *testing.T) {
	sh := restoreRelease(t, "first-release", 15)
	survey := sh.object(1, "report audit --json") // for the failed run
	require.Equal(t, "[] [] [] [10]", survey.pick("findings.damaged", "findings.disagreeing", "findings.suspect", "findings.failed"))
	require.Equal(t, "false 1", sh.object(0, "report audit --json 1").pick("replayed", "earlier_engine"))

	sh.keepsRecords(func() {
		require.Equal(t, "11\n12\n13\n14\n", sh.run("sh -e night.sh"))
		require.Equal(t, "4\n5\n6\n8\n10\n", sh.run("report resume --max-reads 0 4 5 6 8; report retry 10"))
		sh.run("worker --drain --external 'coins=python3 coins.py' --external 'broken=python3 coins.py'")
	})
	magnetStates := sh.run("report audit --exact 1 >&2; report states 1")
	require.Equal(t, `"proved" 72`, sh.object(0, "report show --json 1").pick("verdict", "count"))
	for id, want := range map[int]string{
		4: magnetStates, 5: magnetStates, 6: magnetStates, 13: magnetStates, 14: magnetStates,
		8: triangleStates, 10: triangleStates, 15: triangleStates,
	} {
		assert.Equal(t, want, sh.run(fmt.Sprint("report states ", id)), id)
		assert.Contains(t, sh.object(0, fmt.Sprint("report audit --json ", id)).pick("evidence"), `"engine-changed"`, id)
	}
	require.Equal(t, "15|15\n", sh.psql("SELECT count(*), count(*) FILTER (WHERE verdict IN ('likely', 'proved')) FROM runs"))
	require.Equal(t, "11\n12\n13\n14\n", sh.run("sh -e night.sh; report audit >&2"))
}

// The runs and their numbers are described in testdata/second-release/make.sh.
func TestDatabaseOfTheSecondRelease(t *testing.T) {
	const night = "22\n23\n24\n25\n26\n"
	sh := restoreRelease(t, "second-release", 21)
	require.Equal(t, "[] [] [18] [] [11,12,13,14,15,16,17]", sh.object(3, "report audit --json").
		pick("findings.damaged", "findings.disagreeing", "findings.suspect", "findings.failed", "findings.truncated"))
	sh.findWrongAnswers()

	sh.keepsRecords(func() {
		require.Equal(t, night, sh.run("sh -e night.sh"))
		require.Equal(t, "12\n13\n14\n15\n16\n17\n", sh.run("report resume --max-reads 0 12-17"))
		sh.run("worker --drain")
	})
	answer := func(id int) string {
		run := sh.object(0, fmt.Sprint("report show --json ", id))
		states := fmt.Sprint("report states --all ", id)
		if run.pick("shown") != "" {
			states += " | cut -c 1-4" // the others are just one way to complete it
		}
		return run.pick("objective", "total", "spectrum", "classes") + "\n" + sh.run(states+" | sort")
	}
	for finished, takenOver := range map[int][]int{1: {12, 21}, 2: {13, 22}, 3: {14, 24}, 4: {15, 23}, 5: {16, 25}, 6: {17, 26}, 7: {20}} {
		want := answer(finished)
		for _, id := range takenOver {
			assert.Equal(t, want, answer(id), id)
		}
	}
	require.Equal(t, "{12,13,14,15,16,17,20,21,22,23,24,25,26}\n",
		sh.psql(`SELECT array_agg(id ORDER BY id) FROM store.runs WHERE outcome -> 'evidence' @> '[{"code": "engine-changed"}]'`))
	require.Equal(t, "{9,10,12,13,14,15,16,17,21}|15\n",
		sh.psql("SELECT array_agg(run_id ORDER BY run_id) FILTER (WHERE verdict = 'likely'), count(*) FILTER (WHERE verdict = 'proved') FROM runs"))
	require.Equal(t, night, sh.run("sh -e night.sh; report audit --exact 1-10 12-17 20-26 >&2"))
}

// findWrongAnswers checks that, after an audit, the two false proofs of the second release do not pass for true ones.
func (sh *shell) findWrongAnswers() {
	refuted := sh.object(3, "report audit --json 18")
	require.Equal(sh.t, `"suspect" -1 false`, refuted.pick("verdict", "objective", "proof.confirmed"))
	require.Contains(sh.t, refuted.pick("doubts"), "-1.001")

	require.Equal(sh.t, "16384 true", sh.object(0, "report show --json 19").pick("total", "spectrum_partial"))
	require.Equal(sh.t, "822|t\n", sh.psql("SELECT (SELECT sum(count) FROM spectrum WHERE run_id = 19), spectrum_partial FROM runs WHERE run_id = 19"))
}
