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
	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	defaultConnections = 10
	connectTimeout     = 5 * time.Second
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

// ErrBadURL reports a database URL that cannot be read. It leaves out the URL, which may hold a password.
var ErrBadURL = errors.New("the database URL is malformed: write it as postgres://USER:PASSWORD@HOST:5432/DATABASE, " +
	"with special characters percent-encoded, and check that the files it names exist")

// Store is a pool of connections to a migrated database. It is safe for concurrent use.
type Store struct {
	pool *pgxpool.Pool
}

// Open connects and brings the schema up to date. It writes nothing to a database that is.
func Open(ctx context.Context, url string) (*Store, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, ErrBadURL
	}
	if !strings.Contains(url, "pool_max_conns") {
		config.MaxConns = defaultConnections
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = connectTimeout
	}
	if config.ConnConfig.RuntimeParams["application_name"] == "" {
		config.ConnConfig.RuntimeParams["application_name"] = "fairenum"
	}
	config.ConnConfig.RuntimeParams["client_encoding"] = "UTF8"
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, err
	}
	s := &Store{pool: pool}
	if err := s.migrate(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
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

// connect opens a connection outside the pool, for locks and notifications that last as long as it does.
func (s *Store) connect(ctx context.Context) (*pgx.Conn, error) {
	return pgx.ConnectConfig(ctx, s.pool.Config().ConnConfig)
}

func disconnect(conn *pgx.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), cleanupTimeout)
	defer cancel()
	_ = conn.Close(ctx) // the socket is closed either way
}

// snapshot runs read in a transaction that sees one moment.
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
