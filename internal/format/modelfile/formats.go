package modelfile

import (
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// The formats of model files. Naming one of the first five can change how another format is read.
const (
	COO    = optionCOO
	CSV    = optionCSV
	Matrix = optionMatrix
	MaxCut = optionMaxCut
	Clique = optionClique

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
	OPB          Format = "opb"
)

// description is all that the rest of the package knows about a format.
type description struct {
	format       Format
	read         func(*scan.Input, Options) ([]Problem, error)
	vartype      model.Vartype          // empty where the file or the options choose
	signature    func(*scan.Input) bool // what proves that a file has the format; the first row wins
	holdsGraphs  bool                   // --format maxcut, --format clique and --independent may read it as a graph
	problemWords []string               // what may follow the p that starts its header
}

// formats has a row for each format, in the order of the help.
var formats = []description{
	{format: COO, read: single(readCOO)},
	{format: QBSolv, read: single(readQBSolv), vartype: model.Binary, problemWords: []string{"qubo"}},
	{format: BQM, read: single(readBQM), signature: isBQM},
	{format: BQPJSON, read: single(readBQPJSON), signature: isBQPJSON},
	{format: MaxCut, read: single(readMaxCut), vartype: model.Spin},
	{format: BiqMac, read: single(readBiqMac), vartype: model.Binary},
	{format: ORLib, read: readORLib, vartype: model.Binary},
	{format: Clique, read: single(readGraph), vartype: model.Binary, problemWords: graphWords},
	{format: CNF, read: single(readCNF), vartype: model.Binary, problemWords: []string{"cnf"}},
	{format: WCNF, read: single(readWCNF), vartype: model.Binary, problemWords: []string{"wcnf"}},
	{format: CSV, read: single(readEdgeList), holdsGraphs: true},
	{format: Matrix, read: single(readMatrix), signature: hasMatrixSignature, holdsGraphs: true},
	{format: MatrixMarket, read: single(readMTX), signature: hasMTXSignature, holdsGraphs: true},
	{format: Dict, read: single(readDict), signature: isDict},
	{format: QS, read: single(readQS), vartype: model.Binary},
	{format: Qubist, read: single(readQubist), vartype: model.Spin},
	{format: LP, read: single(readLP), vartype: model.Binary, signature: isLP},
	{format: OPB, read: single(readOPB), vartype: model.Binary, signature: isOPB},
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

func (f Format) describe() description {
	return find(func(row description) bool { return row.format == f })
}

// single adapts the reader of a format that holds one model.
func single(read func(*scan.Input, Options) (Problem, error)) func(*scan.Input, Options) ([]Problem, error) {
	return func(in *scan.Input, options Options) ([]Problem, error) {
		problem, err := read(in, options)
		return []Problem{problem}, err
	}
}
