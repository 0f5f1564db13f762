package e2e

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
)

// build is one commit's enqueue, with a data folder of its own.
type build struct {
	enqueue string
	env     []string
	proves  bool // it has the flag --prove
}

func newBuild(b *testing.B, enqueue string) *build {
	b.Helper()
	home, _ := clustertest.Embedded(b)
	help := mustRun(b, "", enqueue, "--help")
	built := &build{enqueue, benchEnv(home...), bytes.Contains(help, []byte("--prove"))}
	built.time(b, "", []string{writeModel(b, triangleText)}) // makes its database
	return built
}

func mustRun(b *testing.B, folder, program string, arguments ...string) []byte {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), program, arguments...)
	cmd.Dir = folder
	output, err := cmd.CombinedOutput()
	require.NoError(b, err, "%s: %s", cmd, output)
	return output
}

// buildCommit returns the path of a commit's enqueue.
func buildCommit(b *testing.B, commit string) string {
	b.Helper()
	folder := b.TempDir()
	mustRun(b, "..", "git", "archive", "--output", filepath.Join(folder, "source.tar"), commit)
	mustRun(b, folder, "tar", "-xf", "source.tar")
	mustRun(b, folder, "go", "build", "-buildvcs=false", "-o", "bin/enqueue", "./cmd/enqueue")
	return filepath.Join(folder, "bin", "enqueue")
}

// answer is what the checkout must repeat, if the other commit trusts it.
type answer struct {
	Objective json.RawMessage
	Count     int64
	Verdict   string
}

func (a answer) trusted() bool { return a.Verdict == "likely" || a.Verdict == "proved" }

// time runs enqueue --wait in a folder. A build from before --prove never proves, so it is not given that flag.
func (c *build) time(b *testing.B, folder string, arguments []string) (took time.Duration, got answer) {
	b.Helper()
	if at := slices.Index(arguments, "--prove"); at >= 0 && !c.proves {
		arguments = slices.Concat(arguments[:at], arguments[min(at+2, len(arguments)):])
	}
	var log bytes.Buffer
	cmd := exec.CommandContext(b.Context(), c.enqueue, slices.Concat([]string{"--wait", "--json"}, arguments)...)
	cmd.Dir, cmd.Env, cmd.Stderr = folder, c.env, &log
	start := time.Now()
	output, err := cmd.Output() // a doubted answer has an exit code of its own
	took = time.Since(start)
	require.NoError(b, json.NewDecoder(bytes.NewReader(output)).Decode(&got), "%s: %v: %s", cmd, err, &log)
	require.NotEmpty(b, got.Verdict, "%s: %s", cmd, output)
	return took, got
}

// BenchmarkCommit times the whole of enqueue --wait on a warm embedded database, in turns with a build of
// the commit FAIRENUM_BENCH_COMMIT, or of HEAD. Each iteration has its own seed, and the medians are reported.
//
// The cases are those of benchCases:
//
//	FAIRENUM_BENCH_COMMIT=509a54d FAIRENUM_BENCH_CASES=/models/cases.txt go test -run '^$' -bench 'Commit$' -benchtime 3x -timeout 0 ./e2e
func BenchmarkCommit(b *testing.B) {
	commit := cmp.Or(os.Getenv("FAIRENUM_BENCH_COMMIT"), "HEAD")
	builds := []*build{newBuild(b, clustertest.Binary(b, "enqueue")), newBuild(b, buildCommit(b, commit))}
	folder, cases := benchCases(b)
	for _, c := range cases {
		b.Run(strings.ReplaceAll(c.name(), " ", ""), func(b *testing.B) {
			var times [2][]time.Duration
			for seed := 1; b.Loop(); seed++ {
				var answers [2]answer
				for _, which := range []int{seed % 2, 1 - seed%2} { // so that neither always comes first
					took, got := builds[which].time(b, folder, slices.Concat(c.arguments, []string{"--seed", strconv.Itoa(seed)}))
					times[which], answers[which] = append(times[which], took), got
				}
				if ours, theirs := answers[0], answers[1]; theirs.trusted() && (!ours.trusted() || ours.Count != theirs.Count || !bytes.Equal(ours.Objective, theirs.Objective)) {
					b.Errorf("with seed %d this checkout has %d states at %s (%s), and %s has %d at %s (%s)",
						seed, ours.Count, ours.Objective, ours.Verdict, commit, theirs.Count, theirs.Objective, theirs.Verdict)
				}
			}
			b.ReportMetric(median(times[0]).Seconds(), "checkout-s")
			b.ReportMetric(median(times[1]).Seconds(), "commit-s")
			b.ReportMetric(float64(median(times[1]))/float64(median(times[0])), "speedup")
		})
	}
}
