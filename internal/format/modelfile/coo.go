package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// cooReader reads dimod's lines of "i j bias". The indices are labels: a gap makes no variable.
type cooReader struct {
	*text
	terms   model.Builder
	indices indexSet
	header  int // the line of column numbers, if there is one
}

func readCOO(in *scan.Input, options Options) (Problem, error) {
	r := cooReader{text: newText(in, options)}
	r.header, r.warnings = openingOf(in, scan.NewLooseTable(in)).numberedHeader(options)
	if err := r.scan(r.readLine, r.readComment); err != nil {
		return Problem{}, err
	}
	if r.indices.count == 0 {
		return Problem{}, errors.New(`it holds no terms; expected lines of "i j weight"`)
	}
	vartype, err := options.chooseVartype(r.vartype)
	if err != nil {
		return Problem{}, err
	}
	labels, places := r.indices.order()
	r.terms.Renumber(places)
	source := fmt.Sprintf("COO text: each line counts once, i i is a linear term, and the variables are the indices that appear (%s to %s)",
		labels[0], labels[len(labels)-1])
	return r.findings(source).build(&r.terms, options.quadraticShape(vartype, labels))
}

func (r *cooReader) readLine() error {
	if r.Number == r.header {
		return nil
	}
	if len(r.fields) > 1 && scan.Is(r.fields[0], "p") && scan.Is(r.fields[1], "qubo") {
		r.skipped.Add(r.Lines) // dimod reads qbsolv files this way
		return nil
	}
	first, second, bias, err := r.term(0, math.MaxInt64)
	if errors.Is(err, model.ErrNotANumber) && scan.IsNumber(r.fields[2]) {
		return fmt.Errorf("%w; start a remark with #, and list named variables as CSV with the header source,target,weight", err)
	} else if err != nil {
		return err
	}
	return r.add(first, second, bias)
}

func (r *cooReader) add(first, second int64, bias model.Decimal) error {
	i, badFirst := r.indices.add(first)
	j, err := r.indices.add(second)
	return cmp.Or(badFirst, err, r.terms.AddTerm(i, j, bias))
}

// readComment warns of "c 1 0.5", which may be meant as a term of a variable named c.
func (r *cooReader) readComment() (bool, error) {
	if len(r.fields) == 3 && scan.Is(r.fields[0], "c") && scan.IsNumber(r.fields[2]) {
		r.skipped.Add(r.Lines)
	}
	return false, nil
}

func readQubist(in *scan.Input, options Options) (Problem, error) {
	r := cooReader{text: newText(in, options)}
	layout := triples{fromZero: true}
	add := func(i, j int, weight model.Decimal) error { return r.add(int64(i), int64(j), weight) }
	if err := layout.read(r.text, model.Spin, add); err != nil {
		return Problem{}, err
	}
	labels, places := r.indices.order()
	r.terms.Renumber(places)
	source := "A Qubist Ising model: each line counts once, i i is a field, and the variables are the sites that appear"
	return r.findings(source).build(&r.terms, options.quadraticShape(model.Spin, labels))
}
