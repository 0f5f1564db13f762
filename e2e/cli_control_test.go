package e2e

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
)

// suggestion returns the first command that an output suggests and that starts with the prefix.
func suggestion(t *testing.T, output, prefix string) string {
	t.Helper()
	command := regexp.MustCompile(`(?m)^  ` + regexp.QuoteMeta(prefix) + `.*$`).FindString(output)
	require.NotEmpty(t, command, output)
	return command
}

func TestTruncatedRunGoesOnAsAdvised(t *testing.T) {
	sh := newShell(t)
	result, _ := sh.expect(3, "enqueue --wait --seed 1 --prove off --max-reads 40 triangle.coo")
	_, stderr := sh.expect(0, "report states 1")
	require.Contains(t, stderr, "run 1 is not known to be complete (truncated)")
	require.Contains(t, sh.refused("report resume --wait 1"), "--max-reads")

	require.Contains(t, sh.run(suggestion(t, result, "report resume")), "likely: ")
	sh.run("enqueue --wait --seed 1 --prove off triangle.coo")
	hits := func(run string) []string {
		return pickEach(sh.objects(0, "report states --format jsonl "+run), "state", "hits")
	}
	require.Equal(t, hits("2"), hits("1"))
}

func TestCancelResumeAndDelete(t *testing.T) {
	sh := newShell(t)
	sh.run("enqueue --batch b --repeat 3 triangle.coo")
	require.Contains(t, sh.refused("report delete 1"), "report cancel")
	require.Equal(t, "1\n2\n3\n", sh.run("report cancel b"))
	require.Contains(t, sh.refused("report retry 1"), "report resume")
	require.Equal(t, []string{"1 6", "2 6"}, pickEach(sh.objects(0, "report resume --wait --json 1-2"), "run_id", "count"))

	require.Equal(t, "1\n", sh.run("report delete --reads-only 1"))
	require.Equal(t, "run_id\n2\n", sh.run("report sql --format csv 'SELECT DISTINCT run_id FROM reads'"))
	require.Equal(t, triangleStates, sh.run("report states 1"))
	require.Equal(t, "false []", sh.object(0, "report audit --json 1").pick("replayed", "findings"))

	require.Empty(t, sh.run("report delete --older-than 1d"))
	sh.change(`UPDATE store.runs SET ended_at = now() - interval '25 hours' WHERE id = 2`)
	require.Equal(t, "2\n", sh.run("report delete --older-than 1d"))
	require.Equal(t, "1\n3\n", sh.run("report delete --all"))
	require.Contains(t, sh.run("report"), "no runs yet")
}

func TestFailedRunIsAuditedAndRetried(t *testing.T) {
	sh := newShell(t)
	sh.run("enqueue --sampler qpu triangle.coo")
	require.Equal(t, "[1]", sh.object(3, "report audit --json").pick("findings.stalled"))
	sh.run("worker --drain --external 'qpu=echo out of helium >&2; exit 4' || true")

	stdout, _ := sh.expect(1, "report audit")
	require.Regexp(t, `Failed: 1 run\n  - run 1, triangle.coo: .*out of helium`, stdout)
	require.Equal(t, "1\n", sh.run(suggestion(t, stdout, "report retry")))
	require.Equal(t, `"queued" null`, sh.object(0, "report --json").pick("status", "error"))
}
