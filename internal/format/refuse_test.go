package format_test

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var none modelfile.Options

type refusal struct {
	text    string
	options modelfile.Options
	line    int
	cause   string
}

var refusals = []refusal{
	{"", none, 0, "empty"},
	{"hello\n", none, 0, "not recognised"},
	{"PK\x03\x04", none, 0, "save the sheet as CSV"},
	{"DIMODCQM", none, 0, "constrained model"},
	{"0 1 1\n\x00\x00", spin, 2, "zero byte"},
	{gzipped("0 1 1\n0 2 1\n")[:25], spin, 0, "gzip data is truncated"},

	{"0 1 1\n", none, 0, "--vartype spin or --vartype binary"},
	{"# graph\n2 1\n1 2 1\n", none, 2, "--format maxcut or --format biqmac"},
	{"1 2 0\n-1 0\n", none, 1, "--format cnf or --format wcnf"},
	{"u,v\na,b\n", spin, 2, "--format maxcut, --format clique or --independent"},
	{"0\t1\t1,250\n", spin, 1, "write 1,2500 or 1250"},
	{"0;1;500\n0;2;1.250\n", spin, 2, "ambiguous"},
	{"0 1 0,5\n0 2 1.5\n", spin, 2, "one decimal mark"},

	{"0 1 1\n", as("nl"), 0, "--format must be one of"},
	{"0 1 1\n", modelfile.Options{Vartype: "ising"}, 0, "spin or binary"},
	{"# vartype=BINARY\n0 1 1\n", spin, 1, "contradicts --vartype spin"},
	{"# vartype=BINARY\n0 1 1\n# vartype=SPIN\n", none, 3, "binary on line 1"},
	{"# vartype=INTEGER\n0 1 1\n", none, 1, "spin or binary"},
	{"# vartype=SPIN\np qubo 0 1 1 0\n0 0 1\n", none, 1, "--format coo"},
	{"p qubo 0 0 0 0\n", spin, 0, "contradicts --vartype spin"},
	{"p cnf 1 0\n", modelfile.Options{Maximize: true}, 0, "--maximize does not apply"},
	{"p cnf 1 0\n", modelfile.Options{Independent: true}, 0, "--independent applies to"},
	{"p cnf 2 1\n1 2 0\n", modelfile.Options{Format: modelfile.COO, Vartype: model.Spin}, 1, `expected "i j weight"`},
	{"p wcnf 2 1\n1 2 0\n", as(modelfile.CNF), 1, `expected "p cnf`},
	{"0 1 1\n", as(modelfile.BiqMac), 1, `expected "n m"`},
	{bqm(), as(modelfile.COO), 0, "contradicts --format coo"},
	{bqm(), binary, 2, "contradicts --vartype binary"},

	{"0 1 1\n0 2 nan\n", spin, 2, "not a finite number"},
	{"0 1 1\n0 2 1.#INF\n", spin, 2, "not a number"},
	{"0 1 1\n#N/A 2 1\n", spin, 2, "error value"},
	{"0 1 1e999999999\n", spin, 1, "supported magnitudes"},
	{"0 1 1e40\n0 2 1e-40\n", spin, 2, "decimal places"},
	{"0 1 1\n0 2", spin, 2, `expected "i j weight"`},
	{"0,1,1\n0,,2,1\n", spin, 2, `expected "i j weight"`},
	{"O 1 1\n0 2 1\n", spin, 1, `"O" is not a number`},
	{"0 1 1\nthe end\n", spin, 2, "start it with #"},
	{"0 -1 1\n", spin, 1, "out of range"},
	{"0 1.5 1\n", spin, 1, "not a whole number"},
	{"0 99999999999999999999 1\n", spin, 1, "out of range"},
	{"0 1 \x1b[2J\n", spin, 1, `"\x1b[2J"`},

	{"p qubo 0 2 0 1\n1 0 1\n", none, 2, "i ≤ j"},
	{"p qubo 0 2 0 1\n0 2 1\n", none, 2, "out of range"},
	{"p qubo 0 2 0 2\n0 1 1\n", none, 2, "truncated"},
	{"p qubo 0 2 0 2\n0 1 1\n0 1 2\n", none, 3, "duplicate of line 2"},
	{"p qubo 0 9999999999 0 0\n", none, 1, "limit"},
	{"2 1\n0 1 1\n", as(modelfile.MaxCut), 2, "out of range"},
	{"2 1\n1 2 1\n1 2 1\n", as(modelfile.MaxCut), 1, "but 2 follow"},
	{"10000000 100000000\n1 2 1\n", as(modelfile.MaxCut), 2, "truncated"},
	{"2 2\n2 1 1\n1 2 1\n", as(modelfile.BiqMac), 3, "mirrors line 2"},
	{"2\n2 1\n1 2 1\n", none, 3, "declares 2 problems"},
	{"1\n2 2\n1 2 1\n", none, 3, "truncated"},
	{"1\n2 1\n1 2 1\n2 2 1\n", none, 4, "data follows"},
	{"2 1\n1 2 1\n", as(modelfile.ORLib), 1, "--format biqmac --maximize"},

	{"e 1 2\n", none, 1, `expected "p edge`},
	{"p edge 3 3\ne 1 2\n", none, 2, "truncated"},
	{"p edge 3 1\ne 1 4\n", none, 2, "out of range"},
	{"p edge 3 1\ne 1 2 7\n", none, 2, "weigh only their nodes"},
	{"p edge 3 0\nn 1 2\nn 1 3\n", none, 3, "2 earlier"},
	{"p edge 1000000 1\n", none, 1, "limit"},
	{"p cnf 2 1\n1 3 0\n", none, 2, "out of range"},
	{"p cnf 2 1\n1 2", none, 2, "truncated"},
	{"p cnf 2 1\n1 2 0\n0\n-1 0\n", none, 1, "declares 1 clauses"},
	{"p cnf 2 1\n1 2 0\n%\n0\n1 0\n", none, 5, "data follows"},
	{"p cnf 2 1\n1 2 0\np cnf 2 1\n", none, 3, "second p line"},
	{"p wcnf 2 1\n-1 2 0\n", none, 2, "negative"},
	{"h 1 2 0\n3 1\n4 2 0\n", none, 2, "does not end with 0"},

	{bqm("1.5", "NaN"), none, 2, "not a finite number (at /offset)"},
	{bqm("[2,-1]", "[2,\n-Infinity]"), none, 4, "not a finite number"},
	{bqm()[:200], none, 3, "truncated"},
	{bqm() + "\n{}", none, 4, "more follows"},
	{"My model\n" + bqm(), none, 1, "text before the JSON"},
	{bqm("[0,2]", "[0,3]"), none, 4, "out of range"},
	{bqm("[0,2]", "[0]"), none, 0, "equally long"},
	{bqm(`"0",0]`, "0,0.0]"), none, 2, "listed twice"},
	{bqm(`"offset"`, `"offest"`), none, 0, "lacks offset"},
	{bqm(`"info"`, `"offset"`), none, 2, "duplicate"},
	{bqm("3.0.0", "1.0.0"), none, 1, "not supported"},
	{bqm("false", "true"), none, 1, "use_bytes"},
	{bqm("BinaryQuadraticModel", "SampleSet"), none, 1, "--samples"},
	{bqpjson("[2,9,", "[2,"), none, 1, "id 9 is out of range"},
	{bqpjson("[2,9,", "[2,2,9,"), none, 0, "listed twice"},
	{bqpjson(`"id_head":2`, `"id_head":9`), none, 2, "to itself"},
	{bqpjson(`5000000000,"id_tail":2`, `2,"id_tail":9`), none, 3, "duplicate of line 2"},
	{bqpjson("0.1", "-1"), none, 4, "must not be negative"},
	{bqpjson(`"coeff":0.5,`, ""), none, 2, "needs id and coeff"},

	{"u,v,w\na,b,0,5\n", spin, 2, "4 cells"},
	{"u,v,w\na,b,\n", spin, 2, "missing"},
	{"u,v,w\na,b,1\nTotal,,1\n", spin, 3, "looks like a sum"},
	{"u,v,w\na,b,1\n\"c,b,1\nc,d,1\n", spin, 3, "never closed"},
	{"u,v,w\nJos\xe9,b,1\n", spin, 2, "UTF-8"},
	{"u,v,w\n#REF!,b,1\n", spin, 2, "error value"},
	{"a,b,nan\nb,c,1\n", spin, 1, "not a finite number"},
	{"k,l,m,n\na,b,1,2\n", spin, 1, "expected a header"},
	{"u,v,w\n", spin, 0, "no rows"},
}

func TestRefusalsNameTheLineAndTheCause(t *testing.T) {
	t.Parallel()
	for _, c := range slices.Concat(refusals, layoutRefusals, lpRefusals, mpsRefusals, opbRefusals, termRefusals) {
		_, err := modelfile.Read("file", strings.NewReader(c.text), c.options)
		var fault *scan.Error
		if assert.ErrorAs(t, err, &fault, "%q", c.text) {
			assert.Equal(t, []any{"file", c.line}, []any{fault.File, fault.Line}, "%q: %v", c.text, err)
			assert.ErrorContains(t, err, c.cause, "%q", c.text)
		}
	}
}

func TestADuplicateIsFoundAmongManyTerms(t *testing.T) {
	t.Parallel()
	var text strings.Builder
	text.WriteString("p qubo 0 70000 70001 0\n")
	for i := range 70_000 {
		fmt.Fprintln(&text, i, i, 1)
	}
	_, err := modelfile.Read("file", strings.NewReader(text.String()+"66000 66000 1\n"), none)
	assert.ErrorContains(t, err, "file:70002: the term 66000 66000 is a duplicate of line 66002")
}

// endless repeats its text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestEndlessInputMeetsALimit(t *testing.T) {
	t.Parallel()
	digits := strings.Repeat("1", 1<<16)
	for cause, r := range map[string]io.Reader{
		"line is longer than the limit":  io.MultiReader(strings.NewReader("0 1 "), &endless{text: digits}),
		"value is longer than the limit": io.MultiReader(strings.NewReader(`{"type":"`), &endless{text: digits}),
		"times its size":                 io.MultiReader(strings.NewReader(gzipped("0 1 1\n")), &endless{text: gzipped(strings.Repeat("#"+digits+"\n", 16))}),
	} {
		_, err := modelfile.Read("file", r, spin)
		assert.ErrorContains(t, err, cause)
	}
}

func TestAFileThatCannotBeRead(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	for path, cause := range map[string]string{folder: "is a directory", filepath.Join(folder, "gone"): "no such file or directory"} {
		_, err := modelfile.ReadFile(path, none)
		var fault *scan.Error
		require.ErrorAs(t, err, &fault)
		assert.EqualError(t, err, path+": "+cause)
	}
}
