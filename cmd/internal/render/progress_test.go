package render

import (
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-runewidth"
	"github.com/stretchr/testify/assert"

	"fairenum/cmd/internal/watch"
	"fairenum/internal/engine"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

func oneRun() watch.Snapshot {
	return watch.Snapshot{RunCounts: store.RunCounts{Runs: 1, Running: 1}, Active: []store.RunLine{{
		ID: 7, Status: store.Running, Purpose: engine.Sampling, Objective: new(model.NewDecimal(-90)), Count: 6302,
		Checkpoint: 2048, Samples: 15_591, Deadline: 31_182, Reads: 40_000, SecondsLeft: new(12.0),
	}}}
}

func TestPipedProgressIsPlainAndEverRarer(t *testing.T) {
	var log strings.Builder
	progress, now := NewProgress(&log), oneRun()
	for ; now.Elapsed < time.Hour; now.Elapsed += 200 * time.Millisecond {
		progress.Show(now)
	}
	progress.Clear()
	const line = "run 7: 6,302 states, energy -90, checkpoint 2,048, 15,591 of 31,182 samples, 40,000 reads, ~12 s left\n"
	assert.Empty(t, strings.ReplaceAll(log.String(), line, ""))
	assert.InDelta(t, 70, strings.Count(log.String(), line), 5)
}

func TestProgressFitsEveryWidth(t *testing.T) {
	batch := oneRun()
	batch.RunCounts, batch.SecondsLeft = store.RunCounts{Runs: 40, Likely: 9, Failed: 1, Running: 1, Queued: 29, States: 7000}, new(300.0)
	assert.Equal(t, "10 of 40 runs ended  ████░░░░░░░░░░░░  9 likely, 1 failed, 1 running, 29 queued  7,000 listed states  ~5 min left",
		progressLines(batch)[0].fit(120))
	assert.Equal(t, "run 7  6,302 states  ~12 s left", progressLines(oneRun())[0].fit(35))
	for width := range 120 {
		for _, line := range append(progressLines(batch), progressLines(oneRun())...) {
			assert.LessOrEqual(t, runewidth.StringWidth(line.fit(width)), width)
		}
	}
}
