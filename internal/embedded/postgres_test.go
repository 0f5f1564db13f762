package embedded

import (
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"fairenum/internal/embedded/pgbin"
)

const (
	writeRow  = "CREATE TABLE kept AS SELECT 42; TABLE kept"
	readRow   = "TABLE kept"
	startTime = "SELECT pg_postmaster_start_time()"
)

func mode(t *testing.T, path string) fs.FileMode {
	t.Helper()
	info, err := os.Stat(path)
	require.NoError(t, err)
	return info.Mode().Perm()
}

func TestCommandsStartingAtOnceShareOneServerUntilTheLastLeaves(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(t.TempDir(), "new")
	commands := make([]*command, 6)
	for i := range commands {
		commands[i] = newCommand(EnvHome+"="+folder, "PGPORT=1", "PGDATA=/nowhere", "PGUSER=stranger").start(t)
	}
	urls := make([]string, len(commands))
	for i, c := range commands {
		urls[i] = c.url(t)
	}
	started := query(t, urls[0], startTime)
	require.Equal(t, "on,on,", query(t, urls[0],
		"SELECT concat_ws(',', current_setting('fsync'), current_setting('synchronous_commit'), current_setting('listen_addresses'))"))
	require.Equal(t, "256MB", query(t, urls[0], "SHOW shared_buffers"))
	require.Equal(t, fs.FileMode(0o700), mode(t, filepath.Join(folder, "postgres")))
	require.Equal(t, fs.FileMode(0o700), mode(t, filepath.Join(folder, "postgres", socketName)))
	for i, c := range commands {
		require.Equal(t, started, query(t, urls[i], startTime))
		require.NoError(t, c.leave())
	}
	requireStopped(t, folder)
}

func TestCommandsComingAndGoingNeverLoseTheServer(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	var group errgroup.Group
	for range 3 {
		group.Go(func() error {
			for range 8 {
				server, err := StartPostgres(t.Context(), folder, slog.New(slog.DiscardHandler))
				if err != nil {
					return err
				}
				_, err = tryQuery(t.Context(), server.URL(), "SELECT 1")
				if err = errors.Join(err, server.Close()); err != nil {
					return err
				}
			}
			return nil
		})
	}
	require.NoError(t, group.Wait())
	requireStopped(t, folder)
}

func TestServerOutlivesSignalsToItsStarter(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	starter := newCommand(EnvHome + "=" + folder).start(t)
	url := starter.url(t)
	started := query(t, url, startTime)
	require.NoError(t, syscall.Kill(-starter.Process.Pid, syscall.SIGINT)) // Ctrl-C goes to the whole group
	require.NoError(t, syscall.Kill(-starter.Process.Pid, syscall.SIGKILL))
	require.Error(t, starter.leave())

	url, leave := join(t, folder)
	require.Equal(t, started, query(t, url, startTime))
	leave()
	requireStopped(t, folder)
}

func TestKilledServerIsRestartedWithItsData(t *testing.T) {
	t.Parallel()
	h := home{folder: t.TempDir()}
	url, leave := join(t, h.folder)
	query(t, url, writeRow)
	killed := h.pidFile().pid
	require.Positive(t, killed)
	require.NoError(t, syscall.Kill(killed, syscall.SIGKILL))
	eventually(t, func() bool {
		row, _ := tryQuery(t.Context(), url, readRow)
		return row == "42" && h.pidFile().pid != killed
	})
	leave()
	requireStopped(t, h.folder)
}

func TestPidFileFromBeforeARebootIsIgnored(t *testing.T) {
	t.Parallel()
	h := home{folder: t.TempDir()}
	_, leave := join(t, h.folder)
	old, err := os.ReadFile(h.pidPath())
	require.NoError(t, err)
	leave()
	requireStopped(t, h.folder)

	account, err := pgbin.DefaultAccount()
	require.NoError(t, err)
	stranger := account.Command(t.Context(), "sleep", "600")
	require.NoError(t, stranger.Start())
	_, rest, _ := strings.Cut(string(old), "\n")
	require.NoError(t, os.WriteFile(h.pidPath(), []byte(strconv.Itoa(stranger.Process.Pid)+"\n"+rest), 0o644))

	url, leave := join(t, h.folder)
	require.Equal(t, "1", query(t, url, "SELECT 1"))
	leave()
	require.NoError(t, stranger.Process.Kill())
	require.EqualError(t, stranger.Wait(), "signal: killed", "no other signal may have reached it")
}

func TestCreationKilledMidway(t *testing.T) {
	t.Parallel()
	h := home{folder: t.TempDir()}
	creator := newCommand(EnvHome + "=" + h.folder).start(t)
	var backend int
	eventually(t, func() bool { // initdb's backend writes its pid negated
		text, _ := os.ReadFile(filepath.Join(h.cluster(), unfinishedName, "postmaster.pid"))
		first, _, whole := strings.Cut(string(text), "\n")
		backend, _ = strconv.Atoi(strings.TrimPrefix(first, "-"))
		if !whole || backend <= 1 {
			return false
		}
		group, err := syscall.Getpgid(backend)
		return err == nil && group > 1 && syscall.Kill(-group, syscall.SIGKILL) == nil
	})
	require.Error(t, creator.leave())
	require.NoDirExists(t, h.data())
	require.DirExists(t, filepath.Join(h.cluster(), unfinishedName))

	url, _ := join(t, h.folder)
	require.Equal(t, "42", query(t, url, writeRow))
}

func TestLongAndOddFolder(t *testing.T) {
	t.Parallel()
	c := newCommand()
	folder := filepath.Join(c.withoutRoot(t), `it's, "odd" $HOME; 100% é?&=#`, strings.Repeat("long", 50))
	c.Env = append(c.Env, EnvHome+"="+folder)
	url := c.start(t).url(t)
	query(t, url, writeRow)

	psql, err := pgbin.Client(t.Context(), "psql")
	require.NoError(t, err)
	output, err := exec.CommandContext(t.Context(), psql, "-XAt", "-c", readRow, url).CombinedOutput()
	require.Equal(t, "42\n", string(output))
	require.NoError(t, errors.Join(err, c.leave()))
	requireStopped(t, folder)

	url, _ = join(t, folder) // under root, this must not take the folder from its owner
	require.Equal(t, "42", query(t, url, readRow))
}

func TestDefaultFolderInAPrivateHome(t *testing.T) {
	t.Parallel()
	private := t.TempDir()
	require.NoError(t, os.Chmod(private, 0o700))
	c := newCommand("HOME="+private, "XDG_DATA_HOME=", EnvHome+"=").start(t)
	require.Equal(t, "42", query(t, c.url(t), writeRow))
	require.NoError(t, c.leave())
	require.Equal(t, fs.FileMode(0o700), mode(t, private))
	found, err := filepath.Glob(filepath.Join(private, "*", "*", "fairenum", "postgres", dataName))
	require.NoError(t, err)
	require.Len(t, found, 1)
}

func TestUnusableDataIsLeftAlone(t *testing.T) {
	t.Parallel()
	h := home{folder: t.TempDir()}
	url, leave := join(t, h.folder)
	query(t, url, writeRow)
	leave()
	requireStopped(t, h.folder)
	for _, damage := range []struct{ file, content, message string }{
		{"PG_VERSION", "99\n", "need Postgres 99"},
		{"PG_VERSION", "", "was left as it is"},
		{"postgresql.auto.conf", "nonsense = 1\n", `unrecognized configuration parameter "nonsense"`},
	} {
		path := filepath.Join(h.data(), damage.file)
		original, err := os.ReadFile(path)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, []byte(damage.content), 0o600))
		_, err = StartPostgres(t.Context(), h.folder, slog.Default())
		require.ErrorContains(t, err, damage.message)
		require.NoError(t, os.WriteFile(path, original, 0o600))
	}
	url, _ = join(t, h.folder)
	require.Equal(t, "42", query(t, url, readRow))
}

func TestMessagesSayWhatToDo(t *testing.T) {
	t.Parallel()
	missing := newCommand(EnvHome+"="+t.TempDir(), pgbin.EnvFolder+"="+t.TempDir()).start(t)
	require.Error(t, missing.leave())
	require.Contains(t, missing.stderr.String(), "apt-get install postgresql")

	shutOut := newCommand()
	closed := filepath.Join(shutOut.withoutRoot(t), "closed")
	require.NoError(t, os.Mkdir(closed, 0o500))
	shutOut.Env = append(shutOut.Env, EnvHome+"="+filepath.Join(closed, "home"))
	require.Error(t, shutOut.start(t).leave())
	require.Contains(t, shutOut.stderr.String(), "permission denied\nSet FAIRENUM_HOME to a folder of your own")
}

func BenchmarkWarmStartAndStop(b *testing.B) {
	folder := b.TempDir()
	_, leave := join(b, folder)
	leave()
	for b.Loop() {
		_, leave := join(b, folder)
		leave()
	}
}
