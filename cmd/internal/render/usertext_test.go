package render

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/cmd/internal/intake"
	"fairenum/internal/audit"
	"fairenum/internal/engine"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// steering would clear a terminal, turn its text around, start a line of its own and upset a format.
const steering = "<\x1b[2J\u009b\u202e\r\n%s\xff>"

func TestNoScreenLetsAUsersTextSteer(t *testing.T) {
	note := []engine.Note{{Text: steering}}
	run := likelyRun(func(r *store.RunSummary) {
		r.Source, r.Batch, r.Tags, r.Error, r.Settings.Project = steering, steering, []string{steering}, steering, steering
		r.Verdict, r.FileWarnings, r.Outcome.Doubts, r.Outcome.Warnings, r.Outcome.Evidence = engine.Suspect, note, note, note, note
		r.Kind, r.Infeasible, r.Outcome.Broken = model.Constrained, true, []engine.BrokenConstraint{{Name: steering}}
	})
	failed := run
	failed.Status, failed.Verdict = store.Failed, ""
	audits := []audit.Audit{
		{Run: run, Findings: []audit.Finding{audit.Suspect}, Against: &audit.Comparison{Text: steering}},
		{Run: run, Findings: []audit.Finding{audit.Damaged}, Faults: note},
		{Run: failed, Findings: []audit.Finding{audit.Failed}},
	}
	readings := []intake.Reading{{Source: steering, Account: steering, Tags: []string{steering}, Warnings: note, Settings: run.Settings}}
	for name, draw := range map[string]func(*Screen){
		"result":   func(s *Screen) { s.Results([]store.RunSummary{run}, store.RunCounts{}) },
		"results":  func(s *Screen) { s.Results([]store.RunSummary{run, failed}, store.RunCounts{}) },
		"history":  func(s *Screen) { s.History(store.History{Run: run}) },
		"caveats":  func(s *Screen) { s.Caveats(failed, false) },
		"list":     func(s *Screen) { s.RunList([]store.RunLine{run.RunLine}, store.RunCounts{}, store.RunFilter{}) },
		"queued":   func(s *Screen) { s.Queued([]store.RunLine{run.RunLine}, 0) },
		"audit":    func(s *Screen) { s.Audit(audits[0]) },
		"damaged":  func(s *Screen) { s.Audit(audits[1]) },
		"survey":   func(s *Screen) { s.Survey(NewSurvey(audits, store.RunCounts{Runs: 3})) },
		"readings": func(s *Screen) { s.Readings(readings) },
		"warnings": func(s *Screen) { s.ReadingWarnings(readings) },
		"unserved": func(s *Screen) { s.Unserved([]store.Need{{RunID: 1, ExternalSampler: steering}}, true) },
		"workers": func(s *Screen) {
			s.Workers([]store.LiveWorker{{Host: steering, Version: steering, ExternalSamplers: []string{steering}}}, 0)
		},
	} {
		for _, columns := range []int{0, 200} {
			text := drawn(columns, draw)
			assert.Contains(t, text, `<\x1b[2J\u009b\u202e\r\n%s\xff>`, name)
			assert.NotContains(t, text, "%!", name)
			for line := range strings.SplitSeq(text, "\n") {
				assert.Equal(t, Clean(line), line, name)
				assert.False(t, strings.HasPrefix(line, "%s"), "%s: %s", name, line)
			}
		}
	}
}

func TestSuggestedCommandTakesNoNameForAFlag(t *testing.T) {
	run := likelyRun(func(r *store.RunSummary) { r.Verdict, r.Source, r.Settings.Project = engine.Suspect, "--count;x", "a*" })
	assert.Equal(t, "enqueue --wait --effort 10 --format coo --vartype spin '--project=a*' './--count;x'", Remedies(run)[0].Command)
}

func queryResult(failure error) store.Result {
	return store.Result{
		Columns: []store.ResultColumn{{Name: "=n", Kind: store.NumberValue}, {Name: "=n", Kind: store.TextValue}, {Name: "yes", Kind: store.BoolValue}},
		Rows: func(yield func([][]byte, error) bool) {
			_ = yield([][]byte{[]byte("-0.10000000000000000001"), []byte("-1,\"a\""), []byte("t")}, nil) &&
				yield([][]byte{[]byte("NaN"), []byte("7"), nil}, nil) && failure != nil && yield(nil, failure)
		},
	}
}

func TestQueryResultKeepsNumbersAndTextApart(t *testing.T) {
	for format, want := range map[string]string{
		"csv":   "'=n,'=n,yes\n-0.10000000000000000001,\"'-1,\"\"a\"\"\",true\nNaN,7,\n",
		"json":  `{"=n":-0.10000000000000000001,"=n_2":"-1,\"a\"","yes":true}` + "\n" + `{"=n":"NaN","=n_2":"7","yes":null}` + "\n",
		"table": "                     =n  =n      yes\n-0.10000000000000000001  -1,\"a\"  true\n                    NaN  7\n",
	} {
		var text strings.Builder
		require.NoError(t, ResultFormats[format](&text, queryResult(nil)))
		assert.Equal(t, want, text.String())
	}
}

func TestQueryResultReportsEveryFailure(t *testing.T) {
	failure := errors.New("connection lost")
	reader, closed := io.Pipe()
	require.NoError(t, reader.Close())
	for format, write := range ResultFormats {
		require.ErrorIs(t, write(io.Discard, queryResult(failure)), failure, format)
		require.ErrorIs(t, write(closed, queryResult(nil)), io.ErrClosedPipe, format)
	}
}
