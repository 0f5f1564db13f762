package modelfile

import (
	"slices"

	"fairenum/internal/format/modelfile/bqm"
	"fairenum/internal/format/modelfile/cnf"
	"fairenum/internal/format/modelfile/dict"
	"fairenum/internal/format/modelfile/edgelist"
	"fairenum/internal/format/modelfile/graph"
	"fairenum/internal/format/modelfile/lp"
	"fairenum/internal/format/modelfile/matrix"
	"fairenum/internal/format/modelfile/opb"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/sparse"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// The formats of model files. Naming one of the first five can change how another format is read.
const (
	COO    = reader.COO
	CSV    = reader.CSV
	Matrix = reader.Matrix
	MaxCut = reader.MaxCut
	Clique = reader.Clique

	QBSolv       Format = "qbsolv"
	BQM          Format = "bqm"
	BQPJSON      Format = "bqpjson"
	BiqMac       Format = "biqmac"
	ORLib        Format = "orlib"
	CNF          Format = "cnf"
	WCNF         Format = "wcnf"
	MatrixMarket Format = "mtx"
	Dict         Format = "dict"
	QS           Format = "qs"
	Qubist       Format = "qubist"
	LP           Format = "lp"
	MPS          Format = "mps"
	OPB          Format = "opb"
)

// description is all that the rest of the package knows about a format.
type description struct {
	format      Format
	read        func(*scan.Input, Options) ([]Parsed, error)
	vartype     model.Vartype          // empty where the file or the options choose
	signature   func(*scan.Input) bool // what proves that a file has the format; the first row wins
	holdsGraphs bool                   // --format maxcut, --format clique and --independent may read it as a graph
	pLineWords  []string               // what may follow the p that starts its header
}

// formats has a row for each format, in the order of the help.
var formats = []description{
	{format: COO, read: single(sparse.ReadCOO)},
	{format: QBSolv, read: single(sparse.ReadQBSolv), vartype: model.Binary, pLineWords: []string{"qubo"}},
	{format: BQM, read: single(bqm.Read), signature: isBQM},
	{format: BQPJSON, read: single(bqm.ReadBQPJSON), signature: isBQPJSON},
	{format: MaxCut, read: single(sparse.ReadMaxCut), vartype: model.Spin},
	{format: BiqMac, read: single(sparse.ReadBiqMac), vartype: model.Binary},
	{format: ORLib, read: sparse.ReadORLib, vartype: model.Binary},
	{format: Clique, read: single(graph.ReadDIMACS), vartype: model.Binary, pLineWords: graph.PLineWords},
	{format: CNF, read: single(cnf.Read), vartype: model.Binary, pLineWords: []string{"cnf"}},
	{format: WCNF, read: single(cnf.ReadWeighted), vartype: model.Binary, pLineWords: []string{"wcnf"}},
	{format: CSV, read: single(edgelist.Read), holdsGraphs: true},
	{format: Matrix, read: single(matrix.Read), signature: matrix.HasSignature, holdsGraphs: true},
	{format: MatrixMarket, read: single(matrix.ReadMTX), signature: matrix.HasMTXSignature, holdsGraphs: true},
	{format: Dict, read: single(dict.Read), signature: dict.Detect},
	{format: QS, read: single(sparse.ReadQS), vartype: model.Binary},
	{format: Qubist, read: single(sparse.ReadQubist), vartype: model.Spin},
	{format: LP, read: single(lp.Read), vartype: model.Binary, signature: lp.Detect},
	{format: MPS, read: single(lp.ReadMPS), vartype: model.Binary, signature: lp.DetectMPS},
	{format: OPB, read: single(opb.Read), vartype: model.Binary, signature: opb.Detect},
}

// Formats returns every format of model files.
func Formats() []Format {
	names := make([]Format, len(formats))
	for i, row := range formats {
		names[i] = row.format
	}
	return names
}

// find returns the first row that matches, or an empty one.
func find(matches func(description) bool) description {
	if i := slices.IndexFunc(formats, matches); i >= 0 {
		return formats[i]
	}
	return description{}
}

func describe(f Format) description {
	return find(func(row description) bool { return row.format == f })
}

// single adapts the reader of a format that holds one model.
func single(read func(*scan.Input, Options) (Parsed, error)) func(*scan.Input, Options) ([]Parsed, error) {
	return func(in *scan.Input, options Options) ([]Parsed, error) {
		parsed, err := read(in, options)
		return []Parsed{parsed}, err
	}
}
