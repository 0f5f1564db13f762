package external_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/external"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// answering is a whole sampler for three variables and two reads. It logs what it is sent.
const answering = `n=0; while read -r line; do echo "$line" >>"$LOG"; ` +
	`[ $n = 0 ] || echo '{"id":'$n',"states":["011","100"],"note":1}'; n=$((n+1)); done`

func start(t *testing.T, command string, timeout time.Duration) (sampler *external.Sampler, logged func() []string) {
	t.Helper()
	log := filepath.Join(t.TempDir(), "log")
	sampler = external.New(external.Config{Name: "qpu", Command: fmt.Sprintf("LOG='%s'; %s", log, command), Timeout: timeout})
	t.Cleanup(sampler.Close)
	return sampler, func() []string {
		text, err := os.ReadFile(log)
		require.NoError(t, err)
		return strings.Split(strings.TrimSpace(string(text)), "\n")
	}
}

func TestTheModelIsSentOncePerProgram(t *testing.T) {
	t.Parallel()
	var b model.Builder
	require.NoError(t, b.AddTerm(2, 0, model.Decimal{Mantissa: model.NewInt(15), Exponent: -1}))
	require.NoError(t, b.AddTerm(1, 1, model.NewDecimal(-2)))
	require.NoError(t, b.AddOffset(model.NewDecimal(4)))
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Spin, Maximize: true, Labels: []model.Label{"7", `"a"`, "[0,1]"}})
	require.NoError(t, err)
	var clauses model.Builder
	require.NoError(t, clauses.AddClause([]model.Literal{model.NewLiteral(0, true), model.NewLiteral(2, false)}, model.NewDecimal(3)))
	formula, err := clauses.Build(model.Shape{Kind: model.WCNF, Vartype: model.Binary, Labels: model.IndexLabels(1, 3)})
	require.NoError(t, err)

	sampler, logged := start(t, answering, 0)
	for seed, m := range []*model.Model{m, formula, m} {
		states, err := sampler.Draw(t.Context(), m, 2, int64(seed))
		require.NoError(t, err)
		assert.Equal(t, []model.State{{0b0110_0000}, {0b1000_0000}}, states)
	}
	assert.Equal(t, []string{
		`{"type":"model","protocol":1,"kind":"quadratic","vartype":"spin","offset":-4,"labels":[7,"a",[0,1]],"linear":[0,2,0],"quadratic":[[0,2,-1.5]],"clauses":[]}`,
		`{"type":"sample","id":1,"reads":2,"seed":0}`,
		`{"type":"model","protocol":1,"kind":"wcnf","vartype":"binary","offset":0,"labels":[1,2,3],"linear":[0,0,0],"quadratic":[],"clauses":[{"weight":3,"literals":[1,-3]}]}`,
		`{"type":"sample","id":1,"reads":2,"seed":1}`,
		`{"type":"sample","id":2,"reads":2,"seed":2}`,
	}, logged())
}

func TestConcurrentDrawsOfManyModels(t *testing.T) {
	t.Parallel()
	sampler, _ := start(t, answering, 0)
	var group sync.WaitGroup
	for range 6 {
		models := []*model.Model{modeltest.Ring(t, 3), modeltest.Ring(t, 3)}
		group.Go(func() {
			for k := range 6 {
				states, err := sampler.Draw(t.Context(), models[k%2], 2, 1)
				assert.Len(t, states, 2, "%v", err)
			}
		})
	}
	group.Wait()
}

func TestFaultsAreNamed(t *testing.T) {
	t.Parallel()
	reply := func(line string) string { return "read -r m; read -r r; echo '" + line + "'; cat" }
	for want, command := range map[string]string{
		`ended without answering (exit status 3); its last words on stderr: "out of \x1b[1mqubits"`: `printf 'out of \033[1mqubits' >&2; exit 3`,
		`9998\n9999"`:                          `seq 9999 >&2`,
		"ended without answering (signal: kil": `read -r m; printf '{"id":1,"sta'; kill -s KILL $$`,
		"(exit status 4)":                      `sleep 600 & exit 4`,
		"not found":                            `no-such-sampler`,
		"closed its input or output":           `exec >&-; sleep 600`,
		`sent "Loading...", which is not`:      reply("Loading..."),
		"which is not a reply":                 reply(`{"id":1,"states":[[0,1,1],[1,0,0]]}`),
		`reported "no embedding"`:              reply(`{"id":1,"error":"no embedding"}`),
		"request 1 with the id 2":              reply(`{"id":2,"states":["011","100"]}`),
		"sent 1 states for a request of 2":     reply(`{"id":1,"states":["011"]}`),
		"of 4 variables for a model of 3":      reply(`{"id":1,"states":["011","1000"]}`),
		"character 2 is not 0 or 1":            reply(`{"id":1,"states":["011","1-1"]}`),
		"too long":                             `yes | tr -d '\n'`,
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			sampler, _ := start(t, command, time.Minute)
			_, err := sampler.Draw(t.Context(), modeltest.Ring(t, 3), 2, 1)
			var fault *external.Error
			require.ErrorAs(t, err, &fault)
			assert.Contains(t, err.Error(), "the external sampler qpu ")
			assert.Contains(t, err.Error(), want)
		})
	}
}

func TestOurPasswordsStayWithUs(t *testing.T) {
	t.Setenv("FAIRENUM_DATABASE_URL", "postgres://me:secret@db")
	t.Setenv("SOLVER_NAME", "advantage")
	sampler, _ := start(t, `echo "[$FAIRENUM_DATABASE_URL$SOLVER_NAME]" >&2`, 0)
	_, err := sampler.Draw(t.Context(), modeltest.Ring(t, 3), 2, 1)
	assert.ErrorContains(t, err, "[advantage]")
}

// lifeline returns a command that hangs in a stubborn grandchild without reading, and holds a named
// pipe open for as long as any of it lives. Opened returns once it runs, with a check that it is all gone.
func lifeline(t *testing.T) (command string, opened func() (requireGone func())) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lifeline")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	return fmt.Sprintf("exec 9>'%s'; trap '' TERM HUP; sleep 120 & wait", path), func() func() {
		pipe, err := os.Open(path)
		require.NoError(t, err)
		return func() {
			defer pipe.Close()
			started := time.Now()
			_, err := io.ReadAll(pipe)
			require.NoError(t, err)
			require.Less(t, time.Since(started), time.Minute, "the program outlived its sampler")
		}
	}
}

func TestAHungProgramIsEndedWithItsChildren(t *testing.T) {
	t.Parallel()
	for want, c := range map[string]struct {
		timeout time.Duration
		end     func(cancel func(), sampler *external.Sampler)
	}{
		"gave no answer in 2s": {2 * time.Second, func(func(), *external.Sampler) {}},
		"context canceled":     {0, func(cancel func(), _ *external.Sampler) { cancel() }},
		"sampler is closed":    {0, func(_ func(), sampler *external.Sampler) { sampler.Close() }},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			command, opened := lifeline(t)
			sampler, _ := start(t, command, c.timeout)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			m, failed := modeltest.Ring(t, 20_000), make(chan error) // more than a pipe holds
			go func() {
				_, err := sampler.Draw(ctx, m, 2, 1)
				failed <- err
			}()
			requireGone := opened()
			c.end(cancel, sampler)
			require.ErrorContains(t, <-failed, want)
			requireGone()
		})
	}
}

func TestTheProgramDiesWithAKilledWorker(t *testing.T) {
	t.Parallel()
	const variable = "EXTERNAL_TEST_COMMAND"
	if command := os.Getenv(variable); command != "" { // we are the worker
		_, err := external.New(external.Config{Command: command}).Draw(t.Context(), modeltest.Ring(t, 3), 2, 1)
		require.NoError(t, err)
	}
	command, opened := lifeline(t)
	worker := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	worker.Env = append(os.Environ(), variable+"="+command)
	require.NoError(t, worker.Start())
	requireGone := opened()
	require.NoError(t, worker.Process.Kill())
	require.Error(t, worker.Wait())
	requireGone()
}
