package testserver

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"fairenum/internal/embedded/pgbin"
)

// Postgres is a server whose superuser, fairenum, has a random password.
type Postgres struct {
	process      *process
	installation pgbin.Installation
	password     string
	databases    atomic.Int64
}

// The shared server never crashes, and its databases are small and short-lived.
var sharedPostgres = sync.OnceValues(func() (*Postgres, error) {
	return startPostgres([]string{"autovacuum=off", "jit=off", "work_mem=64MB", "full_page_writes=off", "wal_level=minimal", "max_wal_senders=0"})
})

// Main runs a package's tests and exits, with a failure also if they leave a goroutine behind. Call it from TestMain.
func Main(m *testing.M) {
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("fairenum/internal/testserver.awaitExit")) // of the shared server
}

// Database returns the URL of a new, empty database on a server that all tests of the binary share.
func Database(tb testing.TB) string {
	tb.Helper()
	server, err := sharedPostgres()
	require.NoError(tb, err)
	return server.Database(tb)
}

// Template returns a function like Database, whose databases are copies of one that prepare has filled and then left.
// A copy costs a third of what migrating does.
func Template(prepare func(ctx context.Context, url string) error) func(testing.TB) string {
	template := sync.OnceValues(func() (string, error) {
		server, err := sharedPostgres()
		if err != nil {
			return "", err
		}
		name, err := server.create(context.Background(), "template1")
		if err != nil {
			return "", err
		}
		return name, prepare(context.Background(), server.url(name))
	})
	return func(tb testing.TB) string {
		tb.Helper()
		original, err := template()
		require.NoError(tb, err)
		server, _ := sharedPostgres() // the template is on it
		return server.copyOf(tb, original)
	}
}

// StartPostgres starts a server for this test alone. Each setting is "name=value".
// Unless one says otherwise, fsync is off, which loses nothing short of a crash of the machine.
func StartPostgres(tb testing.TB, settings ...string) *Postgres {
	tb.Helper()
	server, err := startPostgres(settings)
	require.NoError(tb, err)
	tb.Cleanup(func() { require.NoError(tb, server.process.remove()) })
	return server
}

// Database returns the URL of a new, empty database.
func (p *Postgres) Database(tb testing.TB) string {
	tb.Helper()
	return p.copyOf(tb, "template1")
}

func (p *Postgres) copyOf(tb testing.TB, template string) (url string) {
	tb.Helper()
	name, err := p.create(tb.Context(), template)
	require.NoError(tb, err)
	return p.url(name)
}

func (p *Postgres) create(ctx context.Context, template string) (name string, err error) {
	name = fmt.Sprintf("test_%d", p.databases.Add(1))
	return name, p.exec(ctx, "CREATE DATABASE "+name+" TEMPLATE "+template)
}

// Addr returns the server's host:port.
func (p *Postgres) Addr() string { return p.process.addr }

// Program returns the path of a client of the server's version, such as pg_dump.
func (p *Postgres) Program(name string) string { return p.installation.Path(name) }

// Stop ends the server in immediate mode, so that the next Start has to recover.
func (p *Postgres) Stop(tb testing.TB) {
	tb.Helper()
	require.NoError(tb, p.process.stop())
}

// Start brings a stopped server back on the same address, with its data.
func (p *Postgres) Start(tb testing.TB) {
	tb.Helper()
	require.NoError(tb, p.process.start())
}

func (p *Postgres) url(database string) string {
	return fmt.Sprintf("postgres://fairenum:%s@%s/%s?sslmode=disable", p.password, p.Addr(), database)
}

func (p *Postgres) exec(ctx context.Context, sql string) error {
	conn, err := pgconn.Connect(ctx, p.url("postgres"))
	if err != nil {
		return err
	}
	return errors.Join(conn.Exec(ctx, sql).Close(), conn.Close(ctx))
}

func startPostgres(settings []string) (*Postgres, error) {
	ctx := context.Background()
	installation, err := pgbin.Find(ctx, pgbin.AnyMajor)
	if err != nil {
		return nil, err
	}
	account, err := pgbin.DefaultAccount()
	if err != nil {
		return nil, err
	}
	process, err := newProcess(syscall.SIGQUIT, "QUIT")
	if err != nil {
		return nil, err
	}
	p := &Postgres{process: process, installation: installation, password: rand.Text()}
	data := filepath.Join(process.folder, "data")
	args := []string{"-D", data, "-h", "127.0.0.1", "-p", process.port(), "-k", "", "-c", "fsync=off", "-c", "max_connections=300"}
	for _, setting := range settings {
		args = append(args, "-c", setting)
	}
	process.command = func() *exec.Cmd { return account.Command(ctx, p.Program("postgres"), args...) }
	process.ready = func(ctx context.Context) error { return p.exec(ctx, "SELECT") }
	if err = p.initialize(ctx, account, data); err == nil {
		err = process.start()
	}
	if err != nil {
		return nil, errors.Join(err, process.remove())
	}
	return p, nil
}

func (p *Postgres) initialize(ctx context.Context, account pgbin.Account, data string) error {
	passwordFile := filepath.Join(p.process.folder, "password")
	if err := errors.Join(
		os.WriteFile(passwordFile, []byte(p.password), 0o600),
		os.Chown(passwordFile, account.UID, account.GID),
		os.Chown(p.process.folder, account.UID, account.GID),
	); err != nil {
		return err
	}
	output, err := account.Command(ctx, p.Program("initdb"), "--pgdata", data, "--username=fairenum", "--pwfile", passwordFile,
		"--auth=scram-sha-256", "--encoding=UTF8", "--locale=C", "--no-sync").CombinedOutput()
	if err != nil {
		return fmt.Errorf("initdb: %w\n%s", err, output)
	}
	return nil
}
