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

// The runs and their numbers are described in testdata/first-release/make.sh.
func TestDatabaseOfTheFirstRelease(t *testing.T) {
	sh := newShell(t)
	require.NoError(t, os.CopyFS(sh.folder+"/old", os.DirFS("testdata/first-release")))
	sh.folder += "/old"
	sh.env = sh.env.With("PGTZ=UTC")
	sh.run("report restore fairenum.dump")
	require.Equal(t, fmt.Sprintln(store.SchemaVersion()), sh.psql("SELECT version FROM store.schema_migrations"))

	// A restore queues run 15 again, whose worker was killed. An upgrade in place finds it as it was.
	sh.psql("UPDATE store.runs SET status = 'running', worker_id = 1, lease_token = 1, lease_until = now() WHERE id = 15")
	for line := range strings.Lines(sh.run("cat seen.txt")) {
		want, command, _ := strings.Cut(line, " ")
		assert.Equal(t, want, fmt.Sprintf("%x", sha256.Sum256([]byte(sh.run(command)))), command)
	}
	survey := sh.object(1, "report audit --json") // for the failed run
	require.Equal(t, "[] [] [] [10]", survey.pick("findings.damaged", "findings.disagreeing", "findings.suspect", "findings.failed"))
	require.Equal(t, "false 1", sh.object(0, "report audit --json 1").pick("replayed", "earlier_engine"))

	for view, columns := range recordViews {
		sh.psql(fmt.Sprintf("CREATE TABLE old_%s AS SELECT %s FROM %[1]s", view, columns))
	}
	require.Equal(t, "11\n12\n13\n14\n", sh.run("sh -e night.sh"))
	require.Equal(t, "4\n5\n6\n8\n10\n", sh.run("report resume --max-reads 0 4 5 6 8; report retry 10"))
	sh.run("worker --drain --external 'coins=python3 coins.py' --external 'broken=python3 coins.py'")

	for view, columns := range recordViews {
		assert.Equal(t, "0\n", sh.psql(fmt.Sprintf("SELECT count(*) FROM (TABLE old_%s EXCEPT SELECT %s FROM %[1]s) lost", view, columns)), view)
	}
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
