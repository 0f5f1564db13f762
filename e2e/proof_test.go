package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/engine"
)

func TestProofKilledFiveTimesEqualsAnUndisturbedOne(t *testing.T) {
	t.Parallel()
	workload := undisturbed(t, searchRun(t, 225))[0]
	require.Equal(t, engine.Proved, workload.want.Verdict)
	c := clustertest.New(t)
	id := c.Submit(workload.run)[0]
	proofWork := func() int64 { return c.Int(`SELECT (cursor -> 'proof' ->> 'work')::bigint FROM store.runs`) }
	for range 5 {
		before, worker := proofWork(), c.Start(t, "worker", "--concurrency", "1")
		clustertest.Await(t, clustertest.Patience, "the proof to move", func() bool { return proofWork() > before })
		worker.Kill()
		require.NotEqual(t, "finished", c.Status(id), "the proof is too short for this test")
	}
	require.Positive(t, c.Int(`SELECT ceil(proof_share) FROM store.runs`))
	helper := c.Start(t, "worker", "--concurrency", "1")
	c.Run(t, "worker", "--drain", "--concurrency", "1")
	helper.Kill()
	require.Equal(t, workload.want, c.Digest(id))
	require.Zero(t, c.Int(`SELECT count(*) FROM store.proof_sets`))
}

func TestProofsAreOnOnlyWithTheDefaultSampling(t *testing.T) {
	sh := newShellWithoutDatabase(t)
	sh.write("reads.txt", "001\n")
	for flags, want := range map[string]string{
		"": "on", "--prove auto --epsilon 0.001": "on", "--prove off": "off", "--rule paper": "off", "--rule paper --prove ON": "on",
		"--sampler pt": "off", "--sweeps 9": "off", "--beta 1:2": "off", "--samples reads.txt": "off", "--repeat 2": "off",
	} {
		require.Equal(t, `"`+want+`"`, sh.object(0, "enqueue --dry-run --json triangle.coo "+flags).pick("prove"), flags)
	}
	require.Contains(t, sh.refused("enqueue --prove maybe triangle.coo"), "auto, on or off")
}

func TestResumeTakesAFinishedRunToAProof(t *testing.T) {
	sh := newShell(t)
	sh.enqueueBlind()
	run := sh.object(0, "report resume --wait --json --prove on 1")
	require.Equal(t, `"proved" true 3 3 true`, run.pick("verdict", "proof.confirmed", "count", "total", "total_exact"))
	require.Contains(t, run.pick("evidence"), "proof-added")
	require.Equal(t, "origin,count\nproof,2\nsampling,1\n",
		sh.run("report sql --format csv 'SELECT origin, count(*) FROM ground_states GROUP BY 1 ORDER BY 1'"))
	require.Empty(t, sh.run("report resume --prove on 1"), "a proved run is left alone")

	sh.run("enqueue --wait --seed 1 three.cnf")
	survey := sh.object(0, "report audit --json")
	require.Equal(t, "2 []", survey.pick("proved", "audits"))
	require.Regexp(t, `^\[\{"rule":"paper","epsilon":0.01,"counting":false,"runs":1,"failures":1,"silent":1,[^}]*\}\]$`, survey.pick("failure_rates"),
		"the rule's own stop counts, and the run that a proof cut short does not")
}

func TestProofObeysTheBudgetAndLeavesTheVerdict(t *testing.T) {
	sh := newShell(t)
	sh.write("dense.txt", exhaustiveText(44))
	stdout := sh.run("enqueue --wait --seed 1 --rule paper --prove on dense.txt")
	require.Contains(t, stdout, "likely: ")
	require.Contains(t, suggestion(t, stdout, "report resume"), "--prove on")
	budget := strings.TrimSpace(sh.psql("SELECT ceil(1000 * sampler_seconds) + 1000 FROM runs"))
	run := sh.object(0, "report resume --wait --json --prove on --max-time "+budget+"ms 1")
	require.Equal(t, `"likely" null`, run.pick("verdict", "proof"))
	require.Contains(t, run.pick("evidence"), "proof-unfinished")
	require.Contains(t, sh.refused("report resume --prove on 1"), "time left")
	require.Equal(t, "true []", sh.object(0, "report audit 1 --json").pick("replayed", "findings"))
}

func TestUnsatisfiableFormulaIsProved(t *testing.T) {
	sh := newShell(t)
	sh.write("never.cnf", "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n")
	require.Contains(t, sh.run("enqueue --wait never.cnf"), "Satisfying assignments: none, by proof. The closest: 4 assignments, with 1 violated clause.\nproved: ")
}
