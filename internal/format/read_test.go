package format_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

var (
	spin   = modelfile.Options{Vartype: model.Spin}
	binary = modelfile.Options{Vartype: model.Binary}
)

func as(f modelfile.Format) modelfile.Options { return modelfile.Options{Format: f} }

// bqm returns a BQM in JSON, with some of its text replaced.
func bqm(oldNew ...string) string {
	return strings.NewReplacer(oldNew...).Replace(`{"type":"BinaryQuadraticModel","version":{"bqm_schema":"3.0.0"},"use_bytes":false,
"bias_type":"float64","variable_labels":[[0, "a"],"0",0],"variable_type":"SPIN","offset":1.5,"info":{"x":[1]},
"linear_biases":[-1,0,0],"quadratic_biases":[2,-1],
"quadratic_head":[0,2],"quadratic_tail":[1,1]}`)
}

// bqpjson returns a bqpjson file, with some of its text replaced.
func bqpjson(oldNew ...string) string {
	return strings.NewReplacer(oldNew...).Replace(`{"id":0,"linear_terms":[{"coeff":-1,"id":9}],"metadata":{},"offset":2,
"quadratic_terms":[{"coeff":0.5,"id_head":2,"id_tail":9},
{"coeff":-3,"id_head":5000000000,"id_tail":2}],
"scale":0.1,"variable_domain":"boolean","variable_ids":[2,9,5000000000],"version":"1.0.0"}`)
}

type sample struct {
	name, text string
	options    modelfile.Options
	want       string // as summarise writes it
}

// plainSamples are whitespace-separated files, which dressings write in other ways.
var plainSamples = []sample{
	{"coo", "# vartype=BINARY\n30 30 -0.1\n4 4 -0.2\n9000000000 9000000000 -0.3\n30 9000000000 1\n9000000000 4 1\n", modelfile.Options{},
		"coo [4 30 9000000000] -0.3 [001 110]"},
	{"coo with a flag", "0 1 1.5\n1 1 -0.25\n", spin, "coo [0 1] -1.75 [01]"},
	{"qbsolv", "c a comment\np qubo 0 3 2 1\n0 0 1.5\n2 2 1.5\nc another\n0 2 -4\n", modelfile.Options{Maximize: true},
		"qbsolv [0 1 2] 1.5 [001 011 100 110] unused-variables"},
	{"maxcut", "3 3\n1 2 1.5\n2 3 2\n1 3 -1\n", as(modelfile.MaxCut), "maxcut [1 2 3] 3.5 [010 101]"},
	{"biqmac", "2 3\n1 1 2.5\n2 2 1\n1 2 -2\n", as(modelfile.BiqMac), "biqmac [1 2] -0.5 [11]"},
	{"orlib", "2\n2 3\n1 1 -2.5\n2 2 -1\n1 2 2\n1 1\n1 1 4\n", modelfile.Options{}, "orlib [1 2] 0.5 [11]; orlib [1] 4 [1]"},
	{"clique", "c graph\np edge 4 4\ne 2 1\ne 2 3\ne 1 3\ne 3 4\nn 4 2.0\n", modelfile.Options{}, "clique [1 2 3 4] 3 [0011 1110]"},
	{"independent", "p col 3 2\ne 1 2\ne 2 3\n", modelfile.Options{Independent: true}, "clique [1 2 3] 2 [101]"},
	{"cnf", "c p edge 1 1\np cnf 3 3\n1 -2\n0 2 3 0\n-3 -3 0\n%\n0\n", modelfile.Options{}, "cnf [1 2 3] 0 [110]"},
	{"wcnf", "p wcnf 2 3 10\n10 1 2 0\n3 -1 0\n4 -2 0\n", modelfile.Options{}, "wcnf [1 2] 3 [10]"},
	{"new wcnf", "3 -1 0\n0 2 0\nh 1 2 0\n4 -2 0\n", modelfile.Options{}, "wcnf [1 2] 3 [10]"},
}

var otherSamples = []sample{
	{"late header", "0 1 1 # note\n#Vartype : spin", modelfile.Options{}, "coo [0 1] -1 [01 10]"},
	{"numpy", "0.0e+00 1.000000000000000000e+00 -2.5E-1\n", spin, "coo [0 1] -0.25 [00 11]"},
	{"mirrored", "0 1 1\n1 0 1\n", spin, "coo [0 1] -2 [01 10] summed-duplicates"},
	{"zero couplings", "0 1 0\n", spin, "coo [0 1] 0 [00 01 10 11] unused-variables"},
	{"offset in a comment", "# offset: 3\n0 0 1\n", spin, "coo [0] -1 [0] ignored-data"},
	{"a term of c", "0 0 1\nc 0 1\n", spin, "coo [0] -1 [0] skipped-lines"},
	{"qbsolv as coo", "p qubo 0 99 99 99\n5 5 -1", modelfile.Options{Format: modelfile.COO, Vartype: model.Binary}, "coo [5] -1 [1] skipped-lines"},
	{"a proven comma", "0\t0\t1,250\n1\t1\t0,5\n", spin, "coo [0 1] -1.75 [00]"},
	{"no variables", "p qubo 0 0 0 0", modelfile.Options{}, "qbsolv [] 0 []"},
	{"titles in a comment", "# i, j, w\n0 1 0,5\n", spin, "coo [0 1] -0.5 [01 10]"},
	{"two titles in a comment", "# i, j\n2 1\n1 2 3\n", as(modelfile.MaxCut), "maxcut [1 2] 3 [01 10]"},
	{"gset", "2 3 J\n1 2 1\n2 1 1\n2 2 5\n", as(modelfile.MaxCut), "maxcut [1 2] 2 [01 10] ignored-data summed-duplicates"},
	{"lower triangle", "2 1\n2 1 1\n", modelfile.Options{Format: modelfile.BiqMac, Maximize: true}, "biqmac [1 2] 2 [11]"},
	{"edges both ways", "p edge 3 1\ne 1 2\ne 2 1\ne 3 3\n", modelfile.Options{}, "clique [1 2 3] 2 [110]"},
	{"more edges than declared", "p edge 3 1\ne 1 2\ne 2 3\n", modelfile.Options{}, "clique [1 2 3] 2 [011 110] doubtful-header"},
	{"no solution", "p cnf 2 5\n1 0 1 0 -1 0 0 2 -2 0\n", modelfile.Options{}, "cnf [1 2] 2 [10 11] unused-variables"},
	{"a 0 after the last clause", "p cnf 2 2\n1 2 0\n-1 0\n0\n", modelfile.Options{}, "cnf [1 2] 0 [01] doubtful-header"},
	{"cnf without a p line", "1 2 0\n-1 0\n", as(modelfile.CNF), "cnf [1 2] 0 [01] doubtful-header"},
	{"huge weights", "p wcnf 1 2\n9223372036854775806 1 0\n9223372036854775805 -1 0\n", modelfile.Options{}, "wcnf [1] 9223372036854775805 [1]"},

	{"bqm", bqm(), modelfile.Options{}, `bqm [[0,"a"] "0" 0] -2.5 [100]`},
	{"a spin times itself", bqm("[0,2]", "[0,1]"), spin, `bqm [[0,"a"] "0" 0] -2.5 [100 101] unused-variables`},
	{"float32", bqm("float64", "float32", "1.5", "0.10000000149011612"), spin, `bqm [[0,"a"] "0" 0] -3.9 [100]`},
	{"bqpjson", bqpjson(), modelfile.Options{}, "bqpjson [2 9 5000000000] -0.15 [111]"},
	{"scale 0", bqpjson("0.1", "0", "5000000000", "9", ",9,9", ",9", "9,5000000000", "9"), binary,
		"bqpjson [2 9] 0 [00 01 10 11] summed-duplicates unused-variables"},

	{"csv", "source,target,weight\n\"b, c\",a,1.5\na,,-1\n", spin, `csv ["b, c" "a"] -2.5 [01]`},
	{"semicolons", "sep=;\nMy model;;\n;;\nVon;Nach;Gewicht\nb;a;1,5\na;a;-1\n", spin, `csv ["b" "a"] -2.5 [01] skipped-lines`},
	{"a title of three cells", "Model, by me, today\nu,v,w\nb,a,1.5\n", spin, `csv ["b" "a"] -1.5 [01 10] skipped-lines`},
	{"columns by title", "Weight (eV)\tNote\tNode 2\tNode 1\n1.5\t\"two\nlines\"\ta\tb\n-1\t\t\ta\n", spin, `csv ["b" "a"] -2.5 [01] ignored-data`},
	{"pandas", "# vartype=SPIN\n,J,i,j\n0,1.5,10,2.0\n1,-1,2,\n", modelfile.Options{}, "csv [2 10] -2.5 [10]"},
	{"no header", "c\t#1\t1.5\n#1\t#1\t-1\n", modelfile.Options{Format: modelfile.CSV, Vartype: model.Spin}, `csv ["c" "#1"] -2.5 [01] doubtful-names`},
	{"two spellings of a letter", "u,v,w\n\u00e9,e\u0301,1\n", spin, `csv ["é"] -1 [0]`},
	{"long names", "u,v,w\nsensor 10,sensor 11,1\nsensor 11,,1\n", spin, `csv ["sensor 10" "sensor 11"] -2 [10]`},
	{"two letter cases", "u,v,w\nAnn,ann,1\n", spin, `csv ["Ann" "ann"] -1 [01 10] doubtful-names`},
	{"named cut", "from,to\na,b\nb,c\n", as(modelfile.MaxCut), `csv ["a" "b" "c"] 2 [010 101]`},
	{"named clique", "from,to,weight\n3,2,\n1,,2\n", as(modelfile.Clique), "csv [1 2 3] 2 [011 100]"},
	{"named independent set", "from,to\na,b\nc\n", modelfile.Options{Independent: true}, `csv ["a" "b" "c"] 2 [011 101]`},
}

var allSamples = slices.Concat(plainSamples, otherSamples, matrixSamples, edgeSamples, dictSamples, headerSamples, lpSamples, mpsSamples, opbSamples, termSamples)

// summarise gives each problem's format, labels, optimum, ground states and warnings.
func summarise(t *testing.T, text string, options modelfile.Options) string {
	t.Helper()
	problems, err := modelfile.Read("file", strings.NewReader(text), options)
	require.NoError(t, err, "%q", text)
	var summaries []string
	for _, p := range problems {
		energy, states := modeltest.GroundStates(p.Model)
		summary := fmt.Sprint(p.Format, " ", p.Model.Labels, " ", p.Model.Objective(energy), " ", states)
		for _, warning := range p.Warnings {
			summary += " " + warning.Code
		}
		summaries = append(summaries, summary)
	}
	return strings.Join(summaries, "; ")
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.String()
}

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string {
		text, _ = e.NewEncoder().String(text)
		return text
	}
}

func replacing(oldNew ...string) func(string) string { return strings.NewReplacer(oldNew...).Replace }

// wrappings change how any text is stored.
var wrappings = map[string]func(string) string{
	"clean":          replacing(),
	"gzip":           gzipped,
	"BOM":            encoded(unicode.UTF8BOM),
	"UTF-16":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"bare UTF-16 BE": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
	"UTF-32":         encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
	"CRLF":           replacing("\n", "\r\n"),
	"CR":             replacing("\n", "\r"),
	"blank lines":    replacing("\n", " \n\n"),
}

// dressings change how fields are written.
var dressings = map[string]func(string) string{
	"tabs":               replacing(" ", "\t"),
	"runs of blanks":     replacing(" ", "  \t", "\n", "\n "),
	"commas":             replacing(" ", ","),
	"padded commas":      replacing(" ", ", ", "\n", ",,\n"),
	"semicolons":         replacing(" ", ";", ".", ",", "\n", ";;\n"),
	"decimal commas":     replacing(".", ","),
	"typography":         replacing(" ", "\u00a0", "-", "\u2212"),
	"upper case":         strings.ToUpper,
	"lower case":         strings.ToLower,
	"exponents":          replacing("1.5", "15e-1", " 2.5", " +.25E+1"),
	"Ctrl-Z":             func(text string) string { return text + "\x1a" },
	"no last line break": strings.TrimSpace,
}

func TestSamplesReadAlikeHoweverTheyAreStored(t *testing.T) {
	t.Parallel()
	for _, s := range allSamples {
		t.Run(s.name, func(t *testing.T) {
			for name, wrap := range wrappings {
				assert.Equal(t, s.want, summarise(t, wrap(s.text), s.options), name)
			}
		})
	}
}

func TestSamplesReadAlikeHoweverTheyAreTyped(t *testing.T) {
	t.Parallel()
	for _, s := range plainSamples {
		t.Run(s.name, func(t *testing.T) {
			for name, dress := range dressings {
				assert.Equal(t, s.want, summarise(t, dress(s.text), s.options), name)
			}
			for _, title := range []string{"My model, saved on 3 May\n", "2nd try of the week\n", "Run 7\n"} {
				titled := summarise(t, title+s.text, s.options)
				assert.Contains(t, titled, " skipped-lines")
				assert.Equal(t, s.want, strings.ReplaceAll(titled, " skipped-lines", ""))
			}
		})
	}
}

func TestProblemsAreNamedAndExplained(t *testing.T) {
	t.Parallel()
	problems, err := modelfile.Read("bqp.txt", strings.NewReader("2\n1 1\n1 1 4\n3 1\n1 2 1\n"), modelfile.Options{})
	require.NoError(t, err)
	require.Len(t, problems, 2)
	assert.Equal(t, "bqp.txt#2", problems[1].Name)
	assert.Equal(t, "OR-Library problem 2 of 2: indices count from 1, and a line off the diagonal counts twice, for i j and for j i. "+
		"Maximise the sum of all terms, over 3 binary variables (0 or 1) with 1 coupling.", problems[1].Account)
	assert.Equal(t, []scan.Warning{{Code: scan.UnusedVariables, Text: "variable 3 is unused, which doubles the number of ground states"}}, problems[1].Warnings)
}

func TestTheNameSettlesClausesWithoutAHeader(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]modelfile.Format{"a.cnf": modelfile.CNF, "a.WCNF.xz": modelfile.WCNF} {
		problems, err := modelfile.Read(name, strings.NewReader("2 1 0\n"), modelfile.Options{})
		require.NoError(t, err)
		assert.Equal(t, want, problems[0].Format)
	}
}

func TestFilesLongerThanTheirHead(t *testing.T) {
	t.Parallel()
	const rows = 200_000
	text := strings.Repeat("0 1 0.1\r\n", rows) + "# vartype=SPIN\r\n"
	assert.Equal(t, "coo [0 1] -20000 [01 10] summed-duplicates", summarise(t, gzipped(text), modelfile.Options{}))
	_, err := modelfile.Read("file", strings.NewReader(text+"0 1"), modelfile.Options{})
	assert.ErrorContains(t, err, fmt.Sprintf("file:%d: ", rows+2))
}
