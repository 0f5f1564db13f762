package modelfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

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
	r := matrixReader{text: newText(in, options), Table: scan.NewLooseTable(in), terms: newMatrixTerms(options)}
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
		r.terms.upper.renumber(places)
		r.terms.lower.renumber(places)
	}
	source := fmt.Sprintf("A %d × %[1]d matrix separated by %s", r.rows, r.SeparatorName())
	return r.terms.build(r.findings(source, r.names.doubtWarning()...), labels, r.vartype)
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

// matrixTerms turns the entries of a square matrix into xᵀQx, or into the graph whose adjacency
// matrix it is if the options ask about one.
type matrixTerms struct {
	options Options
	upper   pairs
	lower   pairs // of a cut only: the edges below the diagonal, which may mirror those above
	loops   int
}

func newMatrixTerms(options Options) matrixTerms {
	return matrixTerms{options: options, upper: pairs{kind: options.graphKind()}, lower: pairs{kind: model.MaxCut}}
}

func (m *matrixTerms) add(i, j int, entry model.Decimal) error {
	switch kind := m.upper.kind; {
	case entry.Sign() == 0:
		return nil
	case i == j && kind != model.Quadratic:
		m.loops++
		return nil
	case i > j && kind == model.MaxCut:
		return m.lower.add(i, j, entry)
	}
	return m.upper.add(i, j, entry)
}

// addMirrored adds an entry that also stands for its mirror image.
func (m *matrixTerms) addMirrored(i, j int, entry model.Decimal) error {
	if m.upper.kind == model.Quadratic && i != j {
		entry = entry.Double()
	}
	return m.add(min(i, j), max(i, j), entry)
}

// build makes the model and describes it. The vartype is the one that the file states, if any.
func (m *matrixTerms) build(found findings, labels []model.Label, vartype model.Vartype) (Problem, error) {
	if found.repeatsAreUsual = true; m.loops > 0 {
		found.warnings = append(found.warnings, scan.Warn(scan.IgnoredData, "the diagonal has %s, which a graph's question leaves out", scan.Plural(m.loops, "loop"))...)
	}
	found.source += map[model.Kind]string{
		model.Quadratic: ": every entry counts once, so a symmetric matrix counts each pair twice, and the diagonal holds the linear terms",
		model.MaxCut:    ": an entry is the weight of an edge, and i j is the same edge as j i",
		model.Clique:    ": an entry of 1 is an edge, and ",
	}[m.upper.kind]
	upper, err := m.upper.build(found, m.options, labels, vartype)
	if err != nil || m.upper.kind != model.MaxCut {
		return upper, err
	}
	lower, err := m.lower.build(found, m.options, labels, vartype)
	switch above, below := upper.Model, lower.Model; {
	case err != nil || len(above.Pairs) == 0:
		return lower, err
	case len(below.Pairs) == 0, above.Exponent == below.Exponent && slices.Equal(above.Pairs, below.Pairs) &&
		slices.EqualFunc(above.Couplings, below.Couplings, slices.Equal):
		return upper, nil
	}
	return Problem{}, errors.New("the matrix is neither symmetric nor triangular, so it is no undirected graph; keep one triangle")
}

func notSquare(rows, columns int) error {
	return fmt.Errorf("the matrix has %s and %s, but must be square; if it is no matrix, save its terms as lines of \"i j weight\"",
		scan.Plural(rows, "row"), scan.Plural(columns, "column"))
}
