package tasks

import (
	"context"
	"fmt"
	"log/slog"
	"strconv"
	"strings"
	"time"

	"github.com/hibiken/asynq"
	"github.com/redis/go-redis/v9"

	"fairenum/internal/store"
)

const (
	taskType = "fairenum:work" // its payload is the id of the run that was due

	// A task lasts as long as its slot finds work, and asynq knows no "never".
	taskTimeout = 30 * 24 * time.Hour

	pollInterval    = 100 * time.Millisecond
	dispatchTimeout = time.Second

	// dispatchLimit is the number of tasks for a submission. Reconcilers add what else is needed.
	dispatchLimit = 16
)

// Dispatch tells the workers, through Redis, that runs are queued. They find out anyway, so a
// failure loses nothing.
func Dispatch(ctx context.Context, s *store.Store, client redis.UniversalClient) error {
	q, err := newQueue(ctx, s, client)
	if err != nil {
		return err
	}
	queued, err := s.Queued(ctx, dispatchLimit)
	if err != nil {
		return err
	}
	return q.enqueue(ctx, queued)
}

// queue is one database's part of Redis.
type queue struct {
	redis        redis.UniversalClient
	client       *asynq.Client
	server       *asynq.Server // nil until serve
	installation string
}

func newQueue(ctx context.Context, s *store.Store, client redis.UniversalClient) (*queue, error) {
	installation, err := s.Installation(ctx)
	return &queue{redis: client, client: asynq.NewClientFromRedisClient(client), installation: installation}, err
}

// name gives each kind of worker its own list, so that a task reaches one that can do it.
func (q *queue) name(externalSampler string) string {
	return fmt.Sprintf("fairenum:%s:%s", q.installation, externalSampler)
}

// enqueue adds a task for each run, unless enough are waiting that nobody has taken. They have no
// ids of their own: a dead worker's would block new ones for minutes.
func (q *queue) enqueue(ctx context.Context, runs []store.Need) error {
	ctx, cancel := context.WithTimeout(ctx, dispatchTimeout)
	defer cancel()
	room := map[string]int64{}
	for _, run := range runs {
		name := q.name(run.ExternalSampler)
		if _, known := room[name]; !known {
			// asynq's Inspector reads the same list, but takes a queue for missing after a flush.
			waiting, err := q.redis.LLen(ctx, "asynq:{"+name+"}:pending").Result()
			if err != nil {
				return fmt.Errorf("cannot reach Redis: %w", err)
			}
			room[name] = int64(max(len(runs), dispatchLimit)) - waiting
		}
		if room[name]--; room[name] < 0 {
			continue
		}
		task := asynq.NewTask(taskType, strconv.AppendInt(nil, run.RunID, 10))
		if _, err := q.client.EnqueueContext(ctx, task, asynq.Queue(name), asynq.MaxRetry(0), asynq.Timeout(taskTimeout)); err != nil {
			return fmt.Errorf("cannot reach Redis: %w", err)
		}
	}
	return nil
}

// serve starts to hand tasks to the worker. It reports Redis's health until ctx ends.
func (q *queue) serve(ctx context.Context, w *Worker, handler asynq.HandlerFunc) error {
	queues := map[string]int{q.name(""): 1}
	for name := range w.samplers {
		queues[q.name(name)] = 1
	}
	q.server = asynq.NewServerFromRedisClient(unsubscribed{q.redis}, asynq.Config{
		Concurrency: w.config.Concurrency, Queues: queues, TaskCheckInterval: pollInterval, ShutdownTimeout: commitGrace,
		HealthCheckFunc: func(err error) { w.dispatch.observe(ignoreStop(ctx, err)) }, HealthCheckInterval: 5 * time.Second,
		Logger: asynqLog{w.log}, LogLevel: asynq.WarnLevel,
	})
	return q.server.Start(handler)
}

// shutdown stops the server in the background, which takes long when Redis does not answer.
func (q *queue) shutdown() <-chan struct{} {
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		if q.server != nil {
			q.server.Shutdown()
		}
	}()
	return stopped
}

// unsubscribed keeps asynq off its channel for cancelling tasks. Runs are cancelled through Postgres,
// and asynq's listener panics if the client is closed before a slow shutdown has reached it.
type unsubscribed struct{ redis.UniversalClient }

func (u unsubscribed) Subscribe(ctx context.Context, _ ...string) *redis.PubSub {
	subscription := u.UniversalClient.Subscribe(ctx)
	_ = subscription.Close() // it has no connection yet
	return subscription
}

// asynqLog logs asynq's complaints as detail, since the worker reports an outage once by itself.
type asynqLog struct{ log *slog.Logger }

func (l asynqLog) Debug(args ...any) {
	if message := fmt.Sprint(args...); !strings.HasPrefix(message, "cannot subscribe") {
		l.log.Debug("asynq", "message", message)
	}
}

func (l asynqLog) Info(args ...any)  { l.Debug(args...) }
func (l asynqLog) Warn(args ...any)  { l.Debug(args...) }
func (l asynqLog) Error(args ...any) { l.Debug(args...) }
func (l asynqLog) Fatal(args ...any) { l.Debug(args...) }
