package e2e

import (
	"os/exec"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
)

// pythonWithPandas looks beyond the PATH, whose Python may be one that does not see the system's packages.
func pythonWithPandas(t *testing.T) string {
	t.Helper()
	const probe = "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ['pandas', 'sqlalchemy', 'psycopg2'])))"
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(t.Context(), python, "-c", probe).Run() == nil {
			return python
		}
	}
	require.FailNow(t, "no Python has pandas, SQLAlchemy and psycopg2; make test installs them")
	return ""
}

func TestPythonModule(t *testing.T) {
	sh := newShell(t).withExamples()
	_, stderr := sh.expect(0, "PYTHONPATH=examples "+pythonWithPandas(t)+" examples/testdata/test_fairenum.py")
	require.Regexp(t, `Ran [1-9]\d* tests`, stderr)
}

// The flag -S hides every installed package, and the commands are found beside the examples.
func TestPythonPage(t *testing.T) {
	sh, steps := newShell(t).withExamples(), pageSteps(t, "../docs/python.md", "python")
	sh.write("page.py", joinSteps(steps, "print('"+endOfStep+"')"))
	assertOutputs(t, steps, sh.run(`
		ln -s "$(dirname "$(command -v enqueue)")" bin
		python=$(python3 -c 'import sys; print(sys.executable)')
		PATH=/nowhere PYTHONPATH=examples "$python" -S -W error page.py`))
}

func TestPandasSnippet(t *testing.T) {
	sh := newShellWithoutDatabase(t).inNewHome()
	url := sh.keepServing()
	sh.run("enqueue --wait triangle.coo")

	snippet := codeBlocks(documentSection(t, "sql.md", "Connecting"), "python")[0]
	snippet = regexp.MustCompile(`postgresql://[^"]*`).ReplaceAllLiteralString(snippet, url)
	sh.write("snippet.py", snippet+"print(*states.bits, sep='\\n')\nprint(*set(states.objective))\n")
	require.Equal(t, triangleStates+"-1.0\n", sh.run(pythonWithPandas(t)+" snippet.py"))
}
