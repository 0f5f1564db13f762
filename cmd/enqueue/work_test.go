package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"fairenum/cmd/internal/intake"
	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/runner"
	"fairenum/internal/store"
)

// spending is the counted work and the time of one part of a run.
type spending struct {
	work int64
	time time.Duration
}

// BenchmarkCountedWork holds counted work against the clock, for each case in the file FAIRENUM_BENCH_CASES.
// It needs no database, so its profile is the engine's alone.
func BenchmarkCountedWork(b *testing.B) {
	path := os.Getenv("FAIRENUM_BENCH_CASES")
	text, err := os.ReadFile(path)
	require.NoError(b, err, "FAIRENUM_BENCH_CASES must name a file of cases")
	b.Chdir(filepath.Dir(path))
	for line := range strings.Lines(string(text)) {
		if _, rest, named := strings.Cut(line, ": "); named {
			line = rest
		}
		order, cmd := intake.Order{Options: intake.DefaultOptions()}, new(cobra.Command)
		for _, option := range intake.All() {
			addOption(cmd, option, &order.Options)
		}
		require.NoError(b, cmd.ParseFlags(append([]string{"--seed", "1"}, strings.Fields(line)...)))
		order.Paths = cmd.Flags().Args()
		plan, err := intake.Check(b.Context(), order)
		require.NoError(b, err)
		require.Empty(b, plan.Bad)
		for run, err := range plan.Runs(b.Context()) {
			require.NoError(b, err)
			fmt.Printf("%s: %s\n", strings.TrimSpace(line), measureWork(b, run))
		}
	}
}

// measureWork says how a run ended, and for each of its parts the seconds, and the nanoseconds for each unit of work.
func measureWork(b *testing.B, given store.NewRun) string {
	b.Helper()
	began, parts := time.Now(), map[string]spending{}
	var unspent time.Duration
	var counted int64
	spend := func(part string, work int64) {
		parts[part] = spending{parts[part].work + work, parts[part].time + time.Since(began)}
		began, unspent, counted = time.Now(), unspent+time.Since(began), counted+work
	}
	setup, err := runner.NewSetup(b.Context(), given.Model, given.Settings, given.Recording)
	require.NoError(b, err)
	run := runner.New(setup)
	run.SetBudget(given.Budget)
	spend("setup", 0)
	for job, ok := run.Job(0); ok; job, ok = run.Job(0) {
		spend("planning", 0)
		result, err := setup.Draw(b.Context(), job)
		require.NoError(b, err)
		if job.Purpose == engine.Proof {
			spend(setup.MethodName(job.Task), result.Report.Work)
		} else {
			spend(string(job.Purpose), setup.WorkOf(job))
		}
		require.NoError(b, run.Fold(b.Context(), result))
		spend("folding", 0)
		run.Spend(unspent)
		unspent = 0
	}
	end := run.Flush()
	spend("ending", 0)
	text := fmt.Sprintf("%s at %v with %d listed of %.12q and %d samples in %.2f s, of which %.2f counted",
		end.Outcome.Verdict, end.Progress.Objective, end.Progress.Count, end.Outcome.Total, end.Progress.Samples, run.Seconds(), float64(counted)/effort.Second)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		if part := parts[name]; part.time > 20*time.Millisecond {
			if text += fmt.Sprintf("; %s %.2f s", name, part.time.Seconds()); part.work > 0 {
				text += fmt.Sprintf(" (×%.1f)", float64(part.time)/float64(part.work))
			}
		}
	}
	return text
}
