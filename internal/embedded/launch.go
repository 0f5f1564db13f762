package embedded

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"fairenum/internal/embedded/pgbin"
)

// maxLogSize is the size past which a start sets the log aside.
const maxLogSize = 4 << 20

// setupSQL runs once on a new data folder, one statement to a line. The settings suit one user who
// writes in bulk, and are stored so that ALTER SYSTEM can change them.
const setupSQL = `ALTER DATABASE postgres RENAME TO ` + databaseName + `
ALTER SYSTEM SET shared_buffers = '256MB'
ALTER SYSTEM SET work_mem = '32MB'
ALTER SYSTEM SET max_connections = 200
ALTER SYSTEM SET max_wal_size = '2GB'
ALTER SYSTEM SET checkpoint_timeout = '15min'
ALTER SYSTEM SET wal_level = minimal
ALTER SYSTEM SET max_wal_senders = 0
ALTER SYSTEM SET max_logical_replication_workers = 0
ALTER SYSTEM SET max_pred_locks_per_transaction = 10
ALTER SYSTEM SET random_page_cost = 1.1
ALTER SYSTEM SET jit = off
ALTER SYSTEM SET log_checkpoints = off
`

// launcher runs Postgres programs, each of which inherits the server lock.
type launcher struct {
	home         home
	installation pgbin.Installation
	inherited    []*os.File
	cluster      string // home.cluster() as those programs must name it
}

// launch starts the server and waits until it is ready. The caller holds lock.
func launch(ctx context.Context, h home, lock *os.File) error {
	major, err := h.major()
	if err != nil {
		return err
	}
	l := launcher{home: h, inherited: []*os.File{lock}, cluster: h.cluster()}
	if l.installation, err = pgbin.Find(ctx, major); err != nil {
		if major != pgbin.AnyMajor {
			return fmt.Errorf("the data in %s need Postgres %d: %w", h.data(), major, err)
		}
		return fmt.Errorf("%w,\nor set FAIRENUM_DATABASE_URL to a Postgres server", err)
	}
	if h.account.UID != os.Geteuid() {
		dir, err := os.Open(h.cluster())
		if err != nil {
			return unusable(err)
		}
		defer dir.Close()
		if err := l.handOver(ctx, dir); err != nil {
			return err
		}
	}
	if major == pgbin.AnyMajor {
		if err := l.initialize(ctx); err != nil {
			return err
		}
	}
	return l.serve(ctx)
}

// hasDescriptorPaths reports whether a process can name a folder by a descriptor that it inherited.
func hasDescriptorPaths() bool {
	_, err := os.Stat("/proc/self/fd")
	return runtime.GOOS == "linux" && err == nil
}

// handOver lets the server's account reach its own folder without opening those above it, such as /root.
func (l *launcher) handOver(ctx context.Context, dir *os.File) error {
	if hasDescriptorPaths() {
		const firstInherited = 3
		l.cluster = fmt.Sprintf("/proc/self/fd/%d", firstInherited+len(l.inherited))
		l.inherited = append(l.inherited, dir)
	}
	probe := l.home.account.Command(ctx, "/bin/sh", "-c", `cd "$1"`, "sh", l.cluster)
	probe.ExtraFiles = l.inherited
	if err := probe.Run(); err != nil {
		return fmt.Errorf("under root, Postgres runs as the user %s, who cannot reach %s (%w)\n"+
			"Set %s to a folder whose parents every user may enter, or use an ordinary account",
			l.home.account.Name(), l.home.cluster(), err, EnvHome)
	}
	return nil
}

func (l *launcher) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := l.home.account.Command(ctx, l.installation.Path(program), args...)
	cmd.ExtraFiles = l.inherited
	return cmd
}

// initialize builds the data folder under another name, so that one which exists is always whole.
func (l *launcher) initialize(ctx context.Context) error {
	unfinished := filepath.Join(l.home.cluster(), unfinishedName)
	if err := os.RemoveAll(unfinished); err != nil {
		return unusable(err)
	}
	target := filepath.Join(l.cluster, unfinishedName)
	setup := l.command(ctx, "postgres", "--single", "-F", "-c", "exit_on_error=on", "-D", target, "template1")
	setup.Stdin = strings.NewReader(setupSQL)
	for _, step := range []*exec.Cmd{
		l.command(ctx, "initdb", "-D", target, "--username="+roleName, "--auth-local=trust", "--auth-host=reject",
			"--encoding=UTF8", "--locale=C", "--no-sync", "--no-instructions"),
		setup,
		l.command(ctx, "initdb", "-D", target, "--sync-only"),
	} {
		var complaints bytes.Buffer
		step.Stderr = &complaints
		if err := step.Run(); err != nil {
			return l.failure(ctx, "could not be created", err, complaints.Bytes())
		}
	}
	if err := os.Remove(l.home.data()); err != nil && !errors.Is(err, fs.ErrNotExist) { // removes only an empty folder
		return unusable(err)
	}
	if err := os.Rename(unfinished, l.home.data()); err != nil {
		return unusable(err)
	}
	dir, err := os.Open(l.home.cluster())
	if err != nil {
		return unusable(err)
	}
	return errors.Join(dir.Sync(), dir.Close())
}

func (l *launcher) serve(ctx context.Context) error {
	if err := l.clearStaleLocks(); err != nil {
		return unusable(err)
	}
	log, logged, err := l.openLog()
	if err != nil {
		return unusable(err)
	}
	defer log.Close()
	server := l.command(context.WithoutCancel(ctx), "postgres", "-D", filepath.Join(l.cluster, dataName),
		"-c", "listen_addresses=", "-p", "5432", "-k", socketFolder, "-c", "unix_socket_permissions=0700", "-c", "cluster_name=fairenum")
	server.Stdout, server.Stderr = log, log
	if err := server.Start(); err != nil {
		return l.failure(ctx, "did not start", err, nil)
	}
	exited := make(chan struct{})
	go func() {
		_ = server.Wait() // ProcessState says the same, and covers a clean exit
		close(exited)
	}()
	return poll(ctx, func() (bool, error) {
		select {
		case <-exited:
			text, _ := os.ReadFile(log.Name())
			return false, l.failure(ctx, "did not start", errors.New(server.ProcessState.String()), text[min(int(logged), len(text)):])
		default:
			status := l.home.pidFile()
			return status.ready && status.pid == server.Process.Pid, nil
		}
	})
}

// clearStaleLocks removes what a killed server left. Postgres would refuse to start while the old
// pid is in use, by a zombie or after a reboot by a stranger, but the server lock proves it dead.
// The files of a server that was started by hand, with another socket, stay.
func (l *launcher) clearStaleLocks() error {
	if !l.home.pidFile().holdsSocket {
		return nil
	}
	if err := os.Remove(filepath.Join(l.home.cluster(), socketName+".lock")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.Remove(l.home.pidPath())
}

// openLog returns the log and how much it holds already.
func (l *launcher) openLog() (log *os.File, size int64, err error) {
	path := l.home.logFile()
	if info, err := os.Stat(path); err == nil {
		if size = info.Size(); size > maxLogSize && os.Rename(path, path+".old") == nil {
			size = 0
		}
	}
	log, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE|syscall.O_NOFOLLOW, 0o600)
	return log, size, err
}

func (l *launcher) failure(ctx context.Context, what string, cause error, output []byte) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	said := strings.ReplaceAll(string(bytes.TrimSpace(output)), l.cluster, l.home.cluster())
	if errors.Is(cause, fs.ErrPermission) {
		said = fmt.Sprintf("The user %s must be able to run it; set %s to another installation", l.home.account.Name(), pgbin.EnvFolder)
	}
	return fmt.Errorf("the embedded Postgres in %s %s: %w\n%s", l.home.folder, what, cause, said)
}
