package e2e

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
	"fairenum/internal/enum"
	"fairenum/internal/store"
)

// Each benchmark is one whole experiment on a new server that waits for the disk. Run them with -benchtime 1x.

func durableCluster(b *testing.B) *clustertest.Cluster {
	b.Helper()
	clustertest.Binary(b, "worker") // so that the build is not timed
	return clustertest.NewPrivate(b, "fsync=on")
}

// drain runs workers until no run is unfinished, and returns the seconds that the runs took.
func drain(b *testing.B, c *clustertest.Cluster, workers int, arguments ...string) float64 {
	b.Helper()
	processes := make([]*clustertest.Process, workers)
	for i := range processes {
		processes[i] = c.Start(b, "worker", append(arguments, "--drain", "--log-level", "warn")...)
	}
	for _, process := range processes {
		require.Zero(b, process.WaitFor(time.Hour))
	}
	require.Zero(b, c.Int(`SELECT count(*) FROM store.runs WHERE status <> 'finished'`))
	return float64(c.Int(`SELECT 1000 * extract(epoch FROM max(ended_at) - min(started_at)) FROM store.runs`)) / 1000
}

// postgresSeconds stops the server and returns all the CPU time that it has used.
func postgresSeconds(b *testing.B, c *clustertest.Cluster) float64 {
	b.Helper()
	before := childSeconds(b)
	c.Postgres.Stop(b)
	return childSeconds(b) - before
}

// childSeconds returns the CPU time of all processes that have been waited for.
func childSeconds(b *testing.B) float64 {
	b.Helper()
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// BenchmarkManyModels times enqueue on a folder of 6 × 6 tori, and one worker that finishes them.
func BenchmarkManyModels(b *testing.B) {
	for _, count := range []int{1000, 10_000} {
		b.Run(strconv.Itoa(count), func(b *testing.B) {
			folder := b.TempDir()
			for i := range count {
				require.NoError(b, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%05d.coo", i)), []byte(torusText(6, 0, uint64(i))), 0o600))
			}
			for range b.N {
				c, start := durableCluster(b), time.Now()
				c.Run(b, "enqueue", "--rule", "paper", "--seed", "1", folder)
				b.ReportMetric(time.Since(start).Seconds(), "enqueue-s")
				drain(b, c, 1)
				b.ReportMetric(float64(time.Since(start)), "ns/op")
				b.ReportMetric(time.Since(start).Seconds(), "total-s")
				b.ReportMetric(float64(c.Int(`SELECT sum(sampler_seconds) FROM store.runs`)), "sampler-s")
				b.ReportMetric(float64(c.Int(`SELECT pg_database_size(current_database())`))/float64(count), "B/run")
				b.ReportMetric(1000*postgresSeconds(b, c)/float64(count), "postgres-ms/run")
			}
		})
	}
}

// BenchmarkStoredReads measures how fast reads become durable, and their size. On a triangle they
// are samples. On a hot model with real weights each has an energy of its own, which takes the most room.
func BenchmarkStoredReads(b *testing.B) {
	weighted := "# vartype=SPIN\n"
	for i := range 40 {
		weighted += fmt.Sprintln(i, i, math.Sin(float64(i+1)))
	}
	hot := paperRun(b, weighted, 1)
	hot.Settings.BetaCold = hot.Settings.BetaHot
	triangle := defaultRun(b, triangleText)
	triangle.Settings.Rule, triangle.Settings.Checkpoints = enum.Paper, []int64{1 << 24}
	triangle.Budget.MaxReads, hot.Budget.MaxReads = 20_000_000, 2_000_000

	for name, run := range map[string]store.NewRun{"triangle": triangle, "real-weights": hot} {
		b.Run(name, func(b *testing.B) {
			for range b.N {
				c := durableCluster(b)
				c.Submit(run)
				log := c.Text(`SELECT pg_current_wal_lsn()`)
				seconds := drain(b, c, 1)
				reads := float64(c.Int(`SELECT reads FROM store.runs`))
				b.ReportMetric(seconds*1e9, "ns/op")
				b.ReportMetric(reads/seconds, "reads/s")
				b.ReportMetric(float64(c.Int(`SELECT samples FROM store.runs`))/seconds, "samples/s")
				b.ReportMetric(float64(c.Int(`SELECT pg_total_relation_size('store.read_batches')`))/reads, "B/read")
				b.ReportMetric(float64(c.Int(`SELECT pg_current_wal_lsn() - $1::text::pg_lsn`, log))/reads, "WAL-B/read")
				b.ReportMetric(1e6*postgresSeconds(b, c)/reads, "postgres-s/Mread")
			}
		})
	}
}

// BenchmarkMillionStates stops a run with 1,000,000 ground states once it has found them, and starts
// it again. The rates of the next three quarters of what remains show whether batches get dearer. The fourth
// holds the final checks as well.
func BenchmarkMillionStates(b *testing.B) {
	// Six pairs of bits and six groups of five, each with exactly one set: 2^6 × 5^6 states.
	text := "# vartype=BINARY\n"
	for group := range 6 {
		first := 7 * group
		text += fmt.Sprintf("%d %[1]d -1\n%d %[2]d -1\n%[1]d %[2]d 2\n", first+5, first+6)
		for i := first; i < first+5; i++ {
			text += fmt.Sprintln(i, i, -1)
			for j := first; j < i; j++ {
				text += fmt.Sprintln(j, i, 2)
			}
		}
	}
	for range b.N {
		c, run := durableCluster(b), defaultRun(b, text)
		run.Settings.Rule = enum.Paper
		c.Submit(run)
		first := c.Start(b, "worker")
		clustertest.Await(b, time.Hour, "most states", func() bool { return c.Int(`SELECT count FROM store.runs`) > 995_000 })
		first.Signal(syscall.SIGTERM)
		require.Zero(b, first.Wait())

		start, second := time.Now(), c.Start(b, "worker", "--drain")
		c.AwaitCommit(time.Hour)
		b.ReportMetric(time.Since(start).Seconds(), "resume-s")
		from, to := c.Int(`SELECT samples FROM store.runs`), run.Settings.Deadline(1<<20)
		for part, unit := range []string{"early-samples/s", "middle-samples/s", "late-samples/s"} {
			start, before := time.Now(), c.Int(`SELECT samples FROM store.runs`)
			clustertest.Await(b, time.Hour, "samples", func() bool {
				return c.Int(`SELECT samples FROM store.runs`) >= from+(to-from)*int64(part+1)/4
			})
			b.ReportMetric(float64(c.Int(`SELECT samples FROM store.runs`)-before)/time.Since(start).Seconds(), unit)
		}
		require.Zero(b, second.Wait())
		require.Equal(b, int64(1_000_000), c.Int(`SELECT count FROM store.runs`))
		b.ReportMetric(float64(c.Int(`SELECT 1e9 * extract(epoch FROM ended_at - started_at) FROM store.runs`)), "ns/op")
		b.ReportMetric(float64(max(first.PeakMemory(), second.PeakMemory()))/1e6, "peak-MB")
		b.ReportMetric(float64(c.Int(`SELECT pg_total_relation_size('store.states') + pg_total_relation_size('store.hit_pages')`))/1e6, "B/state")
		b.ReportMetric(postgresSeconds(b, c), "postgres-s")
	}
}

// BenchmarkScaling times one sampling-bound run on one core, on two workers, and on two slots of one worker.
func BenchmarkScaling(b *testing.B) {
	run := steadyRun(b, 20*time.Second)
	measure := func(workers int, arguments ...string) float64 {
		c := durableCluster(b)
		c.Submit(run)
		return drain(b, c, workers, arguments...)
	}
	for range b.N {
		profile := filepath.Join(b.TempDir(), "profile")
		one := measure(1, "--concurrency", "1")
		b.ReportMetric(one*1e9, "ns/op")
		b.ReportMetric(one/measure(2, "--concurrency", "1"), "speedup-2-workers")
		b.ReportMetric(one/measure(1, "--concurrency", "2", "--cpu-profile", profile), "speedup-2-slots")
		b.ReportMetric(samplerPercent(b, profile), "%CPU-in-sampler")
	}
}

// samplerPercent returns the part of a CPU profile that was spent drawing.
func samplerPercent(b *testing.B, profile string) float64 {
	b.Helper()
	top, err := exec.CommandContext(b.Context(), "go", "tool", "pprof", "-top", "-cum", profile).Output()
	require.NoError(b, err)
	line := regexp.MustCompile(`([\d.]+)% +\S+\(\*Setup\)\.Draw\n`).FindSubmatch(top)
	require.NotNil(b, line, "%s", top)
	percent, err := strconv.ParseFloat(string(line[1]), 64)
	require.NoError(b, err)
	return percent
}
