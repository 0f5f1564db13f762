package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"

	"github.com/redis/go-redis/v9"

	"fairenum/internal/embedded"
	"fairenum/internal/embedded/pgbin"
	"fairenum/internal/store"
	"fairenum/internal/tasks"
)

// Services is the database with its schema up to date.
type Services struct {
	*Database
	Store *store.Store
}

// Open connects to the database that the environment chooses. It leaves Redis alone, so that
// results can be read while the queue is down.
func Open(ctx context.Context) (*Services, error) {
	database, err := OpenDatabase(ctx)
	if err != nil {
		return nil, err
	}
	opened, err := database.OpenStore(ctx)
	if err != nil {
		return nil, errors.Join(err, database.Close())
	}
	return &Services{database, opened}, nil
}

// Close disconnects, and gives up the share of the embedded server.
func (s *Services) Close() error {
	s.Store.Close()
	return s.Database.Close()
}

// Queue is the Redis that the environment chooses.
type Queue struct {
	Client    redis.UniversalClient
	inProcess *embedded.Queue
}

// OpenQueue returns a client of the configured server, which need not be up, or else of an
// in-process queue. That serves any database, since each worker fills it from Postgres.
func OpenQueue(ctx context.Context) (*Queue, error) {
	url := os.Getenv(EnvRedisURL)
	if url == "" {
		queue, err := embedded.StartQueue()
		if err != nil {
			return nil, err
		}
		return &Queue{queue.Client(), queue}, nil
	}
	client, err := tasks.NewRedisClient(url)
	if err != nil {
		return nil, Usagef("%s: %w", EnvRedisURL, err)
	}
	if os.Getenv(EnvDatabaseURL) == "" {
		slog.WarnContext(ctx, EnvRedisURL+" is set but "+EnvDatabaseURL+" is not, so only workers on this machine and data folder share the runs")
	}
	return &Queue{Client: client}, nil
}

// InProcess reports whether the queue is this process's own, so that no other worker hears of its tasks.
func (q *Queue) InProcess() bool { return q.inProcess != nil }

// Close disconnects.
func (q *Queue) Close() error {
	if q.InProcess() {
		return q.inProcess.Close()
	}
	return q.Client.Close()
}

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

// OpenStore connects, and brings the schema up to date.
func (d *Database) OpenStore(ctx context.Context) (*store.Store, error) {
	return connect(ctx, d, store.Open)
}

// Inspect says what the database holds, and leaves it as it is.
func (d *Database) Inspect(ctx context.Context) (store.Contents, error) {
	return connect(ctx, d, store.Inspect)
}

func connect[T any](ctx context.Context, d *Database, open func(context.Context, string) (T, error)) (T, error) {
	if d.Embedded() {
		defer pgbin.HideVariables()()
		return open(ctx, d.URL)
	}
	opened, err := open(ctx, d.URL)
	switch {
	case errors.Is(err, store.ErrBadURL):
		err = Usagef("%s: %w", EnvDatabaseURL, err)
	case err != nil && store.Outage(err):
		err = fmt.Errorf("%w\nCheck the server and %s, or unset it to use the embedded database", err, EnvDatabaseURL)
	}
	return opened, err
}

// ClientTarget returns the address to give to other programs, and apart from it the password.
func (d *Database) ClientTarget() (target, password string, err error) {
	if d.Embedded() {
		return d.URL, "", nil
	}
	return store.ClientTarget(d.URL)
}

// Client prepares one of Postgres's programs to connect to the database. The password travels in its environment.
func (d *Database) Client(ctx context.Context, program string, args ...string) (*exec.Cmd, error) {
	target, password, err := d.ClientTarget()
	if err != nil {
		return nil, err
	}
	client := exec.CommandContext(ctx, program, append([]string{"--dbname=" + target}, args...)...)
	if d.Embedded() {
		client.Env = pgbin.Environ()
	} else if password != "" {
		client.Env = append(os.Environ(), "PGPASSWORD="+password)
	}
	return client, nil
}

// Close stops the private server, unless another command still uses it.
func (d *Database) Close() error {
	if d.embedded == nil {
		return nil
	}
	return d.embedded.Close()
}
