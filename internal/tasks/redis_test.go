package tasks

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/hibiken/asynq"
	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/store"
	"fairenum/internal/testserver"
)

// servedQueue is an empty database's queue on the Redis at a URL, with a server that reports each task.
type servedQueue struct {
	*queue
	received chan string
}

func serveQueue(t *testing.T, url string) servedQueue {
	t.Helper()
	s, err := store.Open(t.Context(), testserver.Database(t))
	require.NoError(t, err)
	t.Cleanup(s.Close)
	client, err := NewRedisClient(url)
	require.NoError(t, err)
	t.Cleanup(func() { client.Close() })
	q, err := newQueue(t.Context(), s, client)
	require.NoError(t, err)
	received := make(chan string, 100)
	require.NoError(t, q.serve(t.Context(), NewWorker(s, client, Config{}), func(_ context.Context, task *asynq.Task) error {
		received <- string(task.Payload())
		return nil
	}))
	t.Cleanup(func() { <-q.shutdown() })
	return servedQueue{q, received}
}

// requireDelivery dispatches a run until its task arrives, as the reconciler would.
func (q servedQueue) requireDelivery(t *testing.T, runID int64) {
	t.Helper()
	require.Eventually(t, func() bool {
		for len(q.received) > 0 {
			if <-q.received == strconv.FormatInt(runID, 10) {
				return true
			}
		}
		_ = q.enqueue(t.Context(), []store.Need{{RunID: runID, SamplerVersion: engine.Version}}) // tried again
		return false
	}, time.Minute, pollInterval)
}

func TestRedisWithUserPasswordAndDatabase(t *testing.T) {
	t.Parallel()
	server := testserver.StartRedis(t, "--user", "default", "off", "--user", "ann", "on", ">p@ss/word", "~asynq:*", "+@all")
	serveQueue(t, "redis://ann:p%40ss%2Fword@"+server.Addr()+"/3").requireDelivery(t, 1)

	for database, used := range map[int]bool{0: false, 3: true} {
		client := redis.NewClient(&redis.Options{Addr: server.Addr(), Username: "ann", Password: "p@ss/word", DB: database})
		keys, err := client.DBSize(t.Context()).Result()
		require.NoError(t, err)
		require.Equal(t, used, keys > 0)
		require.NoError(t, client.Close())
	}
	wrong := serveQueue(t, "redis://ann:wrong@"+server.Addr())
	require.ErrorContains(t, wrong.enqueue(t.Context(), []store.Need{{}}), "WRONGPASS")
}

func TestRedisOnAUnixSocket(t *testing.T) {
	t.Parallel()
	socket := filepath.Join(t.TempDir(), "s")
	testserver.StartRedis(t, "--unixsocket", socket)
	serveQueue(t, "unix://"+socket+"?db=3").requireDelivery(t, 1)
}

func TestRedisOverTLS(t *testing.T) {
	t.Parallel()
	cert, key := selfSigned(t)
	port := strconv.Itoa(testserver.FreePort(t))
	testserver.StartRedis(t, "--tls-port", port, "--tls-cert-file", cert, "--tls-key-file", key, "--tls-ca-cert-file", cert)
	url := fmt.Sprintf("rediss://127.0.0.1:%s?cert_file=%s&key_file=%s", port, cert, key)
	serveQueue(t, url+"&ca_file="+cert).requireDelivery(t, 1)

	untrusting, err := NewRedisClient(url + "&max_retries=-1&dialer_retries=1")
	require.NoError(t, err)
	defer untrusting.Close()
	require.ErrorContains(t, untrusting.Ping(t.Context()).Err(), "certificate")
}

func TestSentinelFailsOver(t *testing.T) {
	t.Parallel()
	master := testserver.StartRedis(t, "--requirepass", "data", "--repl-diskless-sync-delay", "0")
	host, port, err := net.SplitHostPort(master.Addr())
	require.NoError(t, err)
	replica := testserver.StartRedis(t, "--requirepass", "data", "--masterauth", "data", "--replicaof", host, port)
	awaitReplication(t, replica.Addr())
	sentinel := testserver.StartRedis(t, "--requirepass", "watch", "--sentinel", "monitor", "main", host, port, "1",
		"--sentinel", "auth-pass", "main", "data", "--sentinel", "down-after-milliseconds", "main", "1000",
		"--sentinel", "failover-timeout", "main", "2000")

	q := serveQueue(t, "redis://:watch@"+sentinel.Addr()+"/2?master_name=main&password=data")
	q.requireDelivery(t, 1)
	master.Stop(t)
	q.requireDelivery(t, 2)
}

func awaitReplication(t *testing.T, addr string) {
	t.Helper()
	client := redis.NewClient(&redis.Options{Addr: addr, Password: "data"})
	defer client.Close()
	require.Eventually(t, func() bool {
		return client.InfoMap(t.Context(), "replication").Item("Replication", "master_link_status") == "up"
	}, time.Minute, 10*time.Millisecond)
}

func TestBadRedisURLsHideTheirPassword(t *testing.T) {
	t.Parallel()
	for _, url := range []string{
		"redis://:hunter2@127.0.0.1:port", "http://:hunter2@127.0.0.1", "redis://:hunter2@127.0.0.1/db", "redis://:a/hunter2@127.0.0.1",
		"redis://:hunter2@127.0.0.1?master_name=", "redis://:hunter2@127.0.0.1?ca_file=ca.pem", "rediss://:hunter2@127.0.0.1?ca_file=missing.pem",
	} {
		_, err := NewRedisClient(url)
		require.ErrorContains(t, err, "Redis URL", url)
		require.NotContains(t, err.Error(), "hunter2")
	}
}

// selfSigned writes a certificate for 127.0.0.1 that is its own authority.
func selfSigned(t *testing.T) (certFile, keyFile string) {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "test"}, NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	cert, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	require.NoError(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	require.NoError(t, err)
	write := func(kind string, data []byte) string {
		path := filepath.Join(t.TempDir(), "file.pem")
		require.NoError(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: data}), 0o600))
		return path
	}
	return write("CERTIFICATE", cert), write("PRIVATE KEY", key)
}
