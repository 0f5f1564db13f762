package e2e

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/testserver"
)

const triangleStates = "001\n010\n011\n100\n101\n110\n"

// desk is a user's shell: a folder that holds triangle.coo, and the commands on the path.
type desk struct {
	t      *testing.T
	folder string
	env    clustertest.Env
}

// newDesk returns a desk with a database of its own, and the in-process queue.
func newDesk(t *testing.T) *desk {
	t.Helper()
	d := newBareDesk(t)
	d.env = clustertest.Env{"FAIRENUM_DATABASE_URL=" + testserver.Database(t)}
	return d
}

// newBareDesk returns a desk at which any command that wants a database fails with exit status 1.
func newBareDesk(t *testing.T) *desk {
	t.Helper()
	t.Parallel()
	d := &desk{t: t, folder: t.TempDir()}
	d.write("triangle.coo", triangleText)
	d.env = clustertest.Env{"FAIRENUM_HOME=" + d.path("triangle.coo/home")}
	return d
}

func (d *desk) path(name string) string { return filepath.Join(d.folder, name) }

func (d *desk) write(name, text string) {
	d.t.Helper()
	require.NoError(d.t, os.MkdirAll(filepath.Dir(d.path(name)), 0o700))
	require.NoError(d.t, os.WriteFile(d.path(name), []byte(text), 0o600))
}

func (d *desk) command(script string) *exec.Cmd {
	d.t.Helper()
	clustertest.Binary(d.t, "worker")
	clustertest.Binary(d.t, "report")
	path := "PATH=" + filepath.Dir(clustertest.Binary(d.t, "enqueue")) + string(os.PathListSeparator) + os.Getenv("PATH")
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "FAIRENUM_") || strings.HasPrefix(variable, "NO_COLOR=")
	})
	shell := exec.CommandContext(d.t.Context(), "sh", "-ec", script)
	shell.Dir, shell.Env = d.folder, slices.Concat(inherited, []string{path, "TERM=xterm"}, d.env)
	return shell
}

// expect runs a script that must end with the exit status.
func (d *desk) expect(status int, script string) (stdout, stderr string) {
	d.t.Helper()
	var out, errs bytes.Buffer
	shell := d.command(script)
	shell.Stdout, shell.Stderr = &out, &errs
	err := shell.Run()
	require.Equal(d.t, status, shell.ProcessState.ExitCode(), "%s: %v\n%s%s", script, err, &out, &errs)
	return out.String(), errs.String()
}

// run returns the output of a script that must succeed.
func (d *desk) run(script string) string {
	d.t.Helper()
	stdout, _ := d.expect(0, script)
	return stdout
}

// refused returns the message of a script that must exit with status 2 and print no result.
func (d *desk) refused(script string) string {
	d.t.Helper()
	stdout, stderr := d.expect(2, script)
	require.Empty(d.t, stdout)
	return stderr
}

// object is a JSON object whose values keep their text, so that a number is compared digit for digit.
type object map[string]json.RawMessage

// objects runs a script that must end with the exit status, and print one JSON object per line.
func (d *desk) objects(status int, script string) (objects []object) {
	d.t.Helper()
	stdout, _ := d.expect(status, script)
	for line := range strings.Lines(stdout) {
		objects = append(objects, nil)
		require.NoError(d.t, json.Unmarshal([]byte(line), &objects[len(objects)-1]), line)
	}
	return objects
}

func (d *desk) object(status int, script string) object {
	d.t.Helper()
	objects := d.objects(status, script)
	require.Len(d.t, objects, 1)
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

// change runs SQL that may write.
func (d *desk) change(sql string) {
	d.t.Helper()
	d.write("change.sql", sql)
	d.run("report psql -- -X -v ON_ERROR_STOP=1 -f change.sql")
}
