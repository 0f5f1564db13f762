package e2e

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/testserver"
)

// everything lists what a user can see of the runs.
const everything = `for view in runs states reads decisions variables; do report sql --format csv "SELECT * FROM $view ORDER BY 1, 2"; done`

// The manual's commands run as a plain owner, with a read-only role that the first new server knows and the second does not.
func TestManualsBackupAndRestore(t *testing.T) {
	admin := newShellWithoutDatabase(t)
	admin = admin.at(testserver.StartPostgres(t).Database(t) + "&pool_max_conns=2&keepalives=1")
	old, fresh := admin.asNewOwner(""), admin.asNewOwner("")
	old.run("enqueue --wait triangle.coo; enqueue triangle.coo")
	role := codeBlocks(documentSection(t, "sql.md", "A read-only role"), "sql")
	require.Len(t, role, 2)
	admin.psql(`\connect ` + old.url().Path[1:] + "\n" + role[0])
	old.change(role[1])
	old.change("CREATE TABLE notes AS SELECT 'mine' AS note")

	blocks := codeBlocks(documentSection(t, "operations.md", "Backup and restore"), "sh")
	require.Len(t, blocks, 3)
	old.run(blocks[0])
	const check = "report states 1; report states 2; report audit >&2; report sql --format csv 'SELECT * FROM notes'"
	const want = triangleStates + triangleStates + "note\nmine\n"

	fresh.run("report") // which migrates it
	stdout, _ := old.with(old.env.With("NEW_URL="+fresh.url().String())).expect(0, blocks[1]+check)
	require.Equal(t, want, stdout)
	require.Equal(t, "t\n", fresh.psql("SELECT has_table_privilege('analyst', 'ground_states', 'SELECT')"))
	const installation = "SELECT id FROM store.installation"
	require.NotEqual(t, old.psql(installation), fresh.psql(installation))

	_, folder := clustertest.Embedded(t) // one that Postgres's account can reach
	stdout, stderr := old.expect(0, "cp fairenum.dump "+folder+"; cd "+folder+"\n"+blocks[2]+check)
	require.Equal(t, want, stdout)
	require.Contains(t, stderr, "Some grants")
}

func TestManualsDeployment(t *testing.T) {
	sh, c := newShellWithoutDatabase(t), clustertest.New(t)
	script := strings.NewReplacer(
		"postgres://fairenum:PASSWORD@db.example.org/fairenum", c.URL, "redis://:PASSWORD@queue.example.org", c.Redis.URL(),
		"\nworker\n", "\nenqueue triangle.coo\nworker --drain\n",
	).Replace(codeBlocks(documentSection(t, "operations.md", "Deployment"), "sh")[0])
	require.NotContains(t, script, "example.org")
	sh.run(script)
	require.Equal(t, "finished", c.Status(1))
}

func TestBackupMovesBetweenHomes(t *testing.T) {
	old := newShellWithoutDatabase(t).inNewHome()
	fresh := old.inNewHome()
	require.Contains(t, old.refused("report backup a.dump"), "nothing to back up")
	old.run("enqueue --wait --batch night triangle.coo; report backup a.dump; report backup a.dump")

	old.keepServing()
	fresh.keepServing()
	require.Contains(t, fresh.refused("report backup a.dump"), "left alone", "the slip of typing backup for restore")
	fresh.run("report restore a.dump")
	require.Equal(t, old.run(everything), fresh.run(everything))
	require.Equal(t, "2\n", fresh.run("enqueue triangle.coo"))
	require.Contains(t, fresh.refused("report restore a.dump"), "holds 2 runs")
}

func TestFailedRestoreChangesNothing(t *testing.T) {
	old := newShell(t)
	fresh := old.at(testserver.Database(t))
	old.run("enqueue --wait triangle.coo; report backup whole.dump")
	whole, err := os.ReadFile(old.path("whole.dump"))
	require.NoError(t, err)
	old.write("cut.dump", string(whole[:len(whole)-100]))
	old.write("stub.dump", string(whole[:100]))
	old.psql("UPDATE store.schema_migrations SET version = 9999")
	old.run("report backup newer.dump")

	fresh.run("report")
	before := fresh.psql("SELECT id FROM store.installation")
	for file, cause := range map[string]string{
		"missing.dump": "no such file", "triangle.coo": "is not a file that", "stub.dump": "damaged", "newer.dump": "upgrade this program",
	} {
		require.Contains(t, fresh.refused("report restore "+file), cause)
	}
	require.Contains(t, fresh.run("! report restore cut.dump 2>&1"), "pg_restore")

	fresh.psql("CREATE VIEW mine AS SELECT run_id FROM runs")
	_, stderr := fresh.expect(1, "report restore whole.dump")
	require.Contains(t, stderr, "view mine depends")
	fresh.psql("DROP VIEW mine")

	fresh.env.Start(t, "worker").AwaitStderr("worker started")
	require.Contains(t, fresh.refused("report restore whole.dump"), "stop it first")
	require.Equal(t, before, fresh.psql("SELECT id FROM store.installation"))
}

func TestFailedBackupLeavesNoHalfFile(t *testing.T) {
	sh := newShell(t)
	sh.run("enqueue triangle.coo; mkdir out; report backup out/a.dump; cp out/a.dump good.dump")
	require.Contains(t, sh.refused("report backup triangle.coo"), "is no backup")
	require.Contains(t, sh.refused("report backup nowhere/a.dump"), "there is no folder")

	for version, cause := range map[string]string{"9.6": "pg_dump is too old", "99.0": "No space left"} {
		sh.write("tools/pg_dump", `#!/bin/sh
			[ "$1" != --version ] || exec echo 'pg_dump (PostgreSQL) `+version+`'
			printf PGDMP; echo No space left >&2; exit 1`)
		for _, file := range []string{"out/a.dump", "out/b.dump"} {
			_, stderr := sh.expect(1, "chmod +x tools/pg_dump; FAIRENUM_POSTGRES_BIN=tools report backup "+file)
			require.Contains(t, stderr, cause)
		}
	}
	require.Equal(t, "a.dump\n", sh.run("cmp good.dump out/a.dump; ls -A out"))
}
