package e2e

import (
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/testserver"
)

func TestEnqueueAnswersAndReportLists(t *testing.T) {
	sh := newShellWithoutSchema(t)
	stdout, stderr := sh.expect(0, "enqueue --wait --seed 7 triangle.coo")
	require.Contains(t, stdout, "6 ground states at energy -1.\nproved: ")
	require.Contains(t, stderr, "Queued run 1: triangle.coo, seed 7.")
	require.NotContains(t, stdout+stderr, "\x1b")

	stdout, stderr = sh.expect(0, "report states 1")
	require.Equal(t, triangleStates, stdout)
	require.Empty(t, stderr)
	require.Regexp(t, `(?m)^ +1 +triangle.coo +proved +-1 +6 +7 `, sh.run("report"))
	require.Regexp(t, `(?m)^ +1 +2 +17 +17 +\d +continue +checkpoint +36$`, sh.run("report show 1"))

	run := sh.object(0, "report show 1 --json")
	require.Equal(t, `1 "finished" "proved" -1 6 3 7 null null []`,
		run.pick("run_id", "status", "verdict", "objective", "count", "variables", "seed", "batch", "error", "doubts"))
	require.Regexp(t, `^[1-9]\d* [1-9]\d* [\d.e-]+$`, run.pick("reads", "samples", "sampler_seconds"))
	require.Contains(t, run.pick("decisions"), `"action":"stop"`)
}

func TestObjectiveIsExactEverywhere(t *testing.T) {
	sh := newShell(t)
	const optimum = "-12345678901234567890.1000000000000000003"
	sh.write("fine.coo", "0 0 -12345678901234567890.1\n1 1 -3e-19\n")
	require.Equal(t, optimum, sh.object(0, "enqueue --wait --json --vartype binary fine.coo").pick("objective"))
	require.Equal(t, optimum, sh.object(0, "report sql --json 'SELECT min(objective) AS best FROM reads WHERE run_id = 1'").pick("best"))
	require.Equal(t, optimum, sh.object(0, "report states 1 --format jsonl").pick("objective"))
}

func TestEveryFlagReachesTheRun(t *testing.T) {
	sh := newShell(t)
	run := sh.object(0, "enqueue --json --seed -010 --epsilon 1e-3 --checkpoints 2,4,64 --rule paper --effort 2 --target -0.5 --tolerance 0.25 "+
		"--sampler sa --sweeps 30 --beta 0.5:4 --max-reads 1e6 --max-time 2m --format coo --vartype spin --maximize "+
		"--batch b --tag x --tag y,z --priority -3 triangle.coo")
	require.Equal(t, `"queued" null null -10 0.001 [2,4,64] "paper" 2 -0.5 0.25 "sa" 30 0.5 4 1000000 120 true "b" ["x","y,z"] -3`,
		run.pick("status", "verdict", "objective", "seed", "epsilon", "checkpoints", "rule", "effort", "target", "tolerance", "sampler", "sweeps",
			"beta_hot", "beta_cold", "max_reads", "max_seconds", "maximize", "batch", "tags", "priority"))
}

func TestBadUsageNeedsNoDatabase(t *testing.T) {
	sh := newShellWithoutDatabase(t)
	sh.write("nan.coo", "# vartype=SPIN\n0 1 1\n1 2 nan\n")
	sh.write("runs.jsonl", `{"file": "triangle.coo"}`+"\n"+`{"file": "triangle.coo", "epsilom": 0.1}`)
	sh.expect(1, "enqueue triangle.coo")
	for script, message := range map[string]string{
		"enqueue":                                "name a model",
		"enqueue --epsilon 0.5 triangle.coo":     "at most 1/e",
		"enqueue --checkpoints 4,2 triangle.coo": "must increase",
		"enqueue --beta 3 triangle.coo":          "HOT:COLD",
		"enqueue --batch '' triangle.coo":        "--batch",
		"enqueue --fast triangle.coo":            "--help",
		"enqueue triangle.coo nan.coo":           "nan.coo:3: ",
		"enqueue --skip-bad missing.coo":         "missing.coo: no such file",
		"enqueue --manifest runs.jsonl":          `runs.jsonl:2: the key "epsilom"`,
		"report shwo 1":                          `did you mean "show"`,
		"report --status done":                   "--status must be among",
		"report show":                            "name one run",
		"report states 1 --format xml":           "--format must be one of",
		"report cancel":                          "--all",
		"report delete --older-than 30":          "unit",
		"report delete --batch ''":               "--batch",
		"report delete ''":                       "neither a run id",
		"report resume 9-4":                      "must rise",
		"report audit --effort 2":                "--exact",
		"report sql --format xml 'SELECT 1'":     "--format",
	} {
		require.Contains(t, sh.refused(script), message, script)
	}
}

func TestDryRunNeedsNoDatabase(t *testing.T) {
	sh := newShellWithoutDatabase(t)
	sh.write("free.cnf", "p cnf 3 1\n1 2 0\n")
	stdout := sh.run("enqueue --dry-run --repeat 2 triangle.coo free.cnf")
	require.Contains(t, stdout, "warning: ")
	require.Contains(t, stdout, "This would queue 4 runs. Nothing was stored.")
	require.Equal(t, []string{`"stdin" "coo" "quadratic" 3 3 0 null`, `"free.cnf" "cnf" "cnf" 3 0 1 null`},
		pickEach(sh.objects(0, "gzip < triangle.coo | enqueue --dry-run --json - free.cnf"),
			"source", "format", "kind", "variables", "couplings", "clauses", "seed"))

	stdout, _ = sh.expect(2, "enqueue --dry-run triangle.coo missing.coo")
	require.NotContains(t, stdout, "would queue")
}

func TestAnswersAreInTheUsersTerms(t *testing.T) {
	sh := newShell(t)
	sh.write("path.clq", "p edge 3 2\ne 1 2\ne 2 3\n")
	sh.write("path.cut", "3 2\n1 2 1.5\n2 3 1\n")
	sh.write("never.cnf", "p cnf 1 2\n1 0\n-1 0\n")
	require.Contains(t, sh.run("enqueue --wait path.clq"), "2 maximum cliques of weight 2.")
	require.Contains(t, sh.run("enqueue --wait --independent path.clq"), "1 maximum independent set of weight 2.")
	require.Contains(t, sh.run("enqueue --wait --format maxcut path.cut"), "2 states at the maximum cut weight 2.5. A cut counts as two states")

	stdout, stderr := sh.expect(0, "enqueue --wait --prove off never.cnf; report states 4; report; report audit 4 --exact")
	require.Contains(t, stdout, "Satisfying assignments: none found yet.")
	require.Contains(t, stderr, "warning: run 4: Satisfying assignments: none found yet.")
	require.NotContains(t, strings.ToLower(stdout+stderr), "unsatisfiable")
}

func TestBatchIsCheckedFirstAndHoldsEachRunOnce(t *testing.T) {
	sh := newShell(t)
	sh.write("models/a.coo", triangleText)
	sh.write("models/bad.coo", "# vartype=SPIN\n0 1 inf\n")
	sh.write("models/deep/b.coo", "# vartype=SPIN\n0 1 -1\n")
	require.Contains(t, sh.refused("enqueue --batch night models"), "models/bad.coo:2: ")
	require.Empty(t, sh.run("report --json"))

	stdout, stderr := sh.expect(0, "enqueue --batch night --skip-bad models")
	require.Equal(t, "1\n2\n", stdout)
	require.Contains(t, stderr, "skipped models/bad.coo:2: ")
	require.Contains(t, stderr, "report resume --wait 1-2")
	require.Contains(t, sh.run("report"), "0 live workers, 2 runs in the queue.")

	sh.write("models/bad.coo", "# vartype=SPIN\n0 0 1\n")
	require.Equal(t, []string{`1 "models/a.coo" 6`, `2 "models/deep/b.coo" 2`, `3 "models/bad.coo" 1`},
		pickEach(sh.objects(0, "enqueue --wait --json --batch night './models/**/*.coo'"), "run_id", "source", "count"))
}

func TestManifestAndFilters(t *testing.T) {
	sh := newShell(t)
	sh.write("plans/runs.jsonl", `{"file": "../triangle.coo", "maximize": true, "tags": ["up"]}`+"\n"+`{"file": "../triangle.coo", "max_reads": 5}`)
	stdout, _ := sh.expect(3, "enqueue --wait --rule paper --tag all --batch b --manifest plans/runs.jsonl")
	require.Contains(t, stdout, "2 runs: 1 likely, 1 truncated.")
	sh.run("enqueue triangle.coo")
	for filter, ids := range map[string][]string{
		"": {"1", "2", "3"}, "--batch b": {"1", "2"}, "--tag all --tag up": {"1"}, "--tag none": nil,
		"--status truncated,queued": {"2", "3"}, "--status finished --limit 1": {"2"},
	} {
		require.Equal(t, ids, pickEach(sh.objects(0, "report --json "+filter), "run_id"), filter)
	}
	require.Equal(t, `3 2 "paper"`, sh.object(0, "report list --json --tag up").pick("objective", "count", "rule"))
	require.Contains(t, sh.refused("report --batch day"), `the batch "day" does not exist`)
	require.Contains(t, sh.refused("report show 9"), "run 9 does not exist")
}

func TestSeeds(t *testing.T) {
	sh := newShell(t)
	seeds := pickEach(sh.objects(0, "enqueue --json --repeat 3 triangle.coo; enqueue --json triangle.coo; enqueue --json triangle.coo"), "seed")
	require.Len(t, slices.Compact(slices.Sorted(slices.Values(seeds))), 5, "runs without --seed are independent")
	require.Equal(t, []string{"5", "6"}, pickEach(sh.objects(0, "enqueue --json --seed 5 --repeat 2 triangle.coo"), "seed"))

	sh.run("report resume --wait 1-2; enqueue --wait --prove off --seed " + seeds[0] + " triangle.coo")
	hits := sh.run("report states 1 --format csv")
	require.Equal(t, hits, sh.run("report states 8 --format csv"), "the seed that was shown repeats the run")
	require.NotEqual(t, hits, sh.run("report states 2 --format csv"))
}

func TestRecordedReadsSayHowManyMoreAreNeeded(t *testing.T) {
	sh := newShell(t)
	reads := "110\n001\n111\n101\n010\n100\n011\n"
	sh.write("few.txt", strings.Repeat(reads, 2))
	sh.write("many.txt", strings.Repeat(reads, 20))
	stdout, _ := sh.expect(3, "enqueue --wait --rule paper --samples few.txt triangle.coo")
	// Six states stop at the checkpoint 8, after 78 samples. There are 12, and 6 reads in 7 are samples.
	require.Contains(t, stdout, "It needs about 77 more reads")
	require.Equal(t, `"likely" 6 78`, sh.object(0, "enqueue --wait --json --rule paper --samples - triangle.coo < many.txt").pick("verdict", "count", "samples"))
}

func TestInterruptedWaitIsTakenUpAgain(t *testing.T) {
	sh := newShell(t)
	arguments := []string{"--wait", "--rule", "paper", "--sampler", "sa", "--sweeps", "1e8", sh.path("triangle.coo")}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		enqueue := sh.env.Start(t, "enqueue", arguments...)
		enqueue.AwaitStderr("run 1: running")
		require.Equal(t, "true", sh.object(0, "report workers --json").pick("reserved"))
		enqueue.Signal(signal)
		require.Equal(t, 1, enqueue.WaitFor(stopLimit))
		require.Contains(t, enqueue.Stderr(), "report resume --wait 1")
		require.Equal(t, `1 "queued"`, sh.object(0, "report --json").pick("run_id", "status"))
	}

	enqueue := sh.env.Start(t, "enqueue", arguments...)
	enqueue.AwaitStderr("Nothing new")
	sh.run("report cancel 1")
	require.Equal(t, 1, enqueue.Wait())
	require.Contains(t, enqueue.Stdout(), "cancelled: ")
}

func TestWaitOutlastsAnOutageAndCanBeLeftInOne(t *testing.T) {
	sh, postgres := newShellWithoutDatabase(t), testserver.StartPostgres(t)
	sh.env = clustertest.Env{"FAIRENUM_DATABASE_URL=" + postgres.Database(t)}
	arguments := []string{"--wait", "--rule", "paper", "--sampler", "sa", "--sweeps", "1e8", sh.path("triangle.coo")}
	var waiting []*clustertest.Process
	for range 2 {
		waiting = append(waiting, sh.env.With("GOMAXPROCS=1").Start(t, "enqueue", arguments...))
		waiting[len(waiting)-1].AwaitStderr("Queued run")
	}
	postgres.Stop(t)
	for _, enqueue := range waiting {
		enqueue.AwaitStderr("The database does not answer")
	}
	waiting[0].Signal(syscall.SIGTERM)
	require.Equal(t, 1, waiting[0].WaitFor(stopLimit))
	require.Contains(t, waiting[0].Stderr(), "report resume --wait 1")

	postgres.Start(t)
	sh.run("report cancel 2")
	require.Equal(t, 1, waiting[1].Wait())
	require.Contains(t, waiting[1].Stdout(), "cancelled: ")
}

func TestWaitNamesAMissingSampler(t *testing.T) {
	_, stderr := newShell(t).expect(1, "enqueue --wait --sampler qpu triangle.coo")
	require.Contains(t, stderr, "worker --external qpu=COMMAND")
}

func TestWaitWithRedisLeavesTheWorkToWorkers(t *testing.T) {
	sh, c := newShellWithoutDatabase(t), clustertest.New(t)
	enqueue := c.Start(t, "enqueue", "--wait", sh.path("triangle.coo"))
	enqueue.AwaitStderr("No worker is running")
	require.Equal(t, "queued", c.Status(1))
	c.Run(t, "worker", "--drain")
	require.Zero(t, enqueue.Wait())
	require.Contains(t, enqueue.Stdout(), "6 ground states")
}

func TestToleranceCountsOnlyCliques(t *testing.T) {
	sh := newShell(t)
	sh.write("path.clq", "p edge 3 2\ne 1 2\ne 2 3\n")
	require.Equal(t, "001\n010\n011\n100\n110\n", sh.run("enqueue --wait --tolerance 1 path.clq >&2; report states 1"))
}
