package runner

import (
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

// goldenFile has the engine's version, and two digests for each golden run. When the first of them
// changes, stored runs no longer replay: raise Version, and only then record the digests again.
const goldenFile = "testdata/golden.txt"

var update = flag.Bool("update", false, "record the digests of the golden runs again")

// goldenRun is a run whose every read and decision is pinned.
type goldenRun struct {
	name      string
	model     *model.Model
	settings  engine.Settings
	recording *model.Recording
	maxReads  int64

	// shows are patterns that the run's trace must match, so that it pins what its name says.
	shows []string
}

func TestGoldenRunsChangeOnlyWithTheVersion(t *testing.T) {
	runs := goldenRuns(t)
	lines := make([]string, len(runs))
	t.Run("run", func(t *testing.T) {
		for i, g := range runs {
			t.Run(g.name, func(t *testing.T) {
				t.Parallel()
				j := newMemoryStore(t, g.model, g.settings, g.recording)
				if !slices.Contains(g.shows, "reduction") { // the others pin a sampler or a method, which a reduction could leave without work
					j = j.unreduced(t)
				}
				j.finish(t, engine.Budget{MaxReads: g.maxReads})
				lines[i] = fmt.Sprintf("%s %s %s\n", digest(t, j.goldenRecord()), digest(t, j.goldenOutcome()), g.name)
				trace := j.trace(t)
				for _, pattern := range g.shows {
					require.Regexp(t, pattern, trace)
				}
			})
		}
	})
	found := fmt.Sprintf("version %d\n%s", engine.Version, strings.Join(lines, ""))
	if *update && !t.Failed() {
		require.NotContains(t, lines, "", "record all runs together")
		require.NoError(t, os.WriteFile(goldenFile, []byte(found), 0o644))
	}
	recorded, err := os.ReadFile(goldenFile)
	require.NoError(t, err)
	var changed []string
	for line := range strings.Lines(found) {
		if !strings.Contains(string(recorded), line) {
			changed = append(changed, line)
		}
	}
	if changed != nil {
		t.Errorf("these are not in %s:\n%sIf the change is meant, see that Version was raised, and run: go test ./internal/engine/runner -run Golden -update",
			goldenFile, strings.Join(changed, ""))
	}
}

// A newer engine goes on with an older run's recorded reads, so no version may shuffle them differently.
func TestRecordedReadsKeepTheirOrderInEveryVersion(t *testing.T) {
	j := recorded(t, modeltest.Ring(t, 3), enum.Paper, 2, triangleStates...)
	require.Equal(t, []int32{2, 3, 4, 0, 1, 4, 1, 2, 5, 5, 0, 3}, j.setup.Recorded.Order)
}

func digest(t *testing.T, values []any) string {
	t.Helper()
	text, err := json.Marshal(values)
	require.NoError(t, err)
	return fmt.Sprintf("%.6x", sha256.Sum256(text))
}

// goldenRecord returns what a replay must repeat. A job's sampler shows in its reads and its work.
func (j *memoryStore) goldenRecord() []any {
	values := []any{j.stored.Levels, j.stored.States, j.stored.Decisions, j.stored.Hits}
	for _, b := range j.batches {
		values = append(values, b.Job.Batch, b.Job.Purpose, b.Job.Seed, b.Job.Reads, b.FirstRead, b.Work, b.Entries, b.Objectives)
	}
	return values
}

var figures = regexp.MustCompile(`\d+`)

// goldenOutcome returns how the run ended. Of a note it takes the code and the figures, so that the wording is free.
func (j *memoryStore) goldenOutcome() []any {
	o := j.stored.Outcome
	values := []any{
		o.Verdict, o.RuleVerdict, o.Refuted, o.Resumable, o.Infeasible, o.Unsatisfiable, o.Broken, o.MoreReads,
		o.Total, o.TotalExact, o.Spectrum, o.Classes, o.ClassesMaySplit, o.Symmetries,
	}
	for _, n := range notesOf(o) {
		values = append(values, n.Code, figures.FindAllString(n.Text, -1))
	}
	return values
}

func notesOf(o *engine.Outcome) []engine.Note {
	notes := append(append(append([]engine.Note{}, o.Doubts...), o.Evidence...), o.Warnings...)
	if o.Proof != nil {
		notes = append(notes, *o.Proof)
	}
	return notes
}

// trace returns a line for each purpose and sampler, as it is stored, then the verdict and the notes.
func (j *memoryStore) trace(t *testing.T) string {
	t.Helper()
	var text strings.Builder
	for _, b := range j.batches {
		sampler, err := json.Marshal(b.Job.Sampler)
		require.NoError(t, err)
		if line := fmt.Sprintf("%s %s\n", b.Job.Purpose, sampler); !strings.Contains(text.String(), line) {
			text.WriteString(line)
		}
	}
	fmt.Fprintln(&text, "verdict", j.stored.Outcome.Verdict)
	for _, n := range notesOf(j.stored.Outcome) {
		fmt.Fprintln(&text, n.Code, n.Text)
	}
	return text.String()
}

func goldenRandom() *rand.Rand { return rand.New(rand.NewPCG(7, 7)) }
