// Package store holds all SQL. Postgres is the truth: whatever a worker or Redis forgets can
// be rebuilt from here.
//
// Commands submit and control runs. A worker claims a run under a short lease and commits its
// changes, fenced by the lease and by the previous commit, so a worker that has lost a run can
// add nothing to it. The tables are in the private schema "store".
package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	defaultConnections = 10
	connectTimeout     = 5 * time.Second
	setupTimeout       = 30 * time.Second // for the few statements that follow a login
	cleanupTimeout     = time.Second
)

// Classes of advisory locks. The second key is an id.
const (
	lockSchema = 0x66650001 + iota
	lockSubmission
	lockWorker
	lockCommit
)

// ErrNotFound reports a run or a batch that does not exist.
var ErrNotFound = errors.New("does not exist")

// Store is a pool of connections to a migrated database. It is safe for concurrent use.
type Store struct {
	pool      *pgxpool.Pool
	unwatched *pgx.ConnConfig // for a connection that may be silent for any time, as when it waits for notifications
	queryRole string          // for users' queries, if not the URL's
}

// Open connects and brings the schema up to date. It writes nothing to a database that is.
func Open(ctx context.Context, url string) (*Store, error) {
	s, err := newStore(ctx, url)
	if err != nil {
		return nil, err
	}
	if err := s.migrate(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func newStore(ctx context.Context, url string) (*Store, error) {
	config, err := parseURL(url)
	if err != nil {
		return nil, err
	}
	config.ConnConfig.AfterConnect, config.ConnConfig.OnPgError = prepareSession, survives
	s := &Store{unwatched: config.ConnConfig.Copy()}
	// What silenced one connection has probably silenced the idle ones.
	watcher := &silenceWatcher{config: &s.unwatched.Config, onCut: func() { s.pool.Reset() }}
	config.ConnConfig.DialFunc = watcher.dial
	s.pool, err = pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	return s, err
}

// Close closes the connections. It gives up on a server that does not answer.
func (s *Store) Close() {
	closed := make(chan struct{})
	go func() {
		s.pool.Close()
		close(closed)
	}()
	select {
	case <-closed:
	case <-time.After(cleanupTimeout):
	}
}

// Installation returns a name that no other database has.
func (s *Store) Installation(ctx context.Context) (id string, err error) {
	err = s.pool.QueryRow(ctx, `SELECT id::text FROM store.installation`).Scan(&id)
	return id, err
}

// connect opens a connection outside the pool, for locks that last as long as it does.
func (s *Store) connect(ctx context.Context) (*pgx.Conn, error) {
	return pgx.ConnectConfig(ctx, s.pool.Config().ConnConfig)
}

func disconnect(conn *pgx.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), cleanupTimeout)
	defer cancel()
	_ = conn.Close(ctx) // the socket is closed either way
}

// snapshot runs read in a transaction that sees one moment. Meanwhile read must not use the pool,
// which may have no other connection.
func (s *Store) snapshot(ctx context.Context, read func(pgx.Tx) error) error {
	return pgx.BeginTxFunc(ctx, s.pool, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, read)
}

func runError(id int64, err error) error {
	if errors.Is(err, pgx.ErrNoRows) {
		return fmt.Errorf("run %d %w", id, ErrNotFound)
	}
	return err
}

// storable replaces what a Postgres text cannot hold: NUL and invalid UTF-8.
func storable(text string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", "\uFFFD"), "\uFFFD")
}

func storableTexts(texts []string) []string {
	clean := make([]string, len(texts))
	for i, text := range texts {
		clean[i] = storable(text)
	}
	return clean
}

// sessionSettings undoes every default of a server, database or role that would change what our
// SQL means, or end it midway. They are statements, since a pooler refuses them at login.
//
// default_transaction_read_only stays: it is how an administrator stops writes to a full disk.
const sessionSettings = `
	SET statement_timeout = 0;
	SET search_path = public;
	SELECT set_config(name, value, false) FROM (VALUES
		('transaction_timeout', '0'), ('lock_timeout', '0'), ('idle_in_transaction_session_timeout', '0'), ('idle_session_timeout', '0'),
		('default_transaction_isolation', 'read committed'), ('session_replication_role', 'origin'), ('exit_on_error', 'off'),
		('DateStyle', 'ISO, MDY'), ('IntervalStyle', 'postgres'), ('extra_float_digits', '1'), ('bytea_output', 'hex'),
		('standard_conforming_strings', 'on'), ('array_nulls', 'on'), ('transform_null_equals', 'off')) wanted (name, value)
	WHERE current_setting(name, true) <> value;` // NULL for a setting that this version lacks

// prepareSession runs on every new connection.
func prepareSession(ctx context.Context, conn *pgconn.PgConn) error {
	ctx, cancel := context.WithTimeout(ctx, setupTimeout)
	defer cancel()
	// A pooler makes up the process id that it announces, so we ask.
	results, err := conn.Exec(ctx, sessionSettings+`SELECT `+backendName+` FROM pg_stat_get_activity(pg_backend_pid())`).ReadAll()
	if err != nil {
		return err
	}
	if rows := results[len(results)-1].Rows; len(rows) == 1 && rows[0][0] != nil {
		startWatching(conn.Conn(), string(rows[0][0]))
	}
	return nil
}

// survives reports whether a connection is still of use after an error. One that began as
// read-only stays so, also once the database takes writes again.
func survives(_ *pgconn.PgConn, failure *pgconn.PgError) bool {
	return failure.SeverityUnlocalized != "FATAL" && failure.Severity != "FATAL" && failure.Code != readOnly
}
