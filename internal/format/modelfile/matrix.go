package modelfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Matrix is a dense square matrix: a table in text, Python's nested lists, or NumPy's .npy.
const Matrix Format = "matrix"

var nestedLists = regexp.MustCompile(afterComments + `(\w+\s*=\s*)?([\w.]+\(\s*)?\[\s*\[`)

func hasMatrixSignature(in *scan.Input) bool {
	return in.StartsWith(scan.NumPyMagic) || nestedLists.Match(in.Head)
}

// matrixReader reads a table of entries, with or without labels.
type matrixReader struct {
	*text
	*scan.Table
	layout matrixLayout
	terms  matrixTerms
	names  nameSet
	rows   int
}

func readMatrix(in *scan.Input, options Options) (Problem, error) {
	switch {
	case in.StartsWith(scan.NumPyMagic):
		return readNumPy(in, options)
	case nestedLists.Match(in.Head):
		return readNestedLists(in, options)
	}
	r := matrixReader{text: newText(in, options), Table: scan.NewLooseTable(in), terms: matrixTerms{options: options}}
	if r.layout = matrixLayoutOf(openingOf(in, scan.NewLooseTable(in))); r.layout.size == 0 {
		return Problem{}, errors.New("it holds no rows of numbers")
	}
	if err := r.Each(r.readLine); err != nil {
		return Problem{}, err
	}
	if err := cmp.Or(r.CheckClosed(), r.numbers.Doubt); err != nil {
		return Problem{}, err
	}
	if r.rows < r.layout.size {
		return Problem{}, scan.ErrorAt(r.Number, "the file looks truncated: %w", notSquare(r.rows, r.layout.size))
	}
	labels, places := r.names.order()
	if len(labels) == 0 {
		labels = model.IndexLabels(0, r.rows)
	} else {
		r.terms.renumber(places)
	}
	source := fmt.Sprintf("A %d × %[1]d matrix separated by %s", r.rows, r.SeparatorName())
	return r.terms.build(r.findings(Matrix, source, r.names.doubtWarning()...), labels, r.vartype)
}

func (r *matrixReader) readLine() error {
	if err := r.Split(r.Lines); err != nil || r.Open != nil {
		return err
	}
	switch l := r.layout; {
	case len(r.Cells) == 0 || isTableRemark(r.Cells):
		return r.noteComment()
	case r.Number >= l.rows[0].line:
		return r.readRow()
	case l.header != nil && r.Number == l.header.line:
		return r.readHeader()
	case l.sizes != nil && r.Number == l.sizes.line:
		return nil
	case scan.IsNumber(r.Cells[0]):
		return fmt.Errorf("expected a row of %d entries, or that size, but found %s", l.size, scan.Quote(r.Text))
	}
	return r.skipTitle()
}

func (r *matrixReader) readHeader() error {
	for k, title := range r.layout.header.cells {
		if err := r.label(k, title); err != nil {
			return err
		}
	}
	return nil
}

// label gives row and column k a name, or checks the one that they have.
func (r *matrixReader) label(k int, name []byte) error {
	if len(name) == 0 {
		return errors.New("a label is missing")
	}
	labelled := k < len(r.names.names)
	switch number, err := r.names.add(name); {
	case err != nil || number == k:
		return err
	case labelled:
		return fmt.Errorf("the row is labelled %s, but its column %s; rows and columns need the same labels in the same order",
			scan.Quote(name), scan.Quote(r.names.names[k]))
	}
	return fmt.Errorf("the label %s is given twice", scan.Quote(name))
}

func (r *matrixReader) readRow() error {
	entries, size := r.layout.entries(tableRow{cells: r.Cells}), r.layout.size
	switch {
	case bytes.Contains(r.Text, []byte("...")):
		return errAbridged
	case len(entries) != size:
		return fmt.Errorf("the row has %s, but the matrix has %d columns; write every zero, and start a remark with #", scan.Plural(len(entries), "number"), size)
	case r.rows == size:
		return notSquare(size+1, size)
	case r.layout.rowLabels:
		if err := r.label(r.rows, r.Cells[0]); err != nil {
			return err
		}
	}
	for j, cell := range entries {
		entry, err := r.decimal(cell)
		if err == nil {
			err = r.terms.add(r.rows, j, entry)
		}
		if err != nil {
			return fmt.Errorf("entry %d of the row: %w", j+1, err)
		}
	}
	r.rows++
	return nil
}
