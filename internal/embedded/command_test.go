package embedded

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"os/signal"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"fairenum/internal/testserver"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"
)

const asCommand = "EMBEDDED_TEST_COMMAND"

// TestMain turns the test binary into a command that prints the server's URL and holds its
// share until standard input closes. It ignores Ctrl-C.
func TestMain(m *testing.M) {
	if os.Getenv(asCommand) == "" {
		testserver.Main(m)
	}
	signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	if err := hold(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func hold() error {
	folder, err := Home()
	if err != nil {
		return err
	}
	server, err := StartPostgres(context.Background(), folder, slog.Default())
	if err != nil {
		return err
	}
	fmt.Println(server.URL())
	_, _ = io.Copy(io.Discard, os.Stdin)
	return server.Close()
}

type command struct {
	*exec.Cmd
	input  io.Closer
	output *bufio.Scanner
	stderr strings.Builder
}

func newCommand(env ...string) *command {
	c := &command{Cmd: exec.CommandContext(context.Background(), os.Args[0])}
	c.Env = append(append(os.Environ(), asCommand+"=1"), env...)
	c.Stderr = &c.stderr
	c.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // as a shell does
	return c
}

// withoutRoot makes c run as an ordinary user, and returns a folder of that user's.
func (c *command) withoutRoot(t *testing.T) string {
	t.Helper()
	folder := t.TempDir()
	if os.Geteuid() != 0 {
		return folder
	}
	nobody, err := user.Lookup("nobody")
	require.NoError(t, err)
	uid, err := strconv.Atoi(nobody.Uid)
	require.NoError(t, err)
	program, err := os.ReadFile(c.Path)
	require.NoError(t, err)
	c.Path = filepath.Join(folder, "command")
	syscall.ForkLock.RLock() // a child forked meanwhile would keep the program open for writing
	err = os.WriteFile(c.Path, program, 0o755)
	syscall.ForkLock.RUnlock()
	require.NoError(t, err)
	require.NoError(t, os.Chmod(filepath.Dir(folder), 0o755))
	require.NoError(t, os.Chown(folder, uid, uid))
	c.Dir, c.SysProcAttr.Credential = folder, &syscall.Credential{Uid: uint32(uid), Gid: uint32(uid)}
	return folder
}

func (c *command) start(t *testing.T) *command {
	t.Helper()
	var err error
	c.input, err = c.StdinPipe()
	require.NoError(t, err)
	output, err := c.StdoutPipe()
	require.NoError(t, err)
	c.output = bufio.NewScanner(output)
	require.NoError(t, c.Start())
	t.Cleanup(func() { _ = c.leave() })
	return c
}

func (c *command) url(t *testing.T) string {
	t.Helper()
	if !c.output.Scan() {
		require.FailNow(t, "no URL", "%v: %s", c.leave(), &c.stderr)
	}
	return c.output.Text()
}

func (c *command) leave() error {
	_ = c.input.Close() // it may be closed already
	return c.Wait()
}

// join takes a share in this process, and returns it with a function that gives it up early.
func join(tb testing.TB, folder string) (url string, leave func()) {
	tb.Helper()
	server, err := StartPostgres(tb.Context(), folder, slog.New(slog.DiscardHandler))
	require.NoError(tb, err)
	leave = sync.OnceFunc(func() { require.NoError(tb, server.Close()) })
	tb.Cleanup(leave)
	return server.URL(), leave
}

func tryQuery(ctx context.Context, url, sql string) (string, error) {
	conn, err := pgconn.Connect(ctx, url)
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	results, err := conn.Exec(ctx, sql).ReadAll()
	if err != nil {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}

func query(t *testing.T, url, sql string) string {
	t.Helper()
	value, err := tryQuery(t.Context(), url, sql)
	require.NoError(t, err)
	return value
}

func eventually(t *testing.T, condition func() bool) {
	t.Helper()
	require.Eventually(t, condition, time.Minute, 5*time.Millisecond)
}

func requireStopped(t *testing.T, folder string) {
	t.Helper()
	eventually(t, func() bool {
		lock, _ := tryLock(home{folder: folder}.serverLock(), syscall.LOCK_EX)
		return lock != nil && lock.Close() == nil
	})
	require.NoFileExists(t, home{folder: folder}.pidPath(), "the shutdown was not clean")
}
