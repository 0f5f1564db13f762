package store

import (
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"fairenum/migrations"
)

// Contents is what a database holds, whatever the version of its schema.
type Contents struct {
	ServerVersion int // the major one
	SchemaVersion int // 0 if no command has migrated it
	Runs, Workers int64

	// Unsuitable is why no schema can be made in this database, or nil.
	Unsuitable error
}

// Inspect looks into a database without migrating it.
func Inspect(ctx context.Context, url string) (c Contents, err error) {
	s, err := newStore(ctx, url)
	if err != nil {
		return c, err
	}
	defer s.Close()
	if c.ServerVersion, c.Unsuitable, err = s.checkServer(ctx); err != nil {
		return Contents{}, fmt.Errorf("cannot open the database: %w", err)
	}
	if c.SchemaVersion, err = s.storedVersion(ctx); err != nil || c.SchemaVersion == 0 {
		return c, err
	}
	err = s.pool.QueryRow(ctx, `SELECT (SELECT count(*) FROM store.runs), (SELECT count(*) FROM store.live_workers)`).Scan(&c.Runs, &c.Workers)
	return c, err
}

// TransientTables returns the tables whose rows mean nothing in a backup.
func TransientTables() []string { return []string{"store.workers", "store.parcels"} }

// ClearingScript opens a transaction and removes a schema of the given version, to make room for a
// backup. It fails if there is a run or a worker by then, or if a user's own view depends on ours.
func ClearingScript(schemaVersion int) (string, error) {
	if err := CheckSchemaVersion(schemaVersion); err != nil {
		return "", err
	}
	script := []string{sessionSettings, "BEGIN", fmt.Sprintf("SELECT pg_advisory_xact_lock(%d, 0)", lockSchema)}
	if schemaVersion > 0 {
		script = append(script, `
			LOCK store.runs, store.workers;
			DO $$ BEGIN
				IF EXISTS (SELECT FROM store.runs) OR EXISTS (SELECT FROM store.live_workers) THEN
					RAISE 'another command has begun to use the database';
				END IF;
			END $$`)
	}
	names, _ := fs.Glob(migrations.Files, "*.down.sql") // the pattern is well formed
	for _, name := range slices.Backward(names[:schemaVersion]) {
		down, err := migrations.Files.ReadFile(name)
		if err != nil {
			return "", err
		}
		script = append(script, string(down))
	}
	return strings.Join(append(script, "DROP TABLE IF EXISTS store.schema_migrations", "DROP SCHEMA IF EXISTS store", ""), "\n;\n"), nil
}

// FinishRestore makes a restored database its own: it shares no queue with the original, and waits
// for none of its workers. It returns the number of runs, and of those that are queued.
func (s *Store) FinishRestore(ctx context.Context) (runs, queued int64, err error) {
	_, err = s.pool.Exec(ctx, `
		UPDATE store.installation SET id = gen_random_uuid();
		UPDATE store.runs SET status = 'queued', `+noLease+` WHERE status = 'running';
		DELETE FROM store.workers;
		`+analyze)
	if err == nil {
		err = s.pool.QueryRow(ctx, `SELECT count(*), count(*) FILTER (WHERE status = 'queued') FROM store.runs`).Scan(&runs, &queued)
	}
	return runs, queued, err
}
