package clustertest

import (
	"context"
	"os"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/stretchr/testify/require"

	"fairenum/internal/store"
	"fairenum/internal/testserver"
)

// Cluster is a migrated database and a Redis, with the environment that points commands at them.
type Cluster struct {
	Env
	*Database
	Postgres *testserver.Postgres // nil when the server is shared with other tests
	Redis    *testserver.Redis
}

// Migrated returns the URL of a new database with the present schema, on the server that tests share.
var Migrated = testserver.Template(func(ctx context.Context, url string) error {
	opened, err := store.Open(ctx, url)
	if err == nil {
		opened.Close()
	}
	return err
})

// New returns a cluster whose Postgres server other tests use too.
func New(tb testing.TB) *Cluster {
	tb.Helper()
	return newCluster(tb, nil, Migrated(tb))
}

// NewPrivate returns a cluster with a Postgres server that the test may stop. Each setting is "name=value".
func NewPrivate(tb testing.TB, settings ...string) *Cluster {
	tb.Helper()
	server := testserver.StartPostgres(tb, settings...)
	return newCluster(tb, server, server.Database(tb))
}

func newCluster(tb testing.TB, server *testserver.Postgres, url string) *Cluster {
	redis := testserver.StartRedis(tb)
	return &Cluster{Env{"FAIRENUM_DATABASE_URL=" + url, "FAIRENUM_REDIS_URL=" + redis.URL()}, Connect(tb, url), server, redis}
}

// Embedded returns the environment of a new data folder with no servers named, and that folder.
func Embedded(tb testing.TB) (Env, string) {
	tb.Helper()
	home, err := os.MkdirTemp("/tmp", "fairenum-home-") //nolint:usetesting // under root, Postgres's account must be able to reach it
	require.NoError(tb, err)
	tb.Cleanup(func() { require.NoError(tb, os.RemoveAll(home)) })
	require.NoError(tb, os.Chmod(home, 0o755))
	return Env{"FAIRENUM_HOME=" + home}, home
}

// Database is the test's own way into a database. Its methods wait out an outage.
type Database struct {
	URL   string
	Store *store.Store

	tb   testing.TB
	pool *pgxpool.Pool
}

// Connect opens and migrates a database.
func Connect(tb testing.TB, url string) *Database {
	tb.Helper()
	opened, err := store.Open(tb.Context(), url)
	require.NoError(tb, err)
	tb.Cleanup(opened.Close)
	pool, err := pgxpool.New(context.Background(), url)
	require.NoError(tb, err)
	tb.Cleanup(pool.Close)
	return &Database{url, opened, tb, pool}
}

// Do calls attempt until it meets no outage. It must then succeed.
func (d *Database) Do(attempt func(context.Context) error) {
	d.tb.Helper()
	var err error
	Await(d.tb, Patience, "the database", func() bool {
		err = attempt(d.tb.Context())
		return err == nil || !store.Outage(err)
	})
	require.NoError(d.tb, err)
}

// Exec runs statements.
func (d *Database) Exec(sql string, args ...any) {
	d.tb.Helper()
	d.Do(func(ctx context.Context) error {
		_, err := d.pool.Exec(ctx, sql, args...)
		return err
	})
}

// Int returns the single value of a query, with 0 for NULL.
func (d *Database) Int(query string, args ...any) (value int64) {
	d.tb.Helper()
	d.Do(func(ctx context.Context) error {
		return d.pool.QueryRow(ctx, "SELECT coalesce(("+query+")::bigint, 0)", args...).Scan(&value)
	})
	return value
}

// Text returns the single value of a query, with "" for NULL.
func (d *Database) Text(query string, args ...any) (value string) {
	d.tb.Helper()
	d.Do(func(ctx context.Context) error {
		return d.pool.QueryRow(ctx, "SELECT coalesce(("+query+")::text, '')", args...).Scan(&value)
	})
	return value
}

// Submit queues runs without telling Redis, and returns their ids.
func (d *Database) Submit(runs ...store.NewRun) (ids []int64) {
	d.tb.Helper()
	var receipt *store.Receipt
	d.Do(func(ctx context.Context) (err error) {
		receipt, err = d.Store.Submit(ctx, "", func(yield func(store.NewRun, error) bool) {
			for _, run := range runs {
				if !yield(run, nil) {
					return
				}
			}
		})
		return err
	})
	defer receipt.Close()
	d.Do(receipt.Acknowledge)
	return receipt.RunIDs
}

// Status returns a run's status.
func (d *Database) Status(runID int64) string {
	d.tb.Helper()
	return d.Text(`SELECT status FROM store.runs WHERE id = $1`, runID)
}

// Unfinished returns the number of runs that are queued or running.
func (d *Database) Unfinished() int64 {
	d.tb.Helper()
	return d.Int(`SELECT count(*) FROM store.runs WHERE status IN ('queued', 'running')`)
}

// AwaitEnd waits until no run is unfinished.
func (d *Database) AwaitEnd() {
	d.tb.Helper()
	Await(d.tb, Patience, "the runs to end", func() bool { return d.Unfinished() == 0 })
}

// AwaitCommit waits until more reads are stored than are now, and returns how long that took.
func (d *Database) AwaitCommit(limit time.Duration) time.Duration {
	d.tb.Helper()
	const total = `SELECT sum(reads) FROM store.runs`
	start, before := time.Now(), d.Int(total)
	Await(d.tb, limit, "work to move", func() bool { return d.Int(total) > before })
	return time.Since(start)
}
