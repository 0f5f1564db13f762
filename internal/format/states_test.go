package format_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func load(tb testing.TB, text string, options modelfile.Options) *model.Model {
	tb.Helper()
	problems, err := modelfile.Read("model", strings.NewReader(text), options)
	require.NoError(tb, err)
	return problems[0].Model
}

// labelled returns a model of spins with a field on each.
func labelled(tb testing.TB, labels ...model.Label) *model.Model {
	tb.Helper()
	terms := make([]modeltest.Term, len(labels))
	for i := range terms {
		terms[i] = modeltest.Term{I: i, J: i, Weight: "0.5"}
	}
	m := modeltest.Build(tb, model.Spin, len(labels), terms...)
	m.Labels = labels
	return m
}

// rowsOf gives the first state no hits, as closure would, and each later one two more.
func rowsOf(m *model.Model, states ...string) iter.Seq2[statefile.Row, error] {
	return func(yield func(statefile.Row, error) bool) {
		for i, text := range states {
			s, err := model.ParseState(text)
			if !yield(statefile.Row{State: s, Objective: m.Objective(m.Energy(s)), Hits: int64(2 * i), Origin: "closure"}, err) {
				return
			}
		}
	}
}

func written(tb testing.TB, f statefile.Format, m *model.Model, states ...string) string {
	tb.Helper()
	var text strings.Builder
	require.NoError(tb, statefile.Layout{Format: f, Model: m}.Write(&text, rowsOf(m, states...)))
	return text.String()
}

func TestStatesAreWrittenInTheUsersTerms(t *testing.T) {
	t.Parallel()
	spins := labelled(t, `"a"`, "7")
	cut := load(t, "3 1\n1 2 2.5\n", as(modelfile.MaxCut))
	clique := load(t, "p edge 3 1\ne 1 3\n", none)
	formula := load(t, "p cnf 2 1\n1 2 0\n", none)

	assert.Equal(t, "00\n10\n", written(t, statefile.Bits, spins, "00", "10"))
	assert.Equal(t, "a,7,objective,hits,origin\n-1,-1,-1,0,closure\n1,-1,0,2,closure\n", written(t, statefile.CSV, spins, "00", "10"))
	assert.JSONEq(t, `{"state":"10","objective":0,"hits":0,"origin":"closure","values":{"a":1,"7":-1}}`, written(t, statefile.JSONL, spins, "10"))
	assert.Contains(t, written(t, statefile.JSONL, cut, "010"), `"objective":2.5,"hits":0,"origin":"closure","sides":[[1,3],[2]]}`)
	assert.Contains(t, written(t, statefile.JSONL, clique, "101"), `"objective":2,"hits":0,"origin":"closure","members":[1,3]}`)
	assert.Contains(t, written(t, statefile.JSONL, formula, "01"), `"literals":[-1,2]}`)
	assert.Equal(t, "c objective 0 hits 0 origin closure\nv -1 2 0\ns SATISFIABLE\n", written(t, statefile.DIMACS, formula, "01"))
	assert.Contains(t, written(t, statefile.DIMACS, formula, "00"), "none found\ns UNKNOWN\n")
	assert.Contains(t, written(t, statefile.DIMACS, spins, "10"), "c variable 1 is \"a\"\nc variable 2 is 7\n")
	assert.JSONEq(t, `{"type":"SampleSet","version":{"sampleset_schema":"3.2.0"},"num_variables":3,"num_rows":2,"variable_labels":[1,2,3],
		"variable_type":"SPIN","sample_type":"int8","sample_packed":false,"info":{},
		"sample_data":{"type":"array","data":[[-1,1,-1],[1,-1,1]],"data_type":"int8","shape":[2,3],"use_bytes":false},
		"vectors":{"energy":{"type":"array","data":[-2.5,-2.5],"data_type":"float64","shape":[2],"use_bytes":false},
		"objective":{"type":"array","data":[2.5,2.5],"data_type":"float64","shape":[2],"use_bytes":false},
		"num_occurrences":{"type":"array","data":[0,2],"data_type":"int64","shape":[2],"use_bytes":false}}}`,
		written(t, statefile.SampleSet, cut, "010", "101"))
	assert.True(t, json.Valid([]byte(written(t, statefile.SampleSet, cut))))
}

func awkwardLabels() []model.Label {
	labels := []model.Label{"0", "-1", `[0,"a"]`}
	for _, name := range []string{
		"0", "=1+1", "'=1+1", "+x", "@x", " =x", "\t=x", "x;=y", "a,\"b\"", "line\nbreak", "\u009b2J", "", "hits", "count", "energy", "#1", "A", "a",
	} {
		labels = append(labels, model.NameLabel(name))
	}
	return labels
}

func TestLabelsStayText(t *testing.T) {
	t.Parallel()
	m := labelled(t, awkwardLabels()...)
	state := strings.Repeat("1", m.Variables())
	rows, err := csv.NewReader(strings.NewReader(written(t, statefile.CSV, m, state))).ReadAll()
	require.NoError(t, err)
	titles := map[string]bool{}
	for _, title := range rows[0] {
		assert.NotContains(t, "=+-@\t\r ", title[:1])
		titles[title] = true
	}
	assert.Len(t, titles, m.Variables()+3)

	var line struct{ Values map[string]int }
	require.NoError(t, json.Unmarshal([]byte(written(t, statefile.JSONL, m, state)), &line))
	assert.Len(t, line.Values, m.Variables())
	for _, f := range statefile.Formats() {
		assert.NotRegexp(t, `[\x00-\x09\x0b-\x1f\x{80}-\x{9f}]`, written(t, f, m, state), f)
	}
}

func TestEverythingWrittenReadsBack(t *testing.T) {
	t.Parallel()
	models := []*model.Model{
		labelled(t), labelled(t, "0"), labelled(t, "1"), labelled(t, "0", "1"), labelled(t, `"v"`, `"c"`, `"state"`), labelled(t, awkwardLabels()...),
		modeltest.Ring(t, 70), load(t, "3 1\n1 2 2.5\n", as(modelfile.MaxCut)), load(t, "p cnf 2 1\n1 2 0\n", none),
	}
	for _, label := range awkwardLabels() {
		models = append(models, labelled(t, label, `"z"`))
	}
	for _, m := range models {
		n := m.Variables()
		states := []string{strings.Repeat("01", n)[:n], strings.Repeat("10", n)[:n]}
		for _, f := range statefile.Formats() {
			path, text := filepath.Join(t.TempDir(), "states"), written(t, f, m, states...)
			require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
			set, warnings, err := statefile.ReadStatesFile(path, m)
			require.NoError(t, err, text)
			assert.Empty(t, warnings, text)
			got := []string{set.At(0).Bits(n), set.At(set.Len() - 1).Bits(n)}
			assert.Equal(t, states, got, text)

			recording, _, err := statefile.ReadRecordingFile(path, m)
			require.NoError(t, err, text)
			if f != statefile.Bits {
				assert.Equal(t, []int64{2}, recording.Counts, text)
			}
		}
	}
}

func TestWritersPassOnFailures(t *testing.T) {
	t.Parallel()
	m, lost := labelled(t, "0"), errors.New("connection lost")
	reader, closed := io.Pipe()
	require.NoError(t, reader.Close())
	for _, f := range statefile.Formats() {
		require.ErrorIs(t, statefile.Layout{Format: f, Model: m}.Write(io.Discard, func(yield func(statefile.Row, error) bool) { yield(statefile.Row{}, lost) }), lost)
		require.ErrorIs(t, statefile.Layout{Format: f, Model: m}.Write(closed, rowsOf(m, "1")), io.ErrClosedPipe)
	}
	var states []string
	growing := func(yield func(statefile.Row, error) bool) {
		states = append(states, "1")
		rowsOf(m, states...)(yield)
	}
	require.ErrorContains(t, statefile.Layout{Format: statefile.SampleSet, Model: m}.Write(io.Discard, growing), "changed")
	assert.ErrorContains(t, statefile.Layout{Format: "xml", Model: m}.Write(io.Discard, growing), "must be one of")
}
