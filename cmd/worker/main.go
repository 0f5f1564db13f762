// Command worker works on queued runs.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/pprof"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/internal/tasks"
	"fairenum/internal/tasks/monitor"
)

func main() { app.Main(newCommand()) }

func newCommand() *cobra.Command {
	var flags flags
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Work on queued runs",
		Long: `Work on queued runs until stopped. Any number of workers, on any number of hosts, can share
one database. Stopping or killing a worker loses nothing: its runs go on from their last commit.`,
		Example: `  worker                                      use every core, until Ctrl-C
  worker --drain                              finish what is queued, then exit
  worker --concurrency 4 --log-format json    use four cores, and log for a collector
  worker --listen 9464                        serve /metrics and /healthz on loopback
  worker --external qpu='python3 sampler.py'  offer a sampler for enqueue --sampler qpu`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if flags.checkHealth != "" {
				return monitor.Check(cmd.Context(), flags.checkHealth)
			}
			config, err := flags.config(cmd.ErrOrStderr())
			if err != nil {
				return app.Usage(err)
			}
			stopProfile, err := startProfile(flags.cpuProfile)
			if err != nil {
				return app.Usage(err)
			}
			return errors.Join(work(cmd.Context(), config, flags.listen), stopProfile())
		},
	}
	flags.register(cmd)
	return cmd
}

func work(ctx context.Context, config tasks.Config, listen string) (err error) {
	queue, err := app.OpenQueue(ctx)
	if err != nil {
		return err
	}
	defer queue.Close()
	services, err := app.Open(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, services.Close()) }()

	worker := tasks.NewWorker(services.Store, queue.Client, config)
	if listen != "" {
		server, err := monitor.Serve(ctx, listen, worker.Status, services.Store.QueueDepth)
		if err != nil {
			return err
		}
		defer server.Close()
		config.Log.InfoContext(ctx, "serving /metrics and /healthz", "address", server.Addr)
	}
	if err := worker.Run(ctx); err != nil {
		return err
	}
	if ctx.Err() != nil {
		config.Log.InfoContext(ctx, "worker stopped; unfinished runs are saved, and resume when a worker starts: worker --drain")
	} else {
		config.Log.InfoContext(ctx, "no run is unfinished; see the results with: report")
	}
	return nil
}

// startProfile profiles the CPU into a file until stop is called. It does nothing without a path.
func startProfile(path string) (stop func() error, err error) {
	if path == "" {
		return func() error { return nil }, nil
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("--cpu-profile: %w", err)
	}
	if err := pprof.StartCPUProfile(file); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return func() error {
		pprof.StopCPUProfile()
		return file.Close()
	}, nil
}
