package e2e

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/embedded/pgbin"
	"fairenum/internal/testserver"
)

const triangleStates = "001\n010\n011\n100\n101\n110\n"

// shell is where a user types commands: a folder that holds triangle.coo, and the commands on the path.
type shell struct {
	t      *testing.T
	folder string
	env    clustertest.Env
}

// newShell returns a shell with a database of its own, and the in-process queue.
// Its pool has one connection, so that any command which needs two at once hangs its tests.
func newShell(t *testing.T) *shell {
	t.Helper()
	return newShellWithoutDatabase(t).at(clustertest.Migrated(t) + "&pool_max_conns=1")
}

// newShellWithoutSchema is newShell with a database that the first command has to migrate.
func newShellWithoutSchema(t *testing.T) *shell {
	t.Helper()
	return newShellWithoutDatabase(t).at(testserver.Database(t) + "&pool_max_conns=1")
}

// newShellWithoutDatabase returns a shell in which any command that wants a database fails with exit status 1.
func newShellWithoutDatabase(t *testing.T) *shell {
	t.Helper()
	t.Parallel()
	sh := &shell{t: t, folder: t.TempDir()}
	sh.write("triangle.coo", triangleText)
	sh.env = clustertest.Env{"FAIRENUM_HOME=" + sh.path("triangle.coo/home")}
	return sh
}

func (sh *shell) path(name string) string { return filepath.Join(sh.folder, name) }

func (sh *shell) write(name, text string) {
	sh.t.Helper()
	require.NoError(sh.t, os.MkdirAll(filepath.Dir(sh.path(name)), 0o700))
	require.NoError(sh.t, os.WriteFile(sh.path(name), []byte(text), 0o600))
}

func (sh *shell) command(script string) *exec.Cmd {
	sh.t.Helper()
	path := "PATH=" + filepath.Dir(clustertest.Binary(sh.t, "enqueue")) + string(os.PathListSeparator) + os.Getenv("PATH")
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "FAIRENUM_") || strings.HasPrefix(variable, "NO_COLOR=")
	})
	cmd := exec.CommandContext(sh.t.Context(), "sh", "-ec", script)
	cmd.Dir, cmd.Env = sh.folder, slices.Concat(inherited, []string{path, "TERM=xterm"}, sh.env)
	return cmd
}

// expect runs a script that must end with the exit status.
func (sh *shell) expect(status int, script string) (stdout, stderr string) {
	sh.t.Helper()
	var out, errs bytes.Buffer
	cmd := sh.command(script)
	cmd.Stdout, cmd.Stderr = &out, &errs
	err := cmd.Run()
	require.Equal(sh.t, status, cmd.ProcessState.ExitCode(), "%s: %v\n%s%s", script, err, &out, &errs)
	return out.String(), errs.String()
}

// run returns the output of a script that must succeed.
func (sh *shell) run(script string) string {
	sh.t.Helper()
	stdout, _ := sh.expect(0, script)
	return stdout
}

// refused returns the message of a script that must exit with status 2 and print no result.
func (sh *shell) refused(script string) string {
	sh.t.Helper()
	stdout, stderr := sh.expect(2, script)
	require.Empty(sh.t, stdout)
	return stderr
}

// object is a JSON object whose values keep their text, so that a number is compared digit for digit.
type object map[string]json.RawMessage

// objects runs a script that must end with the exit status, and print one JSON object per line.
func (sh *shell) objects(status int, script string) (objects []object) {
	sh.t.Helper()
	stdout, _ := sh.expect(status, script)
	for line := range strings.Lines(stdout) {
		objects = append(objects, nil)
		require.NoError(sh.t, json.Unmarshal([]byte(line), &objects[len(objects)-1]), line)
	}
	return objects
}

func (sh *shell) object(status int, script string) object {
	sh.t.Helper()
	objects := sh.objects(status, script)
	require.Len(sh.t, objects, 1)
	return objects[0]
}

// pick returns the values at some paths such as exact.result, with spaces between them.
func (o object) pick(paths ...string) string {
	values := make([]string, len(paths))
	for i, path := range paths {
		key, rest, nested := strings.Cut(path, ".")
		if values[i] = string(o[key]); nested {
			var inner object
			_ = json.Unmarshal(o[key], &inner) // anything else has no such value
			values[i] = inner.pick(rest)
		}
	}
	return strings.Join(values, " ")
}

func pickEach(objects []object, paths ...string) (values []string) {
	for _, o := range objects {
		values = append(values, o.pick(paths...))
	}
	return values
}

// url returns the address of the shell's database.
func (sh *shell) url() *url.URL {
	sh.t.Helper()
	address, err := url.Parse(strings.TrimPrefix(sh.env[0], "FAIRENUM_DATABASE_URL="))
	require.NoError(sh.t, err)
	return address
}

// with returns a shell in the same folder, with other FAIRENUM_ variables.
func (sh *shell) with(env clustertest.Env) *shell { return &shell{sh.t, sh.folder, env} }

// at returns a shell in the same folder that uses the database at an address.
func (sh *shell) at(address string) *shell {
	return sh.with(clustertest.Env{"FAIRENUM_DATABASE_URL=" + address})
}

// inNewHome returns a shell in the same folder that uses a new embedded database.
func (sh *shell) inNewHome() *shell {
	env, _ := clustertest.Embedded(sh.t)
	return sh.with(env)
}

// keepServing keeps the embedded server up until the test ends, so that not every command starts and stops it.
func (sh *shell) keepServing() (url string) {
	sh.t.Helper()
	serve := sh.env.Start(sh.t, "report", "serve")
	sh.t.Cleanup(func() {
		serve.Signal(syscall.SIGINT)
		require.Zero(sh.t, serve.WaitFor(stopLimit))
	})
	serve.AwaitStderr("Ctrl-C")
	return strings.TrimSpace(serve.Stdout())
}

// asNewOwner returns a shell in the same folder that uses a new database, as a role which owns it and has no other rights.
func (sh *shell) asNewOwner(options string) *shell {
	sh.t.Helper()
	address, name := sh.url(), "owner_"+strings.ToLower(rand.Text())
	sh.psql(fmt.Sprintf("CREATE ROLE %s LOGIN PASSWORD 'secret';\nCREATE DATABASE %[1]s OWNER %[1]s %s", name, options))
	address.User, address.Path = url.UserPassword(name, "secret"), name
	return sh.at(address.String())
}

// psql runs SQL without any of our commands, and so without migrating the database.
func (sh *shell) psql(sql string) string {
	sh.t.Helper()
	program, err := pgbin.Client(sh.t.Context(), "psql")
	require.NoError(sh.t, err)
	address := sh.url()
	address.RawQuery = "sslmode=disable"
	sh.write("psql.sql", sql)
	return sh.run(fmt.Sprintf("'%s' -XAtq -v ON_ERROR_STOP=1 -f psql.sql '%s'", program, address))
}

// change runs SQL that may write.
func (sh *shell) change(sql string) {
	sh.t.Helper()
	sh.write("change.sql", sql)
	sh.run("report psql -- -X -v ON_ERROR_STOP=1 -f change.sql")
}
