package html

import (
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/store"
)

const (
	markup      = `</title>"><img class=injected src=/x>`
	largestPage = 5_000_000
)

// fairTrace returns a run in which each state is sampled twice, after one sample of an earlier
// level and three worse reads. State i holds the number i in its first 32 variables.
func fairTrace(states, variables int) store.Trace {
	best := model.NewDecimal(-7)
	var run store.RunSummary
	run.ID, run.Source, run.Status, run.Verdict = 1, markup+strings.Repeat("long", 100), store.Finished, engine.Suspect
	run.Level, run.Objective, run.Variables, run.Vartype = 2, &best, variables, model.Binary
	run.Count, run.Samples, run.Reads = int64(states), int64(2*states), int64(2*states+4)
	run.Settings, run.Tags = engine.DefaultSettings(), []string{markup}
	run.Outcome.Doubts = []engine.Note{{Text: markup + "\x1b[2J"}}
	batch := engine.ReadBatch{Entries: []int32{1, -1, -1, -2}, Objectives: []model.Decimal{model.NewDecimal(-3), model.NewDecimal(1)}}
	for sample := range 2 * states {
		batch.Entries = append(batch.Entries, int32(2+sample/2))
	}
	set := diagram.Union{Count: states, Listed: make([]byte, states*model.StateSize(variables))}
	for i := range states {
		copy(set.Listed[i*model.StateSize(variables):], binary.BigEndian.AppendUint32(nil, uint32(i)))
	}
	return store.Trace{
		Set: func() (*diagram.Union, error) { return &set, nil },
		Run: run, Hits: slices.Repeat([]int64{2}, states),
		Decisions: []engine.Decision{{Decision: enum.Decision{Level: 2, Samples: run.Samples, Distinct: run.Count, Action: enum.Stop}}},
		Batches:   func(yield func(engine.ReadBatch, error) bool) { yield(batch, nil) },
		States: func(yield func(engine.State, error) bool) {
			bits := make(model.State, max(4, model.StateSize(variables)))
			state := engine.State{Level: 1, Objective: model.NewDecimal(-5), Bits: bits[:model.StateSize(variables)]}
			for i := 0; yield(state, nil) && i < states; i++ {
				state.Level, state.Objective = 2, best
				binary.BigEndian.PutUint32(bits, uint32(i))
			}
		},
		Labels: func(variables []int) (map[int]string, error) {
			labels := map[int]string{}
			for _, v := range variables {
				labels[v] = fmt.Sprint(v%10, markup)
			}
			return labels, nil
		},
	}
}

func drawRun(t *testing.T, trace store.Trace) string {
	t.Helper()
	var page strings.Builder
	require.NoError(t, WriteRun(&page, trace))
	require.NotRegexp(t, `[ ,ML-](NaN|\+?Inf)\b`, page.String())
	require.Less(t, page.Len(), largestPage)
	return page.String()
}

func TestRunPageWithAMillionStatesAndHostileLabels(t *testing.T) {
	seen := browse(t, drawRun(t, fairTrace(1_000_000, 64)))
	for _, text := range []string{
		"1,000,000 ground states at energy -7.", "suspect", markup + `\x1b[2J`, "Always 0\n0" + markup,
		"sample 1,999,999 of 2,000,000", "Hits range from 2 to 2", "Shown are 300 of the 1,000,000 states", "is 44 of 64 variables",
	} {
		require.Contains(t, seen.Text, text)
	}
	require.Len(t, seen.ChartWidths, 3)
	require.Equal(t, [][2]int{{64, mapRows}}, seen.ImageSizes)
}

func TestPageOfACountShowsTheWholeSet(t *testing.T) {
	const free = 2000
	trace := fairTrace(2, free+4)
	b := diagram.NewBuilder(free + 4)
	all := b.Fix(0, 1, b.Decide(1, b.Fix(2, 0, b.Fix(3, 1, diagram.Unit)), b.Fix(2, 1, b.Fix(3, 0, diagram.Unit))))
	for v := range free {
		all = b.Decide(4+v, all, all)
	}
	set := diagram.Union{Diagrams: []*diagram.Diagram{b.Build(all)}}
	trace.Set = func() (*diagram.Union, error) { return &set, nil }
	trace.Run.Total, trace.Run.Settings.Within, trace.Decisions[0].Total = set.Total(), 0.01, set.Total().String()
	seen := browse(t, drawRun(t, trace))
	for _, text := range []string{
		"At least 2.29626e602 ground states", "0.6921", "is 1 of 2,004 variables", "Always 1\n0" + markup, "300 uniform draws",
		"3 variables\n1" + markup + "\n2" + markup + "\n¬ 3" + markup, "The total reached",
	} {
		require.Contains(t, seen.Text, text)
	}
	require.NotContains(t, seen.Text, "Hits per state")

	var page strings.Builder
	lines := []store.RunLine{trace.Run.RunLine, {ID: 2, Status: store.Finished, Count: 1, Total: big.NewInt(70)}, {ID: 3, Status: store.Finished, Count: 900}}
	require.NoError(t, WriteBatch(&page, "counts", lines, nil))
	seen = browse(t, page.String())
	require.Contains(t, seen.Text, "From 70 to 2.29626e602, with a median of 900.")
	require.Equal(t, "2 3 1", seen.Orders["states"])
}

func TestSurveyCountsEveryRead(t *testing.T) {
	t.Parallel()
	trace := fairTrace(3, 32)
	s := survey{states: stateMap{variables: 32, total: 3}}
	require.NoError(t, s.addStates(trace))
	require.NoError(t, s.addReads(trace))
	require.Equal(t, map[float64]int64{-5: 1, -3: 2, 1: 1}, s.others.counts)
	require.Equal(t, map[float64]int64{-7: 6}, s.samples.counts)
	require.Equal(t, "[{1 1} {3 2} {5 3}]", fmt.Sprint(s.discovery.curve))

	picture := s.states.image()
	require.Equal(t, backboneColours[0], picture.At(29, 1))
	require.Equal(t, freeColours[0], picture.At(30, 1))
	require.Equal(t, freeColours[1], picture.At(31, 1))
}

func TestHistogramOfRealValuesStaysSmall(t *testing.T) {
	t.Parallel()
	var h histogram
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		h.add(random.Float64(), 1)
	}
	require.LessOrEqual(t, len(h.counts), mostValues)
	bars := h.bars(0, barWidth(slices.Sorted(maps.Keys(h.counts))))
	require.LessOrEqual(t, len(bars), mostBars+1)
	var total int64
	for _, reads := range bars {
		total += reads
	}
	require.Equal(t, int64(100_000), total)
}

func TestRunsWithLittleToShow(t *testing.T) {
	t.Parallel()
	noBatches := func(func(engine.ReadBatch, error) bool) {}
	queued := store.Trace{States: func(func(engine.State, error) bool) {}, Batches: noBatches}
	queued.Run.Status, queued.Run.Settings = store.Queued, engine.DefaultSettings()
	require.Contains(t, drawRun(t, queued), "No state has been found so far.")

	pruned := fairTrace(5, 32)
	pruned.Run.Pruned, pruned.Batches = true, noBatches
	require.Contains(t, drawRun(t, pruned), "only the checkpoints are left")

	require.NotContains(t, drawRun(t, fairTrace(1, 0)), "<img")
	require.Contains(t, drawRun(t, fairTrace(2, 100_000)), "the mean of about 100 variables")

	damaged := fairTrace(2, 32)
	damaged.Run.Count++
	require.ErrorContains(t, WriteRun(io.Discard, damaged), "run 1 is damaged")
}

func TestBatchPageSorts(t *testing.T) {
	objective := func(value int64) *model.Decimal { return new(model.NewDecimal(value)) }
	var page strings.Builder
	require.NoError(t, WriteBatch(&page, markup, []store.RunLine{
		{ID: 1, Status: store.Finished, Verdict: engine.Proved, Source: "m10", Objective: objective(-9), Count: 1200, Reads: 9},
		{ID: 2, Status: store.Finished, Verdict: engine.Likely, Source: "m9", Objective: objective(-10), Count: 30, Reads: 9},
		{ID: 3, Status: store.Failed, Source: "z" + markup},
		{ID: 4, Status: store.Finished, Verdict: engine.Suspect, Source: "a", Objective: objective(2), Count: 4, Reads: 9},
	}, nil))
	seen := browse(t, page.String())
	require.Contains(t, seen.Text, "4 runs: 1 proved, 1 likely, 1 in doubt, 1 failed.")
	require.Contains(t, seen.Text, "Totals against model size")
	require.Contains(t, seen.Text, "From 4 to 1,200, with a median of 30.")
	require.Subset(t, seen.Orders, map[string]string{
		"": "4 3 2 1", "run": "1 2 3 4", "verdict": "4 3 2 1", "model": "4 2 1 3", "objective": "2 1 4 3", "states": "3 4 2 1", "states again": "1 2 4 3",
	})
}

func TestBatchPageSaysWhatToRunNext(t *testing.T) {
	t.Parallel()
	var lines []store.RunLine
	var summaries []store.RunSummary
	for id := range int64(12) {
		run := store.RunSummary{
			RunLine: store.RunLine{ID: id + 1, Status: store.Failed, Source: fmt.Sprint("m", id+1, markup)},
			Error:   "no room" + markup, Format: "cnf", Settings: engine.DefaultSettings(),
		}
		if id >= 3 {
			run.Status, run.Verdict, run.Outcome.Doubts = store.Finished, engine.Suspect, []engine.Note{{Code: "biased", Text: "It is biased."}}
		}
		if id >= 10 {
			run.Verdict = engine.Proved
		} else {
			summaries = append(summaries, run)
		}
		lines = append(lines, run.RunLine)
	}
	require.Equal(t, []int64{4, 5, 6, 7, 8, 9, 10, 1, 2, 3}, RunsToExplain(lines))
	var page strings.Builder
	require.NoError(t, WriteBatch(&page, "night", lines, summaries))
	require.Regexp(t, `(?s)7 runs \(4-10\).*It is biased.*--effort 10 --format cnf &#39;m4.*For 3 more.*no room.*report retry --wait 1-3<`, page.String())
	require.NotContains(t, page.String(), markup)
	require.NotContains(t, page.String(), "Not explained")
}

func TestHugeBatchKeepsItsDoubtfulRuns(t *testing.T) {
	t.Parallel()
	for _, source := range []string{"m", strings.Repeat(`"+`, 200)} {
		runs := slices.Repeat([]store.RunLine{{Status: store.Finished, Verdict: engine.Likely, Source: source, Count: 1e6, Reads: 1e12}}, 50_000)
		runs[len(runs)-1].Verdict, runs[len(runs)-1].Source = engine.Suspect, "needle"
		var page strings.Builder
		require.NoError(t, WriteBatch(&page, "night", runs, nil))
		require.Less(t, page.Len(), largestPage)
		require.Regexp(t, `(?s)are left out.*needle`, page.String())
	}
}

func TestValidationPage(t *testing.T) {
	results, err := enum.Validate(t.Context(), 20, 1, func(float64) {})
	require.NoError(t, err)
	var page strings.Builder
	require.NoError(t, WriteValidation(&page, results))
	require.NotContains(t, page.String(), "NaN")
	seen := browse(t, page.String())
	require.Len(t, seen.ChartWidths, 3)
	require.Contains(t, seen.Text, "agree with theory")
	require.Contains(t, seen.Text, "14,172")
}
