package app

import (
	"context"
	"errors"
	"log/slog"
	"os"

	"github.com/redis/go-redis/v9"

	"fairenum/internal/embedded"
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
