package modelfile

import (
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// BiqMac is Biq Mac's sparse matrix.
const BiqMac Format = "biqmac"

const matrixRules = "indices count from 1, and a line off the diagonal counts twice, for i j and for j i"

// triangleReader reads one triangle of a symmetric matrix Q, whose objective is xᵀQx.
type triangleReader struct {
	*text
	triples
	terms   model.Builder
	entries entries

	offsetLine int
}

func readBiqMac(in *scan.Input, options Options) (Problem, error) {
	return readTriangle(in, options, BiqMac, "A Biq Mac matrix: "+matrixRules)
}

func readTriangle(in *scan.Input, options Options, format Format, source string) (Problem, error) {
	r := triangleReader{text: newText(in, options)}
	r.fixedGoal = format == QS // which negates what it maximises
	if err := r.scan(r.readLine, r.readOffset); err != nil {
		return Problem{}, err
	}
	return r.build(format, source, options.Maximize)
}

func (r *triangleReader) readLine() error { return r.triples.readLine(r.text, r.add) }

func (r *triangleReader) add(i, j int, weight model.Decimal) error {
	if i != j {
		weight = weight.Double()
	}
	r.entries.add(i, j, r.Number)
	return r.terms.AddTerm(i, j, weight)
}

func (r *triangleReader) build(format Format, source string, maximize bool) (Problem, error) {
	if err := r.checkWhole(r.text, model.Binary); err != nil {
		return Problem{}, err
	}
	shape := model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Maximize: maximize, Labels: model.IndexLabels(1, r.variables)}
	problem, err := r.findings(format, source).times(2).build(&r.terms, shape)
	if err != nil || r.terms.Duplicates == 0 {
		return problem, err
	}
	return problem, r.entries.checkOneTriangle()
}
