package differential

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"fairenum/internal/testserver"
)

// patience bounds one command. It only decides how soon a hang is noticed.
const patience = 5 * time.Minute

// commonFlags keep chance out of a verdict. The time is a last resort: it is reads that bound a run, the same on every machine.
var commonFlags = []string{"--epsilon=1e-7", "--effort=0.25", "--max-time=30s"}

// installation is the commands, with a database and a queue of their own.
type installation struct {
	bin, queueURL string
	env           []string
	database      *pgx.Conn
}

// commands returns the folder of the commands to test.
func commands(t *testing.T) string {
	if bin := os.Getenv("FAIRENUM_DIFFERENTIAL_BIN"); bin != "" {
		return bin
	}
	bin := t.TempDir()
	output, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", bin,
		"fairenum/cmd/enqueue", "fairenum/cmd/worker", "fairenum/cmd/report").CombinedOutput()
	require.NoError(t, err, "%s", output)
	return bin
}

func install(t *testing.T, bin string) *installation {
	url := testserver.Database(t)
	database, err := pgx.Connect(t.Context(), url)
	require.NoError(t, err)
	t.Cleanup(func() { database.Close(context.Background()) })
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "FAIRENUM_") })
	return &installation{bin, testserver.StartRedis(t).URL(), append(env, "FAIRENUM_DATABASE_URL="+url, "FAIRENUM_HOME="+t.TempDir()), database}
}

// with returns the same installation with one more environment variable.
func (in installation) with(variable string) *installation {
	in.env = append(slices.Clone(in.env), variable)
	return &in
}

func (in *installation) command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, filepath.Join(in.bin, name), args...)
	cmd.Env = in.env
	return cmd
}

// output returns the standard output of a command that may exit with 0, or with one of the given codes.
func (in *installation) output(t require.TestingT, codes []int, name string, args ...string) []byte {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var stderr bytes.Buffer
	cmd := in.command(ctx, name, args...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if !slices.Contains(codes, cmd.ProcessState.ExitCode()) {
		require.NoError(t, err, "%s %q\n%s", name, args, stderr.Bytes()[max(0, stderr.Len()-3000):])
	}
	return stdout
}

// findings are the exit codes with which a command speaks of its runs.
var findings = []int{1, 3}

// query returns rows whose columns are all text.
func (in *installation) query(t require.TestingT, sql string, args ...any) [][]string {
	rows, _ := in.database.Query(context.Background(), sql, args...)
	table, err := pgx.CollectRows(rows, func(r pgx.CollectableRow) (cells []string, _ error) {
		for _, value := range r.RawValues() {
			cells = append(cells, string(value))
		}
		return cells, nil
	})
	require.NoError(t, err, sql)
	return table
}

type note struct{ Code, Text string }

// run is the run object that the commands print.
type run struct {
	ID                      int `json:"run_id"`
	Source, Status, Verdict string
	Answer, Error           string
	Objective, Total        json.Number
	Count                   int
	TotalExact              bool `json:"total_exact"`
	Spectrum                []struct{ Objective, Count json.Number }
	SpectrumPartial         bool `json:"spectrum_partial"`
	Classes                 *int
	ClassesMaySplit         bool `json:"classes_may_split"`
	Infeasible              bool
	Broken                  []struct{ States int }
	Proof                   *note
	Doubts, Evidence        []note
	Findings                []string // from here on, only in an audit
	Faults                  []note
	Exact                   *comparison
}

type comparison struct {
	Result, Text     string
	Objective, Count json.Number
}

// enqueue does the runs of some cases, and returns them in the same order.
func (in *installation) enqueue(t require.TestingT, batch, folder string, cases []*testCase, byWorker bool) []run {
	var manifest []byte
	for _, c := range cases {
		settings := map[string]string{"file": c.file()}
		for _, flag := range c.flags {
			name, value, _ := strings.Cut(strings.TrimPrefix(flag, "--"), "=")
			settings[name] = value
		}
		line, err := json.Marshal(settings)
		require.NoError(t, err)
		manifest = append(append(manifest, line...), '\n')
		require.NoError(t, os.WriteFile(filepath.Join(folder, c.file()), []byte(c.text), 0o600))
	}
	path := filepath.Join(folder, batch+".jsonl")
	require.NoError(t, os.WriteFile(path, manifest, 0o600))
	if byWorker {
		in = in.with("FAIRENUM_REDIS_URL=" + in.queueURL)
		worker := in.command(context.Background(), "worker")
		require.NoError(t, worker.Start())
		defer func() {
			require.NoError(t, worker.Process.Signal(os.Interrupt))
			_ = worker.Wait() // one that has only just started ends by the signal
		}()
	}
	output := in.output(t, findings, "enqueue", append([]string{"--wait", "--json", "--batch", batch, "--manifest", path}, commonFlags...)...)
	var runs []run
	for line := range bytes.Lines(output) {
		var r run
		require.NoError(t, json.Unmarshal(line, &r))
		runs = append(runs, r)
	}
	require.Len(t, runs, len(cases))
	for i, r := range runs {
		require.Equal(t, cases[i].file(), filepath.Base(r.Source))
	}
	return runs
}

// audit returns, by id, the audits that have a finding or a comparison.
func (in *installation) audit(t require.TestingT, runs []run, flags ...string) map[int]run {
	args := append([]string{"audit", "--json"}, flags...)
	for _, r := range runs {
		args = append(args, fmt.Sprint(r.ID))
	}
	var result struct{ Audits []run }
	output := in.output(t, findings, "report", args...)
	if len(runs) == 1 {
		output = fmt.Appendf(nil, `{"audits": [%s]}`, output)
	}
	require.NoError(t, json.Unmarshal(output, &result))
	audits := map[int]run{}
	for _, a := range result.Audits {
		audits[a.ID] = a
	}
	return audits
}

func (c *testCase) file() string { return fmt.Sprintf("%d.%s", c.seed, c.family.format) }
