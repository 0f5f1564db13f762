package store

import (
	"context"
	"crypto/rand"
	"io/fs"
	"net/url"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"fairenum/internal/testserver"
	"fairenum/migrations"
)

func TestSimultaneousStartsMigrateOnce(t *testing.T) {
	t.Parallel()
	address := testserver.Database(t)
	var starts errgroup.Group
	for range 6 {
		starts.Go(func() error {
			s, err := Open(t.Context(), address)
			if err == nil {
				s.Close()
			}
			return err
		})
	}
	require.NoError(t, starts.Wait())
}

// The migration is stopped at its very last step, the change of version, and killed there.
func TestKilledMigrationLeavesNothing(t *testing.T) {
	t.Parallel()
	ctx, address := t.Context(), testserver.Database(t)
	conn, err := pgx.Connect(ctx, address)
	require.NoError(t, err)
	defer conn.Close(context.Background())
	_, err = conn.Exec(ctx, `
		CREATE SCHEMA store;
		CREATE TABLE store.schema_migrations (version bigint PRIMARY KEY, dirty boolean NOT NULL);
		CREATE FUNCTION die() RETURNS trigger LANGUAGE plpgsql AS
			$$ BEGIN PERFORM pg_terminate_backend(pg_backend_pid()); PERFORM pg_sleep(10); RETURN NEW; END $$;
		CREATE TRIGGER die BEFORE INSERT ON store.schema_migrations FOR EACH ROW WHEN (NOT NEW.dirty) EXECUTE FUNCTION die()`)
	require.NoError(t, err)

	_, err = Open(ctx, address)
	require.ErrorContains(t, err, "cannot migrate")
	var traces int
	require.NoError(t, conn.QueryRow(ctx, `SELECT count(*) + num_nonnulls(to_regclass('store.runs')) FROM store.schema_migrations`).Scan(&traces))
	require.Zero(t, traces)

	_, err = conn.Exec(ctx, `DROP FUNCTION die CASCADE`)
	require.NoError(t, err)
	s, err := Open(ctx, address)
	require.NoError(t, err)
	s.Close()
}

func TestNewerSchemaIsRefused(t *testing.T) {
	f := newFixture(t)
	session := f.join(WorkerInfo{})
	f.exec(`UPDATE store.schema_migrations SET version = version + 1`)

	_, err := Open(t.Context(), f.url)
	require.ErrorIs(t, err, ErrSchemaNewer)
	_, err = session.Heartbeat(t.Context(), nil, 0)
	require.ErrorIs(t, err, ErrSchemaNewer)
}

func TestReadOnlyRoleCanOpen(t *testing.T) {
	f := newFixture(t)
	role := "reader_" + strconv.FormatInt(time.Now().UnixNano(), 36)
	password := rand.Text()
	f.exec(`CREATE ROLE ` + role + ` LOGIN PASSWORD '` + password + `' IN ROLE pg_read_all_data`)
	address, err := url.Parse(f.url)
	require.NoError(t, err)
	address.User = url.UserPassword(role, password)
	id := f.submit("", chainRun(t, 3))[0]

	reader, err := Open(t.Context(), address.String())
	require.NoError(t, err)
	defer reader.Close()
	_, err = reader.LoadInput(t.Context(), id)
	require.NoError(t, err)
}

func TestDownMigrationsUndoEverything(t *testing.T) {
	f := newFixture(t)
	files, err := fs.Glob(migrations.Files, "*.down.sql")
	require.NoError(t, err)
	require.Len(t, files, SchemaVersion())
	for _, file := range slices.Backward(files) {
		sql, err := migrations.Files.ReadFile(file)
		require.NoError(t, err)
		f.exec(string(sql))
	}
	require.Equal(t, "{schema_migrations}",
		f.text(`SELECT array_agg(table_name) FROM information_schema.tables WHERE table_schema IN ('store', 'public')`))
}

func TestBadURLHidesItsPassword(t *testing.T) {
	t.Parallel()
	_, err := Open(t.Context(), "postgres://user:hunter2@127.0.0.1:port/db")
	require.ErrorIs(t, err, ErrBadURL)
	require.NotContains(t, err.Error(), "hunter2")
}
