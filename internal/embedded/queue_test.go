package embedded

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/hibiken/asynq"
	"github.com/stretchr/testify/require"
)

func startQueue(t *testing.T) *Queue {
	t.Helper()
	queue, err := StartQueue()
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, queue.Close()) })
	return queue
}

func TestQueueCarriesTasks(t *testing.T) {
	t.Parallel()
	client := startQueue(t).Client()
	_, err := asynq.NewClientFromRedisClient(client).Enqueue(asynq.NewTask("run", []byte("7")))
	require.NoError(t, err)
	received := make(chan string, 1)
	server := asynq.NewServerFromRedisClient(client, asynq.Config{LogLevel: asynq.ErrorLevel, TaskCheckInterval: 10 * time.Millisecond})
	require.NoError(t, server.Start(asynq.HandlerFunc(func(_ context.Context, task *asynq.Task) error {
		received <- string(task.Payload())
		return nil
	})))
	defer server.Shutdown()
	require.Equal(t, "7", <-received)
}

func TestQueueTakesALongPipelineAndExpiresKeys(t *testing.T) {
	t.Parallel()
	client := startQueue(t).Client()
	pipeline := client.Pipeline()
	for range 100 {
		pipeline.Set(t.Context(), "key", strings.Repeat("x", 1000), 20*time.Millisecond)
	}
	_, err := pipeline.Exec(t.Context())
	require.NoError(t, err)
	eventually(t, func() bool { return client.Exists(t.Context(), "key").Val() == 0 })
}
