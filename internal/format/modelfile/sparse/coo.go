// Package sparse reads the formats whose lines are "i j weight".
package sparse

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/table"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// cooReader reads dimod's lines of "i j bias". The indices are labels: a gap makes no variable.
type cooReader struct {
	*reader.TextFile
	terms   model.Builder
	indices names.Indices
	header  int // the line of column numbers, if there is one
}

// ReadCOO reads dimod's list of terms.
func ReadCOO(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := cooReader{TextFile: reader.NewTextFile(in, options)}
	r.header, r.Warnings = table.OpeningOf(in, scan.NewLooseTable(in)).NumberedHeader(options)
	if err := r.EachLine(r.readLine, r.readComment); err != nil {
		return reader.Parsed{}, err
	}
	if r.indices.Count == 0 {
		return reader.Parsed{}, errors.New(`it holds no terms; expected lines of "i j weight"`)
	}
	vartype, err := options.ChooseVartype(r.Vartype)
	if err != nil {
		return reader.Parsed{}, err
	}
	labels, places := r.indices.Order()
	r.terms.Renumber(places)
	source := fmt.Sprintf("COO text: each line counts once, i i is a linear term, and the variables are the indices that appear (%s to %s)",
		labels[0], labels[len(labels)-1])
	return r.Findings(source).Build(&r.terms, options.QuadraticShape(vartype, labels))
}

func (r *cooReader) readLine() error {
	if r.Number == r.header {
		return nil
	}
	if len(r.Fields) > 1 && scan.Is(r.Fields[0], "p") && scan.Is(r.Fields[1], "qubo") {
		r.Skipped.Add(r.Lines) // dimod reads qbsolv files this way
		return nil
	}
	first, second, bias, err := r.Term(0, math.MaxInt64)
	if errors.Is(err, model.ErrNotANumber) && scan.IsNumber(r.Fields[2]) {
		return fmt.Errorf("%w; start a remark with #, and list named variables as CSV with the header source,target,weight", err)
	} else if err != nil {
		return err
	}
	return r.add(first, second, bias)
}

func (r *cooReader) add(first, second int64, bias model.Decimal) error {
	i, badFirst := r.indices.Add(first)
	j, err := r.indices.Add(second)
	return cmp.Or(badFirst, err, r.terms.AddTerm(i, j, bias))
}

// readComment warns of "c 1 0.5", which may be meant as a term of a variable named c.
func (r *cooReader) readComment() (bool, error) {
	if len(r.Fields) == 3 && scan.Is(r.Fields[0], "c") && scan.IsNumber(r.Fields[2]) {
		r.Skipped.Add(r.Lines)
	}
	return false, nil
}

// ReadQubist reads D-Wave's text for Ising models. Its header counts the sites of a chip, of which a model uses some.
func ReadQubist(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := cooReader{TextFile: reader.NewTextFile(in, options)}
	layout := triples{fromZero: true}
	add := func(i, j int, weight model.Decimal) error { return r.add(int64(i), int64(j), weight) }
	if err := layout.read(r.TextFile, model.Spin, add); err != nil {
		return reader.Parsed{}, err
	}
	labels, places := r.indices.Order()
	r.terms.Renumber(places)
	source := "A Qubist Ising model: each line counts once, i i is a field, and the variables are the sites that appear"
	return r.Findings(source).Build(&r.terms, options.QuadraticShape(model.Spin, labels))
}
