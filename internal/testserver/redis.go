package testserver

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

// Redis is a server that saves nothing.
type Redis struct{ process *process }

// StartRedis starts a server for this test alone. The arguments go to redis-server, such as
// "--requirepass", "secret", or "--sentinel", "monitor", "main", host, port, "1".
func StartRedis(tb testing.TB, args ...string) *Redis {
	tb.Helper()
	program, err := exec.LookPath("redis-server")
	if err != nil {
		program, err = exec.LookPath("valkey-server") // what Fedora ships instead
	}
	require.NoError(tb, err, "redis-server is not on the PATH; `make test` installs it")
	process, err := newProcess(syscall.SIGKILL, "KILL")
	require.NoError(tb, err)
	tb.Cleanup(func() { require.NoError(tb, process.remove()) })

	config := filepath.Join(process.folder, "redis.conf") // a sentinel needs a file to write to
	require.NoError(tb, os.WriteFile(config, []byte("bind 127.0.0.1\nport "+process.port()+"\nsave \"\"\n"), 0o600))
	process.command = func() *exec.Cmd {
		cmd := exec.CommandContext(context.Background(), program, append([]string{config}, args...)...)
		cmd.Dir = process.folder
		return cmd
	}
	process.ready = func(ctx context.Context) error { return pingRedis(ctx, process.addr) }
	r := &Redis{process}
	r.Start(tb)
	return r
}

// Addr returns the server's host:port.
func (r *Redis) Addr() string { return r.process.addr }

// URL returns the server's URL, without credentials.
func (r *Redis) URL() string { return "redis://" + r.Addr() }

// Stop kills the server.
func (r *Redis) Stop(tb testing.TB) {
	tb.Helper()
	require.NoError(tb, r.process.stop())
}

// Start brings a stopped server back on the same address, empty.
func (r *Redis) Start(tb testing.TB) {
	tb.Helper()
	require.NoError(tb, r.process.start())
}

// FreePort returns a loopback port that nothing listens on.
func FreePort(tb testing.TB) int {
	tb.Helper()
	port, err := freePort()
	require.NoError(tb, err)
	return port
}

// pingRedis accepts any reply, since a server that asks for a password is up too.
func pingRedis(ctx context.Context, addr string) error {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", addr)
	if err != nil {
		return err
	}
	defer conn.Close()
	deadline, _ := ctx.Deadline()
	_, writeErr := io.WriteString(conn, "PING\r\n")
	if err := errors.Join(writeErr, conn.SetDeadline(deadline)); err != nil {
		return err
	}
	_, err = conn.Read(make([]byte, 1))
	return err
}
