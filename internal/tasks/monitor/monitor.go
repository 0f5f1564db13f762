// Package monitor serves a worker's health and its Prometheus metrics over HTTP.
package monitor

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"fairenum/internal/tasks"
)

const timeout = 3 * time.Second

// Address completes [HOST:]PORT. Without a host it is loopback.
func Address(text string) (string, error) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		host, port = "", text
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return "", fmt.Errorf("%q is neither PORT nor HOST:PORT", text)
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port), nil
}

// Serve answers /healthz and /metrics on [HOST:]PORT until the server is closed.
func Serve(ctx context.Context, address string, status func() tasks.Status, queueDepth func(context.Context) (int64, error)) (*http.Server, error) {
	address, err := Address(address)
	if err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot serve metrics; choose another address for --listen: %w", err)
	}
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(newRegistry(status, queueDepth), promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		switch now := status(); {
		case !now.PostgresUp:
			http.Error(w, "Postgres is not serving", http.StatusServiceUnavailable)
		case !now.RedisUp:
			fmt.Fprintln(w, "ok, but Redis is not serving")
		default:
			fmt.Fprintln(w, "ok")
		}
	})
	server := &http.Server{Addr: listener.Addr().String(), Handler: mux, ReadHeaderTimeout: timeout}
	go func() { _ = server.Serve(listener) }() // it returns when the server is closed
	return server, nil
}

// Check returns an error unless the worker that serves on [HOST:]PORT is healthy.
func Check(ctx context.Context, address string) error {
	address, err := Address(address)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+address+"/healthz", nil)
	if err != nil {
		return err
	}
	direct := http.Client{Timeout: timeout, Transport: &http.Transport{DisableKeepAlives: true}} // never through a proxy
	response, err := direct.Do(request)
	if err != nil {
		return fmt.Errorf("no worker answers; is one running with --listen? %w", err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		reason, _ := io.ReadAll(io.LimitReader(response.Body, 200))
		return fmt.Errorf("the worker is not healthy: %s", strings.TrimSpace(string(reason)))
	}
	return nil
}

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
