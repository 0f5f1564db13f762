package e2e

import (
	"context"
	"fmt"
	"maps"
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

// peerCases returns those of FAIRENUM_BENCH_CASES, which must be plain files that a peer reads, or else a few that it generates.
func peerCases(b *testing.B) (folder string, cases []benchCase) {
	b.Helper()
	if os.Getenv("FAIRENUM_BENCH_CASES") != "" {
		return benchCases(b)
	}
	folder, sets := b.TempDir(), independentSets(100, 0.15)
	texts := map[string]string{
		"random-300-50.clq": graphText(300, 0.5), "random-125-90.clq": graphText(125, 0.9), "random-1000-10.clq": graphText(1000, 0.1),
		"hamming-8-4.clq": hammingText(8, 4), "random-150.cnf": formulaText(150, 630, 3), "sets.opb": sets["opb"], "sets.wcnf": sets["wcnf"],
	}
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		require.NoError(b, os.WriteFile(filepath.Join(folder, name), []byte(texts[name]), 0o600))
		cases = append(cases, benchCase{name, []string{name}})
	}
	return folder, cases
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

// BenchmarkPeers times the whole of enqueue --wait, on a warm embedded database, in turns with cliquer, clasp and toulbar2.
// It fails if the median takes more than three times the fastest peer's and a second, or for a plain list twice and half a second.
func BenchmarkPeers(b *testing.B) {
	env, _ := clustertest.Embedded(b)
	env.Run(b, "enqueue", "--wait", writeModel(b, triangleText))
	folder, cases := peerCases(b)
	for _, c := range cases {
		path, flags := filepath.Join(folder, c.arguments[0]), c.arguments[1:]
		b.Run(c.name(), func(b *testing.B) {
			var ours, theirs []time.Duration
			for b.Loop() {
				start := time.Now()
				require.Contains(b, env.Run(b, "enqueue", slices.Concat([]string{"--wait", "--json", path}, flags)...), `"verdict":"proved"`)
				if ours = append(ours, time.Since(start)); !slices.Contains(theirs, peerLimit) {
					theirs = append(theirs, timePeers(b, path))
				}
			}
			b.ReportMetric(median(ours).Seconds(), "fairenum-s")
			b.ReportMetric(median(theirs).Seconds(), "peer-s")
			limit := 3*median(theirs) + time.Second
			if len(flags) == 0 && slices.Contains([]string{".clq", ".cnf"}, filepath.Ext(path)) {
				limit = 2*median(theirs) + time.Second/2
			}
			if median(theirs) < peerLimit && median(ours) > limit {
				b.Errorf("it takes %s, and may take %s", median(ours), limit)
			}
		})
	}
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

// timePeers returns how long the fastest exact solver takes, up to peerLimit. All but toulbar2 find every optimal solution.
func timePeers(b *testing.B, path string) time.Duration {
	b.Helper()
	fastest := peerLimit
	try := func(finished []int, name string, arguments ...string) {
		ctx, cancel := context.WithTimeout(b.Context(), fastest)
		defer cancel()
		text, err := os.ReadFile(path)
		require.NoError(b, err)
		formula, _, _ := strings.Cut(string(text), "\n%") // clasp does not know SATLIB's trailer
		peer, start := exec.CommandContext(ctx, name, arguments...), time.Now()
		peer.Stdin = strings.NewReader(formula + "\n")
		if err := peer.Run(); ctx.Err() == nil {
			require.Contains(b, finished, peer.ProcessState.ExitCode(), "%s: %v", peer, err)
			fastest = time.Since(start)
		}
	}
	switch filepath.Ext(path) {
	case ".clq":
		try([]int{0}, "cliquer", "-a", "-q", "-q", path)
	case ".wcnf":
		try([]int{0}, "toulbar2", path)
		fallthrough
	default:
		try([]int{20, 30}, "clasp", "-n", "0", "-q", "--opt-mode=optN")
	}
	return fastest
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
