package main

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/render"
	"fairenum/internal/annealer/external"
	"fairenum/internal/engine"
	"fairenum/internal/tasks"
	"fairenum/internal/tasks/monitor"
)

const (
	maxConcurrency = 4096
	minLease       = time.Second
)

type flags struct {
	concurrency         int
	drain               bool
	external            []string
	externalTimeout     time.Duration
	lease               time.Duration
	logFormat, logLevel string
	listen, checkHealth string
	cpuProfile          string
}

func (f *flags) register(cmd *cobra.Command) {
	set := cmd.Flags()
	set.SortFlags = false
	set.IntVar(&f.concurrency, "concurrency", runtime.GOMAXPROCS(0), "sample on up to `N` cores")
	set.BoolVar(&f.drain, "drain", false, "exit once no run is unfinished")
	set.StringArrayVar(&f.external, "external", nil, "offer the sampler `NAME=COMMAND`, run by /bin/sh; can be repeated")
	set.DurationVar(&f.externalTimeout, "external-timeout", external.DefaultTimeout, "how long an external sampler may take for one batch")
	set.DurationVar(&f.lease, "lease", tasks.DefaultLease, "how long this worker may be silent before others take its runs")
	set.StringVar(&f.logFormat, "log-format", "text", "`FORMAT` of the log on stderr: text or json")
	set.StringVar(&f.logLevel, "log-level", "info", "lowest `LEVEL` to log: debug, info, warn or error")
	set.StringVar(&f.listen, "listen", "", "serve /metrics and /healthz on `[HOST:]PORT`; the host defaults to 127.0.0.1")
	set.StringVar(&f.checkHealth, "check-health", "", "only ask the worker on `[HOST:]PORT` whether it is healthy")
	set.StringVar(&f.cpuProfile, "cpu-profile", "", "write a profile for go tool pprof to `FILE`")
}

func (f *flags) config(logs io.Writer) (config tasks.Config, err error) {
	switch {
	case f.concurrency < 1 || f.concurrency > maxConcurrency:
		return config, fmt.Errorf("--concurrency must be between 1 and %d, not %d", maxConcurrency, f.concurrency)
	case f.lease < minLease:
		return config, fmt.Errorf("--lease must be at least %s, not %s", minLease, f.lease)
	case f.externalTimeout <= 0:
		return config, fmt.Errorf("--external-timeout must be positive, not %s", f.externalTimeout)
	}
	if f.listen != "" {
		if _, err := monitor.Address(f.listen); err != nil {
			return config, fmt.Errorf("--listen: %w", err)
		}
	}
	config = tasks.Config{Concurrency: f.concurrency, Drain: f.drain, Lease: f.lease, Version: app.Version()}
	if config.External, err = f.samplers(); err != nil {
		return config, err
	}
	if config.Log, err = f.logger(logs); err != nil {
		return config, err
	}
	slog.SetDefault(config.Log) // the embedded server logs there
	return config, nil
}

// samplers never quotes a command, which may hold a secret.
func (f *flags) samplers() (samplers []external.Config, err error) {
	for _, text := range f.external {
		name, command, _ := strings.Cut(text, "=")
		settings := engine.DefaultSettings()
		settings.Sampler = name
		switch {
		case strings.TrimSpace(command) == "" || settings.Validate() != nil:
			return nil, errors.New("--external must be NAME=COMMAND, with a name of letters, digits, dots, dashes and underscores")
		case !settings.External():
			return nil, fmt.Errorf("--external: %s is the name of a built-in sampler; choose another", name)
		case slices.ContainsFunc(samplers, func(known external.Config) bool { return known.Name == name }):
			return nil, fmt.Errorf("--external: the name %s is given twice", name)
		}
		samplers = append(samplers, external.Config{Name: name, Command: command, Timeout: f.externalTimeout})
	}
	return samplers, nil
}

func (f *flags) logger(logs io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(f.logLevel)) != nil {
		return nil, fmt.Errorf("--log-level must be debug, info, warn or error, not %q", f.logLevel)
	}
	options := &slog.HandlerOptions{Level: level, ReplaceAttr: func(_ []string, attr slog.Attr) slog.Attr {
		if err, ok := attr.Value.Any().(error); ok {
			attr.Value = slog.StringValue(app.Redact(err.Error()))
		}
		return attr
	}}
	switch f.logFormat {
	case "text":
		return slog.New(slog.NewTextHandler(logs, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(render.JSONWriter{To: logs}, options)), nil
	}
	return nil, fmt.Errorf("--log-format must be text or json, not %q", f.logFormat)
}
