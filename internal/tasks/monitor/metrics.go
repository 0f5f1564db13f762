package monitor

import (
	"context"
	"math"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"fairenum/internal/tasks"
)

func newRegistry(status func() tasks.Status, queueDepth func(context.Context) (int64, error)) *prometheus.Registry {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	gauge := func(name, help string, value func() float64) {
		registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Namespace: "fairenum", Name: name, Help: help}, value))
	}
	counter := func(name, help string, value func() float64) {
		registry.MustRegister(prometheus.NewCounterFunc(prometheus.CounterOpts{Namespace: "fairenum", Name: name, Help: help}, value))
	}

	gauge("slots", "Cores that the worker may use.", func() float64 { return float64(status().Slots) })
	gauge("slots_holding", "Slots that hold a run.", func() float64 { return float64(status().Holding) })
	gauge("slots_helping", "Slots that draw for another slot's run.", func() float64 { return float64(status().Helping) })
	gauge("postgres_up", "1 while Postgres serves.", func() float64 { return oneIf(status().PostgresUp) })
	gauge("redis_up", "1 while Redis serves.", func() float64 { return oneIf(status().RedisUp) })
	gauge("queued_runs", "Runs that wait for any worker; NaN while Postgres is away.", func() float64 {
		ctx, cancel := context.WithTimeout(context.Background(), timeout)
		defer cancel()
		depth, err := queueDepth(ctx)
		if err != nil {
			return math.NaN()
		}
		return float64(depth)
	})

	counter("runs_finished_total", "Runs that this worker finished.", func() float64 { return float64(status().RunsFinished) })
	counter("run_errors_total", "Errors counted against runs.", func() float64 { return float64(status().RunErrors) })
	counter("runs_recovered_total", "Runs taken back from lost workers.", func() float64 { return float64(status().RunsRecovered) })
	counter("reads_total", "Reads committed.", func() float64 { return float64(status().Reads) })
	counter("commits_total", "Commits of runs.", func() float64 { return float64(status().Commits) })
	counter("commit_seconds_total", "Time in those commits.", func() float64 { return status().CommitTime.Seconds() })
	counter("parcels_total", "Groups of jobs drawn for other workers.", func() float64 { return float64(status().JobGroups) })
	counter("sampler_seconds_total", "Time in samplers, summed over slots.", func() float64 { return status().SamplerTime.Seconds() })
	return registry
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
