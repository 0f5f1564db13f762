package format_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/scan"
	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func recordedModel(tb testing.TB) *model.Model { return labelled(tb, `"a"`, "7", "[0,1]") }

// sampleSet returns packed reads of recordedModel, with some of the text replaced.
func sampleSet(oldNew ...string) string {
	return strings.NewReplacer(oldNew...).Replace(`{"type":"SampleSet","version":{"sampleset_schema":"3.2.0"},"num_variables":3,"num_rows":3,
"sample_data":{"type":"array","data":[[1],[6],[1]],"data_type":"uint32","shape":[3,1],"use_bytes":false},"sample_packed":true,
"vectors":{"energy":{"data":[-0.5,0.5,-0.5]},"num_occurrences":{"data":[1,1,1]}},
"variable_labels":[7,[0,1],"a"],"variable_type":"SPIN","info":{}}`)
}

const unpacked = "[[1,-1,-1],[-1,1,1],[1,-1,-1]]"

var recordings = map[string][]string{
	"010 101 010": {
		"010\n101\n010", "# reads\n0 1 0\n1 0 1\n0 1 0\n", "-1,+1,-1\n1,-1,1\n-1,1,-1\n", "-+-\n+-+\n-+-\n",
		",\"(0, 1)\",7,A,chain_break_fraction,Energy\n0,0,1,0,0.0,-0.5\n1,1,0,1,0.1,0.5\n2,0,1,0,0,-0.5\n",
		"7;a;[0,1];energy\nTRUE;FALSE;FALSE;-0,5\n0;1,0;1;0,5\n1;0;0;-0,5\n",
		"bits count\n010 1\n101 1\n010 1\n",
		"c Answer: 1\nv -1 2\nv -3 0\nv 3 1 -2 0\nv -1 2 -3 0\ns SATISFIABLE\n",
		"SAT\n-1 2 -3 0\nSAT\n1 -2 3 0\nSAT\n-1 2 -3 0\nUNSAT\n", "o 3\nv 010\nv 101\ns OPTIMUM FOUND\nv 010\n", "v -1 2 -3\nv 1 -2 3\nv -1 2 -3\n",
		sampleSet(`"info":{}`, `"info":{"beta_range":[0.1,Infinity],"x":NaN}`),
		sampleSet(), sampleSet(`,"sample_packed":true`, ""), sampleSet("[[1],[6],[1]]", unpacked, ":true", ":false"),
		sampleSet("[[1],[6],[1]]", "[[true,false,false],[0,1,1],[1,0,0]]", ":true", ":false", "SPIN", "BINARY"),
	},
	"010 101 010 skipped-lines":   {"Reads of 3 May\n010\n101\n010\n"},
	"010 101 010 energy-mismatch": {sampleSet("[-0.5,0.5,", "[-0.5,-0.5,")},
	"010 ignored-data":            {"a,7,\"[0,1]\",time\n0,1,0,12:00\n"},
	"010×3 101 unordered":         {"state,count\n010,3\n111,0\n101,1\n", sampleSet("[1,1,1]", "[3,1,0]")},
	"010 010 100 100 unordered":   {"010\n010\n100\n100\n"},
	"010 100 010 110 unordered":   {"010\n100\n010\n110\n"},
	"100×3 110 unordered":         {`{"001": 3, "0 11": 1}`, "Counter({'001': 3, '011': 1})", `{"counts": {"0x1": 3, "0x3": 1}, "shots": 4}`},
	"001 unordered":               {`{"100": 1}`},
	"010 100 010":                 {"010\n100\n010\n"},
}

func TestRecordings(t *testing.T) {
	t.Parallel()
	for want, texts := range recordings {
		for _, text := range texts {
			for name, wrap := range wrappings {
				recording, warnings, err := statefile.ReadRecording("reads", strings.NewReader(wrap(text)), recordedModel(t))
				require.NoError(t, err, "%s: %q", name, text)
				var got []string
				for i, count := range recording.Counts {
					got = append(got, strings.TrimSuffix(fmt.Sprint(recording.Row(i).Bits(3), "×", count), "×1"))
				}
				if recording.Unordered {
					got = append(got, "unordered")
				}
				for _, warning := range warnings {
					got = append(got, warning.Code)
				}
				assert.Equal(t, want, strings.Join(got, " "), "%s: %q", name, text)
			}
		}
	}
}

func TestPackedRowsOfSeveralWords(t *testing.T) {
	t.Parallel()
	m := modeltest.Ring(t, 34)
	labels := strings.Join(strings.Fields(fmt.Sprint(m.Labels)), ",")
	text := `{"sample_data":{"data":[[2147483649,2]]},"variable_type":"SPIN","variable_labels":` + labels + "}"
	recording, _, err := statefile.ReadRecording("reads", strings.NewReader(text), m)
	require.NoError(t, err)
	assert.Equal(t, "1"+strings.Repeat("0", 30)+"101", recording.Row(0).Bits(34))
}

func TestRefusedRecordings(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"":                             "reads: it holds no reads",
		"x,y,z\n":                      "reads:1: expected a header",
		"010\n01\n":                    `reads:2: "01" has 2 characters`,
		"01x\n010\n":                   `reads:1: the value must be`,
		"0 1 0 5\n":                    "reads:1: the line has 4 values",
		"0 1 0\n-1 1 1\n":              "both 0 and -1",
		"a,7,energy\n0,1,0\n":          "reads:1: the reads lack the model's variable [0,1]",
		"a;7;[0,1];8\n0;1;0;1\n":       `a variable "8", which the model lacks`,
		"a;7;[0,1];a\n0;1;0;1\n":       "two columns",
		"a;7;[0,1]\n0;1\n":             "reads:2: variable [0,1]",
		"state,count\n010,0.5\n":       "not a whole number",
		"state,count\n010,-1\n":        "negative",
		"state,count\n010,9e18\n":      "limit",
		"state,count,hits\n":           "ambiguous",
		"v 1 2 3 0\nv 1 2":             "reads:2: the file looks truncated",
		`{"010": 0.25}`:                "probabilities",
		`{"01": 1}`:                    "has 2 characters",
		"v 0101\n":                     "has 4 characters",
		"v 1 2 0\n":                    "has 2 literals",
		"v 1 2 -1 0\n":                 "twice",
		`{"state":"010"}` + "\n{\"sta": "reads:2: the file is truncated",

		bqm():                                "not a SampleSet",
		sampleSet(`"a"]`, `"b"]`):            `lack the model's variable "a"`,
		sampleSet(`"a"]`, `"a",8]`):          "variable 8, which the model lacks",
		sampleSet("[6]", "[14]"):             "not packed bits",
		sampleSet("[[1],[6],[1]]", unpacked): `"sample_packed": false`,
		sampleSet("[1,1,1]", "[1,1]"):        "num_occurrences has 2 items",
		sampleSet(",[6]", ""):                "num_rows is 3",
		sampleSet("SPIN", "INTEGER"):         "spin or binary",
	} {
		_, _, err := statefile.ReadRecording("reads", strings.NewReader(text), recordedModel(t))
		var fault *scan.Error
		require.ErrorAs(t, err, &fault, "%q", text)
		assert.ErrorContains(t, err, want, "%q", text)
	}
}

func TestAHeaderOfNumbersIsNotARead(t *testing.T) {
	t.Parallel()
	recording, _, err := statefile.ReadRecording("reads", strings.NewReader("2,1,0\n1,1,0\n"), modeltest.Ring(t, 3))
	require.NoError(t, err)
	assert.Equal(t, []byte{0b0110_0000}, recording.States)

	_, _, err = statefile.ReadRecording("reads", strings.NewReader("0,1\n1,1\n"), labelled(t, "0", "1"))
	assert.ErrorContains(t, err, "ambiguous whether this is a header or a read")
}

func TestReadsThatFitBetterReversed(t *testing.T) {
	t.Parallel()
	m := load(t, "0 0 -1\n1 1 -1\n2 2 1\n3 3 1\n", binary)
	for text, warned := range map[string]bool{
		`{"0011": 90, "1011": 10}`: false, `{"1100": 90, "0011": 10}`: true, `{"1100": 55, "0011": 45}`: false, "bits,count\n0011,50\n": true,
	} {
		_, warnings, err := statefile.ReadRecording("reads", strings.NewReader(text), m)
		require.NoError(t, err)
		assert.Equal(t, warned, strings.Contains(fmt.Sprint(warnings), "reversed-bits"), text)
	}
}

func TestInfinityAtEveryPlaceInTheBuffer(t *testing.T) {
	t.Parallel()
	for padding := 2030; padding < 2050; padding++ {
		text := `{"info":` + strings.Repeat(" ", padding) + "-Infinity," + sampleSet(`,"info":{}`, "")[1:]
		_, _, err := statefile.ReadRecording("reads", strings.NewReader(text), recordedModel(t))
		require.NoError(t, err, padding)
	}
}
