// Package monitor serves a worker's health and its Prometheus metrics over HTTP.
package monitor

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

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
