package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

const mtxBanner = "%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric"

var (
	mtxSignature = regexp.MustCompile(`(?im)\A(.*[\r\n]+){0,5}?[ \t"]*%+[ \t]*MatrixMarket\b`)
	mtxWords     = regexp.MustCompile(`(?i)^MatrixMarket\W+matrix\W+(coordinate|array)\W+(real|double|integer|unsigned-integer|pattern)\W+(general|symmetric)$`)
)

func hasMTXSignature(in *scan.Input) bool {
	return mtxSignature.Match(in.Head[:min(len(in.Head), 2000)])
}

type mtxReader struct {
	*text
	terms   matrixTerms
	entries entries

	bannerLine, sizeLine      int
	dense, pattern, symmetric bool
	size, declared, found     int
	row, column               int // of the next entry of a dense matrix
}

func readMTX(in *scan.Input, options Options) (Problem, error) {
	r := mtxReader{text: newText(in, options), terms: newMatrixTerms(options)}
	if err := r.scan(r.readLine, r.readBanner); err != nil {
		return Problem{}, err
	}
	if r.sizeLine == 0 {
		return Problem{}, errors.New("the file looks truncated: it has no line with the size of the matrix")
	}
	if err := r.checkCount("entries", r.found, r.declared, r.sizeLine); err != nil {
		return Problem{}, err
	}
	found := r.findings(fmt.Sprintf("A %d × %[1]d Matrix Market matrix, with indices from 1", r.size))
	if r.symmetric && options.graphKind() == model.Quadratic {
		found = found.times(2)
	}
	problem, err := r.terms.build(found, model.IndexLabels(1, r.size), r.vartype)
	if err != nil || r.terms.upper.terms.Duplicates == 0 || !r.symmetric {
		return problem, err
	}
	return problem, r.entries.checkOneTriangle()
}

func (r *mtxReader) readBanner() (bool, error) {
	words := commentText(r.Text)
	if r.bannerLine != 0 || !strings.HasPrefix(strings.ToLower(string(words)), "matrixmarket") {
		return false, nil
	}
	match := mtxWords.FindSubmatch(words)
	if match == nil || scan.Is(match[1], "array") && scan.Is(match[2], "pattern") {
		return true, fmt.Errorf("only real matrices that are general or symmetric make a model: %w", r.unexpected(mtxBanner))
	}
	r.bannerLine, r.dense, r.pattern, r.symmetric = r.Number, scan.Is(match[1], "array"), scan.Is(match[2], "pattern"), scan.Is(match[3], "symmetric")
	if r.pattern && r.options.graphKind() == model.Quadratic {
		return true, errNoWeights
	}
	return true, nil
}

func (r *mtxReader) readLine() error {
	switch {
	case r.bannerLine == 0:
		return r.unexpected(mtxBanner)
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
		r.entries.add(i, j, r.Number)
	}
	return r.terms.addMirrored(i, j, entry)
}

func (r *mtxReader) readSize() error {
	layout := "rows columns entries"
	if r.dense {
		layout = "rows columns"
	}
	if len(r.fields) != len(strings.Fields(layout)) {
		return r.unexpected(layout)
	}
	r.sizeLine = r.Number
	var columns int
	switch err := cmp.Or(r.count(&r.size, 0, "rows", model.MaxVariables), r.count(&columns, 1, "columns", model.MaxVariables)); {
	case err != nil:
		return err
	case columns != r.size:
		return notSquare(r.size, columns)
	case r.dense && r.symmetric:
		r.declared = r.size * (r.size + 1) / 2
	case r.dense:
		r.declared = r.size * r.size
	default:
		return r.count(&r.declared, 2, "entries", model.MaxTerms)
	}
	return nil
}

func (r *mtxReader) readEntry() (i, j int, entry model.Decimal, err error) {
	switch {
	case r.dense && len(r.fields) != 1:
		return 0, 0, entry, r.unexpected("entry")
	case r.dense:
		i, j = r.row, r.column
		r.advance()
		entry, err = r.decimal(r.fields[0])
		return i, j, entry, err
	case r.pattern && len(r.fields) != 2:
		return 0, 0, entry, r.unexpected("i j")
	case r.pattern:
		r.fields = append(r.fields, []byte("1"))
	}
	row, column, entry, err := r.term(1, int64(r.size))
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
