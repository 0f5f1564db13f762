package modelfile

import (
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// BiqMac is Biq Mac's sparse matrix.
const BiqMac Format = "biqmac"

const matrixRules = "indices count from 1, and a line off the diagonal counts twice, for i j and for j i"

// matrixReader reads one triangle of a symmetric matrix Q, whose objective is xᵀQx.
type matrixReader struct {
	*text
	triples
	terms   model.Builder
	entries entries
}

func readBiqMac(in *scan.Input, options Options) (Problem, error) {
	r := matrixReader{text: newText(in, options)}
	if err := r.scan(r.readLine, nil); err != nil {
		return Problem{}, err
	}
	return r.build(BiqMac, "A Biq Mac matrix: "+matrixRules, options.Maximize)
}

func (r *matrixReader) readLine() error { return r.triples.readLine(r.text, r.add) }

func (r *matrixReader) add(i, j int, weight model.Decimal) error {
	if i != j {
		weight = weight.Double()
	}
	r.entries.add(i, j, r.Number)
	return r.terms.AddTerm(i, j, weight)
}

func (r *matrixReader) build(format Format, source string, maximize bool) (Problem, error) {
	if err := r.checkWhole(r.text, model.Binary); err != nil {
		return Problem{}, err
	}
	shape := model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Maximize: maximize, Labels: model.IndexLabels(1, r.variables)}
	problem, err := build(format, source, &r.terms, shape, r.allWarnings())
	if err != nil || r.terms.Duplicates == 0 {
		return problem, err
	}
	if first, second, found := r.entries.repeat(true); found {
		return Problem{}, scan.ErrorAt(int(second.line), "the term %d %d mirrors line %d, but in this format one line already stands for both; "+
			"keep one triangle of the matrix", second.i+1, second.j+1, first.line)
	}
	return problem, nil
}
