package e2e

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
)

// peerLimit is how long an exact solver may take. Beyond it there is nothing to compare.
const peerLimit = time.Minute

// peerModels returns the files in the folder FAIRENUM_BENCH_MODELS, or else a few that it generates.
func peerModels(b *testing.B) []string {
	b.Helper()
	folder := os.Getenv("FAIRENUM_BENCH_MODELS")
	if folder == "" {
		folder = b.TempDir()
		for name, text := range map[string]string{
			"random-300-50.clq": graphText(300, 0.5), "random-125-90.clq": graphText(125, 0.9), "random-1000-10.clq": graphText(1000, 0.1),
			"hamming-8-4.clq": hammingText(8, 4), "random-150.cnf": formulaText(150, 630, 3),
		} {
			require.NoError(b, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
		}
	}
	graphs, _ := filepath.Glob(filepath.Join(folder, "*.clq")) // the patterns are well formed
	formulas, _ := filepath.Glob(filepath.Join(folder, "*.cnf"))
	return slices.Concat(graphs, formulas)
}

// hammingText returns the graph of the words of some bits that differ in at least distance of them.
func hammingText(length, distance int) string {
	var edges []string
	for i := range uint(1) << length {
		for j := range i {
			if bits.OnesCount(i^j) >= distance {
				edges = append(edges, fmt.Sprintln("e", i+1, j+1))
			}
		}
	}
	return fmt.Sprintln("p edge", 1<<length, len(edges)) + strings.Join(edges, "")
}

// formulaText returns a random 3-SAT formula.
func formulaText(variables, clauses int, seed uint64) string {
	text, random := fmt.Sprintln("p cnf", variables, clauses), rand.New(rand.NewPCG(seed, 0))
	for range clauses {
		for _, v := range random.Perm(variables)[:3] {
			text += fmt.Sprint((v+1)*(2*random.IntN(2)-1), " ")
		}
		text += "0\n"
	}
	return text
}

// BenchmarkPeers times the whole of enqueue --wait, on a warm embedded database, in turns with
// cliquer or clasp. It fails if the median takes more than twice the peer's and half a second.
func BenchmarkPeers(b *testing.B) {
	env, _ := clustertest.Embedded(b)
	env.Run(b, "enqueue", "--wait", writeModel(b, triangleText))
	for _, path := range peerModels(b) {
		b.Run(filepath.Base(path), func(b *testing.B) {
			var ours, theirs []time.Duration
			for b.Loop() {
				start := time.Now()
				require.Contains(b, env.Run(b, "enqueue", "--wait", "--json", path), `"verdict":"proved"`)
				if ours = append(ours, time.Since(start)); !slices.Contains(theirs, peerLimit) {
					theirs = append(theirs, timePeer(b, path))
				}
			}
			b.ReportMetric(median(ours).Seconds(), "fairenum-s")
			b.ReportMetric(median(theirs).Seconds(), "peer-s")
			if limit := 2*median(theirs) + time.Second/2; median(theirs) < peerLimit && median(ours) > limit {
				b.Errorf("it takes %s, and may take %s", median(ours), limit)
			}
		})
	}
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

// timePeer returns how long an exact solver takes to find all solutions, up to peerLimit.
func timePeer(b *testing.B, path string) time.Duration {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.Context(), peerLimit)
	defer cancel()
	peer := exec.CommandContext(ctx, "cliquer", "-a", "-q", "-q", path)
	finished := []int{0}
	if strings.HasSuffix(path, ".cnf") {
		text, err := os.ReadFile(path)
		require.NoError(b, err)
		formula, _, _ := strings.Cut(string(text), "\n%") // clasp does not know SATLIB's trailer
		peer, finished = exec.CommandContext(ctx, "clasp", "-n", "0", "-q"), []int{20, 30}
		peer.Stdin = strings.NewReader(formula + "\n")
	}
	start := time.Now()
	err := peer.Run()
	if ctx.Err() != nil {
		return peerLimit
	}
	require.Contains(b, finished, peer.ProcessState.ExitCode(), "%s: %v", peer, err)
	return time.Since(start)
}

// BenchmarkProofScaling times one long proof on one worker and on two, each with one slot.
func BenchmarkProofScaling(b *testing.B) {
	run := searchRun(b, 270)
	for range b.N {
		var seconds [3]float64
		for workers := 1; workers <= 2; workers++ {
			c := durableCluster(b)
			c.Submit(run)
			seconds[workers] = drain(b, c, workers, "--concurrency", "1")
			require.Equal(b, "proved", c.Text(`SELECT verdict FROM store.runs`))
		}
		b.ReportMetric(seconds[1]*1e9, "ns/op")
		b.ReportMetric(seconds[1]/seconds[2], "speedup-2-workers")
	}
}
