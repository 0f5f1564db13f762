package matrix

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"fairenum/internal/format/modelfile/graph"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

const mtxBanner = "%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric"

var (
	mtxSignature = regexp.MustCompile(`(?im)\A(.*[\r\n]+){0,5}?[ \t"]*%+[ \t]*MatrixMarket\b`)
	mtxWords     = regexp.MustCompile(`(?i)^MatrixMarket\W+matrix\W+(coordinate|array)\W+(real|double|integer|unsigned-integer|pattern)\W+(general|symmetric)$`)
)

// HasMTXSignature reports whether a file has the banner of Matrix Market.
func HasMTXSignature(in *scan.Input) bool {
	return mtxSignature.Match(in.Head[:min(len(in.Head), 2000)])
}

type mtxReader struct {
	*reader.TextFile
	terms   matrixTerms
	entries reader.TermLines

	bannerLine, sizeLine      int
	dense, pattern, symmetric bool
	size, declared, found     int
	row, column               int // of the next entry of a dense matrix
}

// ReadMTX reads the .mtx of SciPy, MATLAB and collections of graphs.
func ReadMTX(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := mtxReader{TextFile: reader.NewTextFile(in, options), terms: newMatrixTerms(options)}
	if err := r.EachLine(r.readLine, r.readBanner); err != nil {
		return reader.Parsed{}, err
	}
	if r.sizeLine == 0 {
		return reader.Parsed{}, errors.New("the file looks truncated: it has no line with the size of the matrix")
	}
	if err := r.CheckCount("entries", r.found, r.declared, r.sizeLine); err != nil {
		return reader.Parsed{}, err
	}
	found := r.Findings(fmt.Sprintf("A %d × %[1]d Matrix Market matrix, with indices from 1", r.size))
	if r.symmetric && options.GraphKind() == model.Quadratic {
		found = found.Times(2)
	}
	parsed, err := r.terms.build(found, model.IndexLabels(1, r.size), r.Vartype)
	if err != nil || r.terms.upper.Terms.Duplicates == 0 || !r.symmetric {
		return parsed, err
	}
	return parsed, r.entries.CheckOneTriangle()
}

func (r *mtxReader) readBanner() (bool, error) {
	words := reader.CommentText(r.Text)
	if r.bannerLine != 0 || !strings.HasPrefix(strings.ToLower(string(words)), "matrixmarket") {
		return false, nil
	}
	match := mtxWords.FindSubmatch(words)
	if match == nil || scan.Is(match[1], "array") && scan.Is(match[2], "pattern") {
		return true, fmt.Errorf("only real matrices that are general or symmetric make a model: %w", r.Unexpected(mtxBanner))
	}
	r.bannerLine, r.dense, r.pattern, r.symmetric = r.Number, scan.Is(match[1], "array"), scan.Is(match[2], "pattern"), scan.Is(match[3], "symmetric")
	if r.pattern && r.Options.GraphKind() == model.Quadratic {
		return true, graph.ErrNoWeights
	}
	return true, nil
}

func (r *mtxReader) readLine() error {
	switch {
	case r.bannerLine == 0:
		return r.Unexpected(mtxBanner)
	case r.sizeLine == 0:
		return r.readSize()
	case r.found == r.declared:
		return fmt.Errorf("data follows the %d entries that line %d declares", r.declared, r.sizeLine)
	}
	r.found++
	i, j, entry, err := r.readEntry()
	switch {
	case err != nil:
		return err
	case !r.symmetric:
		return r.terms.add(i, j, entry)
	case !r.dense:
		r.entries.Add(i, j, r.Number)
	}
	return r.terms.addMirrored(i, j, entry)
}

func (r *mtxReader) readSize() error {
	layout := "rows columns entries"
	if r.dense {
		layout = "rows columns"
	}
	if len(r.Fields) != len(strings.Fields(layout)) {
		return r.Unexpected(layout)
	}
	r.sizeLine = r.Number
	var columns int
	switch err := cmp.Or(r.Count(&r.size, 0, "rows", model.MaxVariables), r.Count(&columns, 1, "columns", model.MaxVariables)); {
	case err != nil:
		return err
	case columns != r.size:
		return notSquare(r.size, columns)
	case r.dense && r.symmetric:
		r.declared = r.size * (r.size + 1) / 2
	case r.dense:
		r.declared = r.size * r.size
	default:
		return r.Count(&r.declared, 2, "entries", model.MaxTerms)
	}
	return nil
}

func (r *mtxReader) readEntry() (i, j int, entry model.Decimal, err error) {
	switch {
	case r.dense && len(r.Fields) != 1:
		return 0, 0, entry, r.Unexpected("entry")
	case r.dense:
		i, j = r.row, r.column
		r.advance()
		entry, err = r.Decimal(r.Fields[0])
		return i, j, entry, err
	case r.pattern && len(r.Fields) != 2:
		return 0, 0, entry, r.Unexpected("i j")
	case r.pattern:
		r.Fields = append(r.Fields, []byte("1"))
	}
	row, column, entry, err := r.Term(1, int64(r.size))
	return int(row - 1), int(column - 1), entry, err
}

// advance moves down a dense matrix's column, and on to the next. A symmetric one starts each at the diagonal.
func (r *mtxReader) advance() {
	if r.row++; r.row < r.size {
		return
	}
	if r.row, r.column = 0, r.column+1; r.symmetric {
		r.row = r.column
	}
}
