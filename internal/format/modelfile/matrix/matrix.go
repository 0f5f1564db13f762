// Package matrix reads square matrices: tables in text, Python's nested lists, NumPy's .npy and Matrix Market.
package matrix

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"fairenum/internal/format/modelfile/graph"
	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/table"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var nestedLists = regexp.MustCompile(reader.AfterComments + `(\w+\s*=\s*)?([\w.]+\(\s*)?\[\s*\[`)

// HasSignature reports whether a file is a NumPy array or nested lists.
func HasSignature(in *scan.Input) bool {
	return in.StartsWith(scan.NumPyMagic) || nestedLists.Match(in.Head)
}

// matrixReader reads a table of entries, with or without labels.
type matrixReader struct {
	*reader.TextFile
	*scan.Table
	layout matrixLayout
	terms  matrixTerms
	names  names.Set
	rows   int
}

// Read reads a dense matrix.
func Read(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	switch {
	case in.StartsWith(scan.NumPyMagic):
		return readNumPy(in, options)
	case nestedLists.Match(in.Head):
		return readNestedLists(in, options)
	}
	r := matrixReader{TextFile: reader.NewTextFile(in, options), Table: scan.NewLooseTable(in), terms: newMatrixTerms(options)}
	if r.layout = matrixLayoutOf(table.OpeningOf(in, scan.NewLooseTable(in))); r.layout.size == 0 {
		return reader.Parsed{}, errors.New("it holds no rows of numbers")
	}
	if err := r.Each(r.readLine); err != nil {
		return reader.Parsed{}, err
	}
	if err := cmp.Or(r.CheckClosed(), r.Numbers.Doubt); err != nil {
		return reader.Parsed{}, err
	}
	if r.rows < r.layout.size {
		return reader.Parsed{}, scan.ErrorAt(r.Number, "the file looks truncated: %w", notSquare(r.rows, r.layout.size))
	}
	labels, places := r.names.Order()
	if len(labels) == 0 {
		labels = model.IndexLabels(0, r.rows)
	} else {
		r.terms.upper.Renumber(places)
		r.terms.lower.Renumber(places)
	}
	source := fmt.Sprintf("A %d × %[1]d matrix separated by %s", r.rows, r.SeparatorName())
	return r.terms.build(r.Findings(source, r.names.DoubtWarning()...), labels, r.Vartype)
}

func (r *matrixReader) readLine() error {
	if err := r.Split(r.Lines); err != nil || r.Open != nil {
		return err
	}
	switch l := r.layout; {
	case len(r.Cells) == 0 || table.IsRemark(r.Cells):
		return r.NoteComment()
	case r.Number >= l.rows[0].Line:
		return r.readRow()
	case l.header != nil && r.Number == l.header.Line:
		return r.readHeader()
	case l.sizes != nil && r.Number == l.sizes.Line:
		return nil
	case scan.IsNumber(r.Cells[0]):
		return fmt.Errorf("expected a row of %d entries, or that size, but found %s", l.size, scan.Quote(r.Text))
	}
	return r.SkipTitle()
}

func (r *matrixReader) readHeader() error {
	for k, title := range r.layout.header.Cells {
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
	labelled := k < len(r.names.Names)
	switch number, err := r.names.Add(name); {
	case err != nil || number == k:
		return err
	case labelled:
		return fmt.Errorf("the row is labelled %s, but its column %s; rows and columns need the same labels in the same order",
			scan.Quote(name), scan.Quote(r.names.Names[k]))
	}
	return fmt.Errorf("the label %s is given twice", scan.Quote(name))
}

func (r *matrixReader) readRow() error {
	entries, size := r.layout.entries(table.Row{Cells: r.Cells}), r.layout.size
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
		entry, err := r.Decimal(cell)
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
	options reader.Options
	upper   graph.Pairs
	lower   graph.Pairs // of a cut only: the edges below the diagonal, which may mirror those above
	loops   int
}

func newMatrixTerms(options reader.Options) matrixTerms {
	return matrixTerms{options: options, upper: graph.Pairs{Kind: options.GraphKind()}, lower: graph.Pairs{Kind: model.MaxCut}}
}

func (m *matrixTerms) add(i, j int, entry model.Decimal) error {
	switch kind := m.upper.Kind; {
	case entry.Sign() == 0:
		return nil
	case i == j && kind != model.Quadratic:
		m.loops++
		return nil
	case i > j && kind == model.MaxCut:
		return m.lower.Add(i, j, entry)
	}
	return m.upper.Add(i, j, entry)
}

// addMirrored adds an entry that also stands for its mirror image.
func (m *matrixTerms) addMirrored(i, j int, entry model.Decimal) error {
	if m.upper.Kind == model.Quadratic && i != j {
		entry = entry.Double()
	}
	return m.add(min(i, j), max(i, j), entry)
}

// build makes the model and describes it. The vartype is the one that the file states, if any.
func (m *matrixTerms) build(found reader.Findings, labels []model.Label, vartype model.Vartype) (reader.Parsed, error) {
	if found.RepeatsAreUsual = true; m.loops > 0 {
		found.Warnings = append(found.Warnings, scan.Warn(scan.IgnoredData, "the diagonal has %s, which a graph's question leaves out", scan.Plural(m.loops, "loop"))...)
	}
	found.Source += map[model.Kind]string{
		model.Quadratic: ": every entry counts once, so a symmetric matrix counts each pair twice, and the diagonal holds the linear terms",
		model.MaxCut:    ": an entry is the weight of an edge, and i j is the same edge as j i",
		model.Clique:    ": an entry of 1 is an edge, and ",
	}[m.upper.Kind]
	upper, err := m.upper.Build(found, m.options, labels, vartype)
	if err != nil || m.upper.Kind != model.MaxCut {
		return upper, err
	}
	lower, err := m.lower.Build(found, m.options, labels, vartype)
	switch above, below := upper.Model, lower.Model; {
	case err != nil || len(above.Pairs) == 0:
		return lower, err
	case len(below.Pairs) == 0, above.Exponent == below.Exponent && slices.Equal(above.Pairs, below.Pairs) &&
		slices.EqualFunc(above.Couplings, below.Couplings, slices.Equal):
		return upper, nil
	}
	return reader.Parsed{}, errors.New("the matrix is neither symmetric nor triangular, so it is no undirected graph; keep one triangle")
}

func notSquare(rows, columns int) error {
	return fmt.Errorf("the matrix has %s and %s, but must be square; if it is no matrix, save its terms as lines of \"i j weight\"",
		scan.Plural(rows, "row"), scan.Plural(columns, "column"))
}
