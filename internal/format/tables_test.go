package format_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
)

var (
	cut     = as(modelfile.MaxCut)
	cliques = as(modelfile.Clique)
)

// mtx returns a Matrix Market file of the given kind.
func mtx(kind, lines string) string { return "%%MatrixMarket matrix " + kind + "\n%\n" + lines }

var matrixSamples = []sample{
	{"dense", "-1 2 2 0\n0 -1 2 0\n0 0 -1.5 0\n0 0 -1 0\n", binary, "matrix [0 1 2 3] -2.5 [0011]"},
	{"symmetric", "# vartype=BINARY\n1 -1.5\n-1.5 1\n", none, "matrix [0 1] -1 [11]"},
	{"under its size", "3\n0 1 1\n1 0 1\n1 1 0.5\n", spin, "matrix [0 1 2] -2.5 [010 100 110]"},
	{"under two sizes", "3 3\n-1 1 1\n1 0 1\n1 1 0\n", binary, "matrix [0 1 2] -1 [100]"},
	{"two rows under their size", "2\n-1 3\n0 -1\n", binary, "matrix [0 1] -1 [01 10]"},
	{"three rows that are no terms", "-1 2 0\n0 -1 2\n0 0 -1\n", binary, "matrix [0 1 2] -2 [101]"},
	{"three rows of floats", "1.0e+00 2.0e+00 -3.0e+00\n0.0e+00 1.0e+00 -2.0e+00\n0.0e+00 0.0e+00 1.0e+00\n", binary, "matrix [0 1 2] -1 [101] doubtful-layout"},
	{"three terms", "0 1 1\n1 2 1\n0 2 1\n", spin, "coo [0 1 2] -1 [001 010 011 100 101 110] doubtful-layout"},
	{"three terms by flag", "0 1 1\n1 2 1\n0 0 1\n", modelfile.Options{Format: modelfile.COO, Vartype: model.Spin}, "coo [0 1 2] -3 [010]"},
	{"three rows by flag", "0 1 1\n1 0 1\n1 1 0\n", modelfile.Options{Format: modelfile.Matrix, Vartype: model.Spin}, "matrix [0 1 2] -2 [001 010 011 100 101 110]"},
	{"labelled", ",Old mill,b\nOld mill,-1.0,1.0\nb,1.0,-1.0\n", binary, `matrix ["Old mill" "b"] -1 [01 10]`},
	{"labelled by numbers", "node;7;3\n7;-1,5;1\n3;1;-1\n", binary, "matrix [3 7] -1.5 [01]"},
	{"a frame's own labels", ",0,1,2\n0,-1,2,0\n1,0,-1,2\n2,0,0,-1\n", binary, "matrix [0 1 2] -2 [101]"},
	{"a frame without its index", "0,1,2\n-1,2,0\n0,-1,2\n0,0,-1\n", binary, "matrix [0 1 2] -2 [101]"},
	{"a printed frame", "   0  1\n0 -1  2\n1  0 -2\n", binary, "matrix [0 1] -2 [01]"},
	{"labels above", "My model\na\tb\n-1\t2\n0\t-2\n", binary, `matrix ["a" "b"] -2 [01] skipped-lines`},
	{"labels in front", "a -1 2 0\nb 0 -1 2\nc 0 0 -1\n", binary, `matrix ["a" "b" "c"] -2 [101]`},
	{"labels like titles", "x0,x1,x2\n-1,2,0\n0,-1,2\n0,0,-1\n", binary, `matrix ["x0" "x1" "x2"] -2 [101]`},
	{"titles over entries", "u,v,w\n-0.5,2,0\n0,-1,2\n0,0,-1\n", binary, `matrix ["u" "v" "w"] -1.5 [101]`},
	{"titles over three terms", "u,v,w\n0,1,2\n1,1,-1\n0,0,-2\n", binary, "csv [0 1] -2 [10]"},
	{"an index without titles", "0,-1,2,0\n1,0,-1,2\n2,0,0,-1\n", binary, "matrix [0 1 2] -2 [101]"},
	{"lists", "[[-1, 2],\n [0, -2.0]]", binary, "matrix [0 1] -2 [01]"},
	{"a printed array", "Q = array([[-1.  2.]\n [ 0. -2.]], dtype=float32)\n", binary, "matrix [0 1] -2 [01]"},
	{"adjacency for a cut", "0 2 0 0\n2 0 1 0\n0 1 0 1\n0 0 1 0\n", cut, "matrix [0 1 2 3] 4 [0101 1010]"},
	{"adjacency for cliques", "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 1\n", cliques, "matrix [0 1 2 3] 3 [1110] ignored-data"},

	{"mtx", mtx("coordinate real general", "2 2 4\n1 1 1\n1 2 -1.5\n2 1 -1.5\n2 2 1\n"), binary, "mtx [1 2] -1 [11]"},
	{"symmetric mtx", mtx("coordinate real symmetric", "2 2 3\n1 1 1\n2 1 -1.5\n2 2 1\n"), binary, "mtx [1 2] -1 [11]"},
	{"dense mtx", mtx("array integer general", "2 2\n1\n0\n5\n-2\n"), binary, "mtx [1 2] -2 [01]"},
	{"dense symmetric mtx", mtx("array real symmetric", "3 3\n1\n-2\n0\n1\n0\n4\n"), binary, "mtx [1 2 3] -2 [110]"},
	{"a pattern", mtx("coordinate pattern symmetric", "4 4 5\n2 1\n3 1\n3 2\n4 2\n4 3\n"), cliques, "mtx [1 2 3 4] 3 [0111 1110]"},
	{"a cut both ways", mtx("coordinate integer general", "2 2 2\n1 2 3\n2 1 3\n"), cut, "mtx [1 2] 3 [01 10]"},

	{"qs", "# maximize\n# ObjectiveOffset 10\n# Vars Non-zeros\n2 3\n1 1 -1\n1 2 1\n2 2 -1\n", none, "qs [1 2] 9 [01 10]"},
	{"qs as biqmac", "# ObjectiveOffset -2.5\n1 1\n1 1 -1\n", as(modelfile.BiqMac), "biqmac [1] -3.5 [1]"},
	{"qubist", "2048 3\n0 0 0.5\n0 4 1\n4 4 0\n", as(modelfile.Qubist), "qubist [0 4] -1.5 [01]"},
}

var edgeSamples = []sample{
	{"pasted in a fence", "```csv\nfrom,to\na,b\n```\n", cliques, `csv ["a" "b"] 2 [11] skipped-lines`},
	{"bare edges", "0 1\n0 2\n1 2\n2 3\n3 4\n", cliques, "csv [0 1 2 3 4] 3 [11100]"},
	{"empty attributes", "0 1 {}\n1 2 {}\n", cut, "csv [0 1 2] 2 [010 101]"},
	{"attributes", "a b {'weight': np.float64(2.5), 'tags': ['x', 'y']}\nb c {}\n", cut, `csv ["a" "b" "c"] 3.5 [010 101] ignored-data`},
	{"attributes after commas", "0,2,{'weight': 2}\n2,1,{'weight': 3}\n", cut, "csv [0 1 2] 5 [001 110]"},
	{"attributes as couplings", "0 1 {'weight': -2}\n", spin, "csv [0 1] -2 [00 11]"},
	{"bare weights", "0 1 2.5\n1 2 1\n", cut, "csv [0 1 2] 3.5 [010 101]"},
	{"a grid's nodes", "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", cut, `csv ["(0, 0)" "(0, 1)" "(1, 1)"] 2 [010 101]`},
	{"nodes named like titles", "u v\nv w\n", cut, `csv ["u" "v" "w"] 2 [010 101]`},
	{"named terms", "a b 1.5\nb b -1\n", spin, `csv ["a" "b"] -2.5 [01]`},
	{"tabs under comments", "# FromNodeId\tToNodeId\n% sym\n5\t7\n7\t9\n", cut, "csv [5 7 9] 2 [010 101]"},
	{"any titles over numbers", "Person,Friend\n1,2\n2,3\n", cut, "csv [1 2 3] 2 [010 101]"},
	{"any titles over names", "Person,Friend\nAnn,Bo\nBo,Cy\n", cut, `csv ["Ann" "Bo" "Cy"] 2 [010 101] skipped-lines`},
	{"any titles and an index", ",Person,Friend\n0,Ann,Bo\n", cut, `csv ["Ann" "Bo"] 1 [01 10]`},
	{"two names without titles", "Ann Lee,Bo\nBo,Cy\n", cut, `csv ["Ann Lee" "Bo" "Cy"] 2 [010 101]`},
	{"an edge apart", "a b\nc d\n", cliques, `csv ["a" "b" "c" "d"] 2 [0011 1100] doubtful-layout`},
	{"a loop weighs nothing", "u,v,w\na,b,1\nc,c,5\n", cliques, `csv ["a" "b" "c"] 2 [110] ignored-data`},
	{"a full stop", "u,v,w\nHarbour,Harbour.,1\n", spin, `csv ["Harbour" "Harbour."] -1 [01 10] doubtful-names`},

	{"numbered columns", "0,1,2\n0,1,-1.0\n", spin, "coo [0 1] -1 [00 11] doubtful-layout"},
	{"numbered columns or a term", "0,1,2\n1,1,1\n", spin, "coo [0 1] -3 [10] doubtful-layout"},
	{"numbered columns by flag", "0,1,2\n1,1,1\n", modelfile.Options{Format: modelfile.CSV, Vartype: model.Spin}, "csv [1] -1 [0] doubtful-layout"},
	{"a term by flag", "0,1,2\n1,1,1.0\n", modelfile.Options{Format: modelfile.COO, Vartype: model.Spin}, "coo [0 1] -3 [10]"},
	{"numbered columns and an index", ",0,1,2\n0,4,5,1.5\n1,5,5,-1\n", spin, "csv [4 5] -2.5 [01]"},
	{"numbered columns over names", "0,1,2\na,b,1\n", spin, `csv ["a" "b"] -1 [01 10] doubtful-layout`},
}

var dictSamples = []sample{
	{"dict", "{('a', 'a'): -1, ('b', 'b'): -1, ('a', 'b'): 2}\n", binary, `dict ["a" "b"] -1 [01 10]`},
	{"defaultdict", "defaultdict(<class 'int'>, {(np.int64(1), 1): np.float64(-1.0), (0, 0): -1,\n(0, 1): 2})", binary, "dict [0 1] -1 [01 10]"},
	{"JSON keys", `{"(0, 0)": -1, "1": -1, "0,1": 2}`, binary, "dict [0 1] -1 [01 10]"},
	{"JSON keys with names", "{\n\"('\\u00e9', \\\"it's\\\")\": 1\n}", spin, `dict ["é" "it's"] -1 [01 10]`},
	{"nested tuples", "# vartype=SPIN\nQ = {((0, 'a'), (1,)): -1, ((1,),): 0.5, (): 3,}", none, `dict [[0,"a"] [1]] 1.5 [00]`},
	{"to_ising", "({'a': 1, 'b': 0}, {('a', 'b'): -2}, 0.5)", spin, `dict ["a" "b"] -2.5 [00]`},
	{"a printed BQM", "BinaryQuadraticModel({(0, 1): 1.0, 7: 0.0}, {((0, 1), 7): 2.0}, 1.0, 'SPIN')", none, "dict [[0,1] 7] -2 [01]"},
	{"sections", `{"h": {"0": 1}, "J": {"(0, 1)": 1}, "offset": 5, "vartype": "SPIN"}`, none, "dict [0 1] 3 [01]"},
	{"mirrored keys", "{(0, 1): 1, (1, 0): 1}", spin, "dict [0 1] -2 [01 10] summed-duplicates"},
	{"a number and its string", "{(0, '0'): 1}", spin, `dict [0 "0"] -1 [01 10] doubtful-names`},
}

var headerSamples = []sample{
	{"edges counted twice", "p edge 3 4\ne 2 1\ne 3 2\n", none, "clique [1 2 3] 2 [011 110] doubtful-header"},
	{"the p line twice", "p cnf 2 2\nc\np cnf 2 2\n1 2 0\n-1 0\n", none, "cnf [1 2] 0 [01]"},
	{"an offset for COO", "# ObjectiveOffset 3\n0 0 1\n", spin, "coo [0] -1 [0] ignored-data"},
	{"a scale for a cut", "# scale = 2\n2 1\n1 2 1\n", cut, "maxcut [1 2] 1 [01 10] ignored-data"},
	{"a goal", "u,v,w\n# sense: maximize\na,a,1\n", spin, `csv ["a"] -1 [0] ignored-directive`},
	{"a goal that is met", "# maximize\n0 0 1\n", modelfile.Options{Vartype: model.Spin, Maximize: true}, "coo [0] 1 [1]"},
	{"constraints in JSON", bqpjson(`"metadata"`, `"constraints"`), none, "bqpjson [2 9 5000000000] -0.15 [111] ignored-directive"},
	{"Infinity in info", bqm("[1]", `[NaN, -Infinity, "\" NaN"]`), none, `bqm [[0,"a"] "0" 0] -2.5 [100]`},
}

func TestDirectivesOfCountersAreNamed(t *testing.T) {
	t.Parallel()
	for comment, want := range map[string]string{
		"c p weight 1 0.3 0": "weights of literals are not applied", "c MUST MULTIPLY BY 2**3": "without the factor", "c max 1 0": "Max#SAT",
	} {
		problems, err := modelfile.Read("file", strings.NewReader("p cnf 1 1\n"+comment+"\nc independent of 1\n1 0\n"), none)
		require.NoError(t, err)
		require.Len(t, problems[0].Warnings, 1, comment)
		assert.Contains(t, problems[0].Warnings[0].Text, `line 2 ("`+comment+`") was`)
		assert.Contains(t, problems[0].Warnings[0].Text, want)
	}
}

var layoutRefusals = []refusal{
	{"1 2 3 4\n1 2 3 4\n1 2 3 4\n", binary, 3, "truncated"},
	{"1 2 3 4\n1 2 3 4\n1 2 3\n1 2 3 4\n", binary, 3, "has 3 numbers"},
	{strings.Repeat("1 2 3 4\n", 5), binary, 5, "must be square"},
	{"1 2 3 4\n1 2 nan 4\n1 2 3 4\n1 2 3 4\n", binary, 2, "entry 3 of the row"},
	{",a,b\nb,1,2\na,3,4\n", binary, 2, "same labels in the same order"},
	{",a,b,c,d\na,1,n/a,3,4\nb,1,2,3,4\nc,1,2,3,4\nd,1,2,3,4\n", binary, 2, "entry 2 of the row"},
	{",A,B,C,D\na,1,2,3,4\nb,1,2,3,4\nc,1,2,3,4\nd,1,2,3,4\n", binary, 2, "same labels"},
	{"My model\n{(0, 1): 1}", binary, 0, "text before the dict"},
	{",a,a\na,1,2\na,3,4\n", binary, 1, "given twice"},
	{"-1 2\n0 1\n", none, 0, "--vartype spin or --vartype binary"},
	{"0 1 0 0\n2 0 0 0\n0 0 0 1\n0 0 1 0\n", cut, 0, "neither symmetric nor triangular"},
	{"[[1 2 ... 4]\n [1 2 ... 4]]", binary, 1, "left out entries"},
	{"[[1, 2],\n[3]]", binary, 2, "the first has 2"},
	{"[[1, 2], [3, 4]", binary, 1, "truncated"},
	{mtx("coordinate complex general", "1 1 0\n"), binary, 1, "only real matrices"},
	{mtx("coordinate pattern general", "1 1 0\n"), binary, 1, "--format clique"},
	{mtx("coordinate real general", "2 3 0\n"), binary, 3, "must be square"},
	{mtx("array real general", "2 2\n1\n2\n3\n"), binary, 6, "truncated"},
	{mtx("coordinate real symmetric", "2 2 2\n2 1 1\n1 2 1\n"), binary, 5, "mirrors line 4"},
	{mtx("coordinate real general", "1 1 0\n"), as(modelfile.COO), 0, "contradicts --format coo"},
	{"# ObjectiveOffset many\n1 0\n", none, 1, "not a number"},
	{"8 1\n0 4 1\n", spin, 1, "--format qubist or --format maxcut"},
	{"8 1\n0 4 1\n", as(modelfile.BiqMac), 2, "--format qubist"},
	{"4 3\n1 2\n2 3\n3 4\n", cut, 1, "the numbers of nodes and edges"},
	{"0 1\n0 2\n1 2\n", spin, 1, "--format maxcut, --format clique or --independent"},
	{"0 1\n0 2\n1\n", cut, 3, "expected two nodes"},
	{"0 1 {'weight': 2}\n0 2 {'weight': x}\n", cut, 2, "not a number"},

	{"{(0, 1): __import__('os').getpid()}", spin, 1, "nothing in a file is evaluated"},
	{"{(0, 1): 1 + 2}", spin, 1, "expected a comma"},
	{"{(a, b): 1}", spin, 1, "needs quotes"},
	{"{(0, 1): nan}", spin, 1, "not a finite number"},
	{"{(0, 1): 1,\n(0, 1): 2}", spin, 2, "given twice"},
	{"{(0, 1): 1, (1, 2): 1", spin, 1, "truncated"},
	{"({(0, 1): 1}, {((0, 1), 2): 1})", spin, 1, "ambiguous"},
	{"{('offset', 'b'): 1, 'offset': 2}", spin, 0, "the constant or a variable"},
	{"{" + strings.Repeat("(", 99), spin, 1, "nest deeper"},
	{`{"colour": 3}`, spin, 0, "--format dict"},

	{"p cnf 1 1\nw 1 0.5\n1 0\n", none, 2, "weights of literals"},
	{"p cnf 1 1\ne 1 0\n1 0\n", none, 2, "QDIMACS"},
	{"p cnf 1 1\np cnf 2 1\n1 0\n", none, 2, "second p line"},
	{"<?xml version='1.0'?>\n<graphml>", cut, 0, "GraphML"},
	{"3\n\n0 1 2\n1 0 1\n2 1 0\n\n0 5 2\n5 0 3\n2 3 0\n", none, 0, "QAPLIB"},
	{"NAME : five\nTYPE : TSP\nDIMENSION : 5\n", none, 0, "TSPLIB"},
	{"graph [\n node [\n", cut, 0, "GML"},
	{"\x80\x04\x95", none, 0, "pickle"},
	{"PK\x03\x04 xl/workbook.xml", none, 0, "Excel workbook"},
	{"PK\x03\x04 arr_0.npy", none, 0, ".npz"},
	{bqm("BinaryQuadraticModel", "BinaryPolynomial"), none, 1, "dimod BinaryPolynomial"},
}
