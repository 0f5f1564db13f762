package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/e2e/clustertest"
)

// Each benchmark is one whole experiment on a new server that waits for the disk. Run them with -benchtime 1x.

func durableCluster(b *testing.B) *clustertest.Cluster {
	b.Helper()
	clustertest.Binary(b, "worker")
	clustertest.Binary(b, "enqueue")
	return clustertest.NewPrivate(b, "fsync=on")
}

// drain runs workers until no run is unfinished, and returns them with the time that the runs took.
func drain(b *testing.B, c *clustertest.Cluster, workers int, arguments ...string) ([]*clustertest.Process, float64) {
	b.Helper()
	processes := make([]*clustertest.Process, workers)
	for i := range processes {
		processes[i] = c.Start(b, "worker", append(arguments, "--drain", "--log-level", "warn")...)
	}
	for _, process := range processes {
		require.Zero(b, process.WaitFor(time.Hour))
	}
	require.Zero(b, c.Int(`SELECT count(*) FROM store.runs WHERE status <> 'finished'`))
	return processes, float64(c.Int(`SELECT 1000 * extract(epoch FROM max(ended_at) - min(started_at)) FROM store.runs`)) / 1000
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
			}
		})
	}
}

// BenchmarkStoredSamples measures how fast samples of a tiny model become durable, and their size.
func BenchmarkStoredSamples(b *testing.B) {
	const reads = 20_000_000
	for range b.N {
		c, run := durableCluster(b), defaultRun(b, triangleText)
		run.Settings.Rule, run.Settings.Checkpoints, run.Budget.MaxReads = "paper", []int64{1 << 24}, reads
		c.Submit(run)
		log := c.Text(`SELECT pg_current_wal_lsn()`)
		_, seconds := drain(b, c, 1)
		b.ReportMetric(seconds*1e9, "ns/op")
		b.ReportMetric(float64(c.Int(`SELECT samples FROM store.runs`))/seconds, "samples/s")
		b.ReportMetric(float64(c.Int(`SELECT pg_total_relation_size('store.read_batches')`))/reads, "B/read")
		b.ReportMetric(float64(c.Int(`SELECT pg_current_wal_lsn() - $1::text::pg_lsn`, log))/reads, "WAL-B/read")
	}
}

// BenchmarkMillionStates stops a run with 1,000,000 ground states once it has found them, and starts
// it again. The rates of its first and last third of what remains show whether batches get dearer.
func BenchmarkMillionStates(b *testing.B) {
	// Six pairs of spins, each with 2 ground states, and six groups of five bits with exactly one set.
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
		run.Settings.Rule = "paper"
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
				return c.Int(`SELECT samples FROM store.runs`) >= from+(to-from)*int64(part+1)/3
			})
			b.ReportMetric(float64(c.Int(`SELECT samples FROM store.runs`)-before)/time.Since(start).Seconds(), unit)
		}
		require.Zero(b, second.Wait())
		require.Equal(b, int64(1_000_000), c.Int(`SELECT count FROM store.runs`))
		_, before := first.Usage()
		_, after := second.Usage()
		b.ReportMetric(float64(c.Int(`SELECT 1e9 * extract(epoch FROM ended_at - started_at) FROM store.runs`)), "ns/op")
		b.ReportMetric(float64(max(before, after))/1e6, "peak-MB")
		b.ReportMetric(float64(c.Int(`SELECT pg_total_relation_size('store.states') + pg_total_relation_size('store.hit_pages')`))/1e6, "B/state")
	}
}

// BenchmarkScaling times one sampling-bound run on one core, on two workers, and on two slots of one worker.
func BenchmarkScaling(b *testing.B) {
	run := steadyRun(b, 20*time.Second)
	measure := func(workers int, slots string) (seconds, samplerShare float64) {
		c := durableCluster(b)
		c.Submit(run)
		processes, seconds := drain(b, c, workers, "--concurrency", slots)
		var total time.Duration
		for _, process := range processes {
			cpu, _ := process.Usage()
			total += cpu
		}
		return seconds, float64(c.Int(`SELECT 1000 * sampler_seconds FROM store.runs`)) / float64(total.Milliseconds())
	}
	for range b.N {
		one, _ := measure(1, "1")
		workers, _ := measure(2, "1")
		slots, share := measure(1, "2")
		b.ReportMetric(one*1e9, "ns/op")
		b.ReportMetric(one/workers, "speedup-2-workers")
		b.ReportMetric(one/slots, "speedup-2-slots")
		b.ReportMetric(100*share, "%CPU-in-sampler")
	}
}
