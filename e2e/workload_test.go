package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/annealer"
	"fairenum/internal/engine"
	"fairenum/internal/engine/runner"
	"fairenum/internal/enum"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/store"
)

// torusText returns a COO file of a random ±1 torus, and spare variables that each double its ground states.
func torusText(side, spare int, seed uint64) string {
	var text strings.Builder
	text.WriteString("# vartype=SPIN\n")
	signs := rand.New(rand.NewPCG(seed, 0))
	for i := range side * side {
		for _, j := range []int{i - i%side + (i+1)%side, (i + side) % (side * side)} {
			fmt.Fprintln(&text, i, j, 2*signs.IntN(2)-1)
		}
	}
	for i := range spare {
		fmt.Fprintln(&text, side*side+i, side*side+i, 0)
	}
	return text.String()
}

const triangleText = "# vartype=SPIN\n0 1 1\n1 2 1\n0 2 1\n"

func writeModel(tb testing.TB, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "model.coo")
	require.NoError(tb, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// defaultRun returns a run of a model's text with the default settings, and no proof.
func defaultRun(tb testing.TB, text string) store.NewRun {
	tb.Helper()
	problems, err := modelfile.Read("model", strings.NewReader(text), modelfile.Options{})
	require.NoError(tb, err)
	return store.NewRun{Model: problems[0].Model, Settings: engine.DefaultSettings(), Source: "model.coo", Format: "coo"}
}

func paperRun(tb testing.TB, text string, sweeps int) store.NewRun {
	tb.Helper()
	run := defaultRun(tb, text)
	run.Settings.Rule, run.Settings.Sampler, run.Settings.Sweeps = enum.Paper, string(annealer.Annealing), sweeps
	run.Settings.BetaHot, run.Settings.BetaCold = 0.2, 5
	return run
}

func externalRun(tb testing.TB, sampler string) store.NewRun {
	tb.Helper()
	run := defaultRun(tb, triangleText)
	run.Settings.Sampler = sampler
	return run
}

// endlessRun returns a run that outlasts any test.
func endlessRun(tb testing.TB) store.NewRun {
	tb.Helper()
	return paperRun(tb, torusText(6, 19, 1), 20_000)
}

var steadyText = torusText(5, 5, 1)

// steadyRun returns a run that samples for about the given time on one core of this machine,
// and finds new states and passes checkpoints on the way.
func steadyRun(tb testing.TB, duration time.Duration) store.NewRun {
	tb.Helper()
	const sweeps = 200
	probe := paperRun(tb, steadyText, sweeps)
	source, err := runner.NewSetup(tb.Context(), probe.Model, probe.Settings, nil)
	require.NoError(tb, err)
	run, perRead := runner.New(source), math.Inf(1)
	for job, more := run.Job(0); more; job, more = run.Job(0) {
		result, err := source.Draw(tb.Context(), job)
		require.NoError(tb, err)
		require.NoError(tb, run.Fold(tb.Context(), result))
		perRead = min(perRead, result.Elapsed.Seconds()/float64(job.Reads))
	}
	probe.Settings.Sweeps = int(sweeps*duration.Seconds()/perRead/float64(run.Flush().Progress.Reads)) + 1
	return probe
}

// workload is a run, with what it stores when one worker does it on one core and nothing goes wrong.
type workload struct {
	run  store.NewRun
	want clustertest.Digest
}

func undisturbed(tb testing.TB, runs ...store.NewRun) []workload {
	tb.Helper()
	c := clustertest.New(tb)
	ids := c.Submit(runs...)
	c.Run(tb, "worker", "--drain", "--concurrency", "1")
	workloads := make([]workload, len(runs))
	for i, id := range ids {
		require.Equal(tb, "finished", c.Status(id))
		workloads[i] = workload{runs[i], c.Digest(id)}
	}
	return workloads
}

// sharedSteady returns a function that makes the workload of a steadyRun when it is first called.
func sharedSteady(duration time.Duration) func(testing.TB) workload {
	var mutex sync.Mutex
	var workloads []workload
	return func(tb testing.TB) workload {
		tb.Helper()
		mutex.Lock()
		defer mutex.Unlock()
		if workloads == nil {
			workloads = undisturbed(tb, steadyRun(tb, duration))
		}
		return workloads[0]
	}
}

var (
	// steady is long enough for several commits on two cores, for tests that disturb one run step by step.
	steady = sharedSteady(1500 * time.Millisecond)
	// brief takes a few commits on one core. It is enough for a busyCluster, which submits it again whenever it ends.
	brief = sharedSteady(700 * time.Millisecond)
)

// graphText returns a DIMACS file of a random graph.
func graphText(vertices int, density float64) string {
	var edges []string
	random := rand.New(rand.NewPCG(1, 0))
	for i := 1; i <= vertices; i++ {
		for j := 1; j < i; j++ {
			if random.Float64() < density {
				edges = append(edges, fmt.Sprintln("e", i, j))
			}
		}
	}
	return fmt.Sprintln("p edge", vertices, len(edges)) + strings.Join(edges, "")
}

// denseText returns a COO file of spins that are all coupled at random.
func denseText(spins int) string {
	text, random := "# vartype=SPIN\n", rand.New(rand.NewPCG(1, 0))
	for i := range spins {
		for j := range i {
			text += fmt.Sprintln(j, i, random.IntN(19)-9)
		}
	}
	return text
}

// exhaustiveText returns dense spins with one term of higher order, which leaves them to exhaustive search.
func exhaustiveText(spins int) string {
	text := "# vartype=SPIN\n{(0, 1, 2): 1"
	for line := range strings.Lines(strings.SplitN(denseText(spins), "\n", 2)[1]) {
		term := strings.Fields(line)
		text += fmt.Sprintf(", (%s, %s): %s", term[0], term[1], term[2])
	}
	return text + "}\n"
}

// provingRun returns a run whose time goes mostly into its proof.
func provingRun(tb testing.TB, text string) store.NewRun {
	tb.Helper()
	run := defaultRun(tb, text)
	run.Settings.Rule, run.Settings.Prove = enum.Paper, engine.ProveOn
	run.Settings.Effort = 100 // so that the proof counts as near
	return run
}

func searchRun(tb testing.TB, vertices int) store.NewRun {
	tb.Helper()
	return provingRun(tb, graphText(vertices, 0.85))
}

func exhaustiveRun(tb testing.TB, spins int) store.NewRun {
	tb.Helper()
	return provingRun(tb, exhaustiveText(spins))
}

// countingRun returns a run that counts a lattice by sampling alone.
func countingRun(tb testing.TB, side int) store.NewRun {
	tb.Helper()
	run := defaultRun(tb, torusText(side, 0, 1))
	run.Settings.Within = 0.01
	return run
}

// constrainedRun returns a run that samples the problem of eight queens.
func constrainedRun(tb testing.TB) store.NewRun {
	tb.Helper()
	return defaultRun(tb, queensText(8))
}

// projectedRun returns a run that tells the states of a lattice apart on its first rows only.
func projectedRun(tb testing.TB) store.NewRun {
	tb.Helper()
	run := defaultRun(tb, torusText(6, 0, 1))
	for position := range int32(18) {
		run.Settings.Shown = append(run.Settings.Shown, position+1)
	}
	return run
}

// lowestRun returns a run that asks for the states of the two lowest energies of a lattice.
func lowestRun(tb testing.TB) store.NewRun {
	tb.Helper()
	run := defaultRun(tb, torusText(5, 0, 2))
	run.Settings.Lowest, run.Model = 2, run.Model.WithWholeMargin() // as enqueue has it
	return run
}
