package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// enqueueBlind makes a run that is sure of itself and wrong. Its formula holds for 00001, 01001 and 11111.
// The recorded reads show only the last, from which no small move reaches the others.
func (sh *shell) enqueueBlind() {
	sh.t.Helper()
	sh.write("three.cnf", "p cnf 5 5\n-1 3 0\n-3 4 0\n-4 1 0\n-1 2 0\n5 0\n")
	sh.write("reads.txt", strings.Repeat("11111\n", 200))
	require.Equal(sh.t, `"likely" 1`, sh.object(0, "enqueue --wait --json --rule paper --samples reads.txt three.cnf").pick("verdict", "count"))
}

func TestAuditExplainsAndProves(t *testing.T) {
	sh := newShell(t)
	sh.run("enqueue --wait --prove off triangle.coo")
	stdout := sh.run("report audit 1")
	require.Contains(t, stdout, "the rule was replayed")
	require.Contains(t, stdout, "No statistic can exclude a state, or a better objective, that the sampler never reaches.")
	require.Contains(t, sh.run(suggestion(t, stdout, "report audit --exact")), "proved: ")
	require.Equal(t, `"proved" true`, sh.object(0, "report show 1 --json").pick("verdict", "proof.confirmed"))

	sh.run(suggestion(t, stdout, "enqueue"))
	survey := sh.object(0, "report audit --json")
	require.Equal(t, "11 1 10 []", survey.pick("runs", "proved", "likely", "audits"))
	require.Contains(t, survey.pick("failure_rates"), `"runs":11,"failures":0`)
}

func TestExactAuditRefutes(t *testing.T) {
	sh := newShell(t)
	sh.enqueueBlind()
	require.Equal(t, `"suspect" "missed" 3 ["00001","01001"]`,
		sh.object(3, "report audit 1 --exact --json").pick("verdict", "exact.result", "exact.count", "exact.missed"))
	stdout, _ := sh.expect(3, "report audit 1")
	require.Contains(t, stdout, "The run missed 2 of those states.", "the refutation is on record")
}

func TestExactAuditGivesUp(t *testing.T) {
	sh := newShell(t)
	var dense strings.Builder
	for i := range 150 {
		for j := range i {
			fmt.Fprintln(&dense, j, i, 2*max(2-i, 0)-1) // one frustrated bond keeps it from being a minimum cut
		}
	}
	sh.write("dense.coo", dense.String())
	sh.run("enqueue --wait --rule paper --vartype spin dense.coo")
	require.Equal(t, `"likely" "too-hard" null`, sh.object(0, "report audit 1 --exact --effort 0.01 --json").pick("verdict", "exact.result", "proof"))
}

func TestAuditAgainstAKnownSet(t *testing.T) {
	sh := newShell(t)
	sh.run("enqueue --wait --prove off triangle.coo")
	require.Equal(t, `"likely" "same"`,
		sh.object(0, "report states 1 --format sampleset | report audit 1 --json --against -").pick("verdict", "against.result"))
	sh.write("wrong.txt", "111\n001\n")
	require.Equal(t, `"likely" "different" 5`, sh.object(3, "report audit 1 --json --against wrong.txt").pick("verdict", "against.result", "against.extra_count"))
	require.Contains(t, sh.refused("report audit 1 --against missing.txt"), "missing.txt")

	sh.enqueueBlind()
	sh.write("known.txt", "11111\n01001\n")
	stdout, _ := sh.expect(3, "report audit 2 --against known.txt")
	require.Contains(t, stdout, "suspect: ")
	require.Contains(t, stdout, "Missed by the run:\n      01001\n")
}

func TestAuditFindsRunsThatDisagree(t *testing.T) {
	sh := newShell(t)
	sh.enqueueBlind()
	sh.run("enqueue --wait --rule paper --seed 1 --repeat 3 three.cnf; enqueue --wait --rule paper --seed 1 three.cnf")
	survey := sh.object(3, "report audit --json")
	require.Equal(t, "[1] []", survey.pick("findings.disagreeing", "findings.damaged"))
	require.Contains(t, survey.pick("failure_rates"), `"runs":4,"failures":1,"silent":1,"rate":0.25,"low":0.0063`, "the copy counts once")

	stdout, _ := sh.expect(3, "report audit 1")
	require.Contains(t, stdout, "Together, the runs of this model found 3 states, and this one only 1.")
	require.Contains(t, sh.run("report audit 2"), "lacks none of their states")
}

func TestAuditShowsEveryCorruptedRow(t *testing.T) {
	sh := newShell(t)
	corruptions := []string{
		`UPDATE store.states SET bits = B'111' WHERE run_id = %d AND number = 2`,
		`UPDATE store.states SET bits = bits || B'0' WHERE run_id = %d AND number = 2`,
		`UPDATE store.states SET objective = -2 WHERE run_id = %d AND number = 2`,
		`UPDATE store.states SET objective = 'NaN' WHERE run_id = %d AND number = 2`,
		`DELETE FROM store.states WHERE run_id = %d AND number = 6`,
		`UPDATE store.hit_pages SET counts[1] = counts[1] + 1 WHERE run_id = %d`,
		`UPDATE store.decisions SET action = 'stop' WHERE run_id = %d AND number = 1`,
		`DELETE FROM store.decisions WHERE run_id = %d AND action = 'stop'`,
		`UPDATE store.read_batches SET codes = array_replace(codes, 2, 3) WHERE run_id = %d`,
		`DELETE FROM store.read_batches WHERE run_id = %d AND first_read = 1`,
		`UPDATE store.levels SET objective = -3 WHERE run_id = %d`,
		`UPDATE store.runs SET count = 7 WHERE id = %d`,
		`UPDATE store.runs SET objective = -3 WHERE id = %d`,
		`UPDATE store.runs SET samples = samples - 1 WHERE id = %d`,
		`UPDATE store.runs SET reads = reads + 1 WHERE id = %d`,
		`UPDATE store.runs SET verdict = 'suspect' WHERE id = %d`,
		`UPDATE store.runs SET settings = settings || '{"epsilon": 0.001}' WHERE id = %d`,
	}
	sh.run(fmt.Sprintf("enqueue --wait --seed 1 --repeat %d triangle.coo; report audit", len(corruptions)+1))
	var script, ids []string
	for i, corruption := range corruptions {
		script, ids = append(script, fmt.Sprintf(corruption, i+1)), append(ids, fmt.Sprint(i+1))
	}
	sh.change(strings.Join(script, ";\n"))
	require.Equal(t, "["+strings.Join(ids, ",")+"] []", sh.object(1, "report audit --json").pick("findings.damaged", "findings.disagreeing"))

	stdout, _ := sh.expect(1, "report audit 1 --exact")
	require.Contains(t, stdout, "damaged: ")
	require.NotContains(t, stdout, "likely")
	require.Equal(t, "null", sh.object(0, "report show 1 --json").pick("proof"))
	_, stderr := sh.expect(1, "report states 5")
	require.Contains(t, stderr, "its count is 6, but 5 states are stored")
}
