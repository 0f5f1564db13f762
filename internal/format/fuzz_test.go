package format_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/format/scan"
	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
)

// largeHeader matches sizes that are within the limits, but would spend the fuzzer's time on allocation.
var largeHeader = regexp.MustCompile(`\d{4}|\d[eE]\+?0*[3-9]`)

func requireHarmless(t *testing.T, text string) {
	t.Helper()
	require.NotRegexp(t, `[\x00-\x1f\x7f-\x{9f}]`, text)
	require.Less(t, len(text), 1000)
}

func requireFault(t *testing.T, err error) {
	t.Helper()
	var fault *scan.Error
	require.ErrorAs(t, err, &fault)
	requireHarmless(t, err.Error())
}

// fuzzModels requires a clean error, or a model that can be stored and whose states can be written and read back.
func fuzzModels(f *testing.F, name modelfile.Format, vartype model.Vartype) {
	for _, s := range slices.Concat(allSamples, []sample{{text: labelledBQM, want: "bqm "}, {text: smallNPY, want: "matrix "}}) {
		if strings.HasPrefix(s.want, string(name)) {
			f.Add(s.text, s.options.Independent)
		}
	}
	sized := !slices.Contains([]modelfile.Format{modelfile.COO, modelfile.CSV, modelfile.BQM, modelfile.BQPJSON, modelfile.Matrix, modelfile.Dict, modelfile.LP, modelfile.MPS}, name)
	f.Fuzz(func(t *testing.T, text string, independent bool) {
		if sized && largeHeader.MatchString(text) {
			text = largeHeader.ReplaceAllString(text, "9")
		}
		problems, err := modelfile.Read("file", strings.NewReader(text), modelfile.Options{Format: name, Vartype: vartype, Independent: independent})
		if err != nil {
			requireFault(t, err)
			return
		}
		require.NotEmpty(t, problems)
		m := problems[0].Model
		requireHarmless(t, problems[0].Account)
		for _, warning := range problems[0].Warnings {
			requireHarmless(t, warning.Text)
		}
		stored, err := m.MarshalBinary()
		require.NoError(t, err)
		require.NoError(t, new(model.Model).UnmarshalBinary(stored))

		state := strings.Repeat("100", m.Variables())[:m.Variables()]
		for _, output := range statefile.Formats() {
			recording, _, err := statefile.ReadRecording("states", strings.NewReader(written(t, output, m, state, state)), m)
			require.NoError(t, err, output)
			require.Equal(t, state, recording.Row(0).Bits(m.Variables()), output)
		}
	})
}

func FuzzDetection(f *testing.F) { fuzzModels(f, "", "") }
func FuzzCOO(f *testing.F)       { fuzzModels(f, modelfile.COO, model.Spin) }
func FuzzQBSolv(f *testing.F)    { fuzzModels(f, modelfile.QBSolv, "") }
func FuzzBQM(f *testing.F)       { fuzzModels(f, modelfile.BQM, "") }
func FuzzBQPJSON(f *testing.F)   { fuzzModels(f, modelfile.BQPJSON, "") }
func FuzzMaxCut(f *testing.F)    { fuzzModels(f, modelfile.MaxCut, "") }
func FuzzBiqMac(f *testing.F)    { fuzzModels(f, modelfile.BiqMac, "") }
func FuzzORLib(f *testing.F)     { fuzzModels(f, modelfile.ORLib, "") }
func FuzzClique(f *testing.F)    { fuzzModels(f, modelfile.Clique, "") }
func FuzzCNF(f *testing.F)       { fuzzModels(f, modelfile.CNF, "") }
func FuzzWCNF(f *testing.F)      { fuzzModels(f, modelfile.WCNF, "") }
func FuzzCSV(f *testing.F)       { fuzzModels(f, modelfile.CSV, model.Binary) }
func FuzzMatrix(f *testing.F)    { fuzzModels(f, modelfile.Matrix, model.Binary) }
func FuzzMTX(f *testing.F)       { fuzzModels(f, modelfile.MatrixMarket, model.Binary) }
func FuzzDict(f *testing.F)      { fuzzModels(f, modelfile.Dict, model.Spin) }
func FuzzQS(f *testing.F)        { fuzzModels(f, modelfile.QS, "") }
func FuzzQubist(f *testing.F)    { fuzzModels(f, modelfile.Qubist, "") }
func FuzzMPS(f *testing.F)       { fuzzModels(f, modelfile.MPS, "") }
func FuzzLP(f *testing.F)        { fuzzModels(f, modelfile.LP, "") }
func FuzzOPB(f *testing.F)       { fuzzModels(f, modelfile.OPB, "") }

func FuzzContainers(f *testing.F) {
	for _, file := range packings(f) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if _, err := modelfile.Read("file", strings.NewReader(file), modelfile.Options{Format: modelfile.COO, Vartype: model.Spin}); err != nil {
			requireFault(t, err)
		}
	})
}

func FuzzRecording(f *testing.F) {
	m := recordedModel(f)
	for _, texts := range recordings {
		for _, text := range texts {
			f.Add(text)
		}
	}
	for _, output := range statefile.Formats() {
		f.Add(written(f, output, m, "010", "110"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		recording, _, err := statefile.ReadRecording("reads", strings.NewReader(text), m)
		if err != nil {
			requireFault(t, err)
			return
		}
		require.Len(t, recording.States, len(recording.Counts))
		require.Positive(t, slices.Min(recording.Counts))
		require.LessOrEqual(t, recording.Reads(), int64(model.MaxRecordedReads))
	})
}
