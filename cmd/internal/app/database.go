package app

import (
	"context"
	"log/slog"
	"os"

	"fairenum/internal/embedded"
)

// The variables that name servers. An empty one counts as unset.
const (
	EnvDatabaseURL = "FAIRENUM_DATABASE_URL"
	EnvRedisURL    = "FAIRENUM_REDIS_URL"
)

const environmentHelp = `Environment:
  FAIRENUM_DATABASE_URL  a Postgres server; without it, a private one is started
  FAIRENUM_REDIS_URL     a Redis server; without it, the queue is in this process
  FAIRENUM_HOME          the folder of the private Postgres`

// Database is the Postgres that the environment chooses.
type Database struct {
	URL      string // may hold a password: print it only through Redact
	embedded *embedded.Postgres
}

// OpenDatabase returns the configured server, or else a share of the private one.
func OpenDatabase(ctx context.Context) (*Database, error) {
	if url := os.Getenv(EnvDatabaseURL); url != "" {
		return &Database{URL: url}, nil
	}
	home, err := embedded.Home()
	if err != nil {
		return nil, err
	}
	server, err := embedded.StartPostgres(ctx, home, slog.Default())
	if err != nil {
		return nil, err
	}
	return &Database{server.URL(), server}, nil
}

// Embedded reports whether the server is the private one.
func (d *Database) Embedded() bool { return d.embedded != nil }

// Close stops the private server, unless another command still uses it.
func (d *Database) Close() error {
	if d.embedded == nil {
		return nil
	}
	return d.embedded.Close()
}
