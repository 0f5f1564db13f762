package app

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"fairenum/internal/embedded"
	"fairenum/internal/testserver"
)

const asCommand = "APP_TEST_COMMAND"

// TestMain turns the test binary into a command that opens the database and prints until it is stopped.
func TestMain(m *testing.M) {
	if os.Getenv(asCommand) == "" {
		testserver.Main(m)
	}
	Main(&cobra.Command{Use: "talk", RunE: func(cmd *cobra.Command, _ []string) error {
		services, err := Open(cmd.Context())
		if err != nil {
			return err
		}
		defer services.Close()
		if os.Getenv(asCommand) == "once" {
			fmt.Println("y")
			<-cmd.Context().Done()
		}
		for err == nil {
			if err = cmd.Context().Err(); err == nil {
				_, err = fmt.Println("y")
			}
		}
		return err
	}})
}

func run(ctx context.Context, result error, args ...string) (code int, stdout, stderr string) {
	root := &cobra.Command{Use: "tool"}
	root.AddCommand(&cobra.Command{Use: "do", Args: cobra.NoArgs, RunE: func(*cobra.Command, []string) error { return result }})
	var out, errOut strings.Builder
	root.SetOut(&out)
	root.SetErr(&errOut)
	root.SetArgs(args)
	return Run(ctx, root), out.String(), errOut.String()
}

func TestExitCodes(t *testing.T) {
	for _, test := range []struct {
		result error
		args   string
		code   int
		stderr string
	}{
		{nil, "do", ExitOK, ""},
		{errors.New("broke"), "do", ExitFailure, "tool: broke\n"},
		{fmt.Errorf("a.coo: %w", Usagef("bad")), "do", ExitUsage, "tool: a.coo: bad\n"},
		{ErrDoubt, "do", ExitDoubt, ""},
		{ErrFailed, "do", ExitFailure, ""},
		{&os.SyscallError{Syscall: "write", Err: syscall.EPIPE}, "do", ExitFailure, "tool: write: broken pipe\n"},
		{errors.New("a\x1b[2J\nb"), "do", ExitFailure, "tool: a\\x1b[2J\nb\n"},
		{nil, "do --what", ExitUsage, "tool: unknown flag: --what\nRun 'tool do --help' for usage.\n"},
		{nil, "do more", ExitUsage, "tool: unknown command \"more\" for \"tool do\"\nRun 'tool do --help' for usage.\n"},
	} {
		code, _, stderr := run(t.Context(), test.result, strings.Fields(test.args)...)
		require.Equal(t, test.stderr, stderr)
		require.Equal(t, test.code, code, stderr)
	}
}

func TestVersionAndCompletion(t *testing.T) {
	_, stdout, _ := run(t.Context(), nil, "--version")
	require.Equal(t, "tool (fairenum) "+Version()+"\n", stdout)
	_, stdout, _ = run(t.Context(), nil, "completion", "bash")
	require.Contains(t, stdout, "__start_tool")
}

func TestRedact(t *testing.T) {
	t.Setenv(EnvRedisURL, "redis://me:two words@host")
	for text, want := range map[string]string{
		"dial postgres://me:s3@cr/t@host/db: no": "dial postgres://me:xxxxx@host/db: no",
		"redis://:secret@host:6379":              "redis://:xxxxx@host:6379",
		"postgres://host/db?password=secret&a=b": "postgres://host/db?password=xxxxx&a=b",
		`host=h password='a \' b' user=me`:       "host=h password=xxxxx user=me",
		`parse "redis://me:two words@host"`:      `parse "redis://me:xxxxx@host"`,
		"postgres://me@host:5432/db":             "postgres://me@host:5432/db",
	} {
		require.Equal(t, want, Redact(text))
	}
}

func TestEachCombinationOfServers(t *testing.T) {
	t.Setenv(embedded.EnvHome, t.TempDir())
	for _, databaseURL := range []string{"", testserver.Database(t)} {
		for _, redisURL := range []string{"", testserver.StartRedis(t).URL()} {
			t.Setenv(EnvDatabaseURL, databaseURL)
			t.Setenv(EnvRedisURL, redisURL)
			services, err := Open(t.Context())
			require.NoError(t, err)
			require.Equal(t, databaseURL == "", services.Embedded())
			_, err = services.Store.Installation(t.Context())
			require.NoError(t, errors.Join(err, services.Close()))

			queue, err := OpenQueue(t.Context())
			require.NoError(t, err)
			require.Equal(t, redisURL == "", queue.InProcess())
			require.NoError(t, errors.Join(queue.Client.Ping(t.Context()).Err(), queue.Close()))
		}
	}
}

func TestBadURLsNameTheirVariableButNotTheirPassword(t *testing.T) {
	for url, want := range map[string]int{
		"postgres://me:hunter2@127.0.0.1:port/db":                                    ExitUsage,
		fmt.Sprintf("postgres://me:hunter2@127.0.0.1:%d/db", testserver.FreePort(t)): ExitFailure,
	} {
		t.Setenv(EnvDatabaseURL, url)
		_, err := Open(t.Context())
		code, _, stderr := run(t.Context(), err, "do")
		require.Equal(t, want, code)
		require.Contains(t, stderr, EnvDatabaseURL)
		require.NotContains(t, stderr, "hunter2")
	}
	t.Setenv(EnvRedisURL, "redis://me:hunter2@127.0.0.1:port")
	_, err := OpenQueue(t.Context())
	code, _, stderr := run(t.Context(), err, "do")
	require.Equal(t, ExitUsage, code)
	require.Contains(t, stderr, EnvRedisURL)
	require.NotContains(t, stderr, "hunter2")
}

func TestEveryWayOutStopsTheEmbeddedServer(t *testing.T) {
	home := t.TempDir()
	const closePipe = syscall.SIGPIPE
	for _, way := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, closePipe} {
		mode, wantCode, wantStderr := "once", ExitFailure, "talk: interrupted\n"
		if way == closePipe {
			mode, wantCode, wantStderr = "forever", ExitOK, ""
		}
		cmd := exec.CommandContext(t.Context(), os.Args[0])
		cmd.Env = append(os.Environ(), asCommand+"="+mode, embedded.EnvHome+"="+home, EnvDatabaseURL+"=")
		var stderr strings.Builder
		cmd.Stderr = &stderr
		stdout, err := cmd.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		require.True(t, bufio.NewScanner(stdout).Scan())
		pidFile := filepath.Join(home, "postgres", "data", "postmaster.pid")
		require.FileExists(t, pidFile)

		if way == closePipe {
			require.NoError(t, stdout.Close())
		} else {
			require.NoError(t, cmd.Process.Signal(way))
		}
		_ = cmd.Wait() // the code is checked below
		require.Equal(t, wantCode, cmd.ProcessState.ExitCode(), way)
		require.True(t, strings.HasSuffix(stderr.String(), wantStderr), stderr.String())
		require.Eventually(t, func() bool { _, err := os.Stat(pidFile); return err != nil }, 20*time.Second, 10*time.Millisecond)
	}
}
