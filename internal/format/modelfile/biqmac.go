package modelfile

import (
	"fmt"
	"regexp"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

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
	return readTriangle(newText(in, options), "A Biq Mac matrix: "+matrixRules)
}

func readTriangle(t *text, source string) (Problem, error) {
	r := triangleReader{text: t}
	if err := r.scan(r.readLine, r.readOffset); err != nil {
		return Problem{}, err
	}
	return r.build(source, t.options.Maximize)
}

func (r *triangleReader) readLine() error { return r.triples.readLine(r.text, r.add) }

func (r *triangleReader) add(i, j int, weight model.Decimal) error {
	if i != j {
		weight = weight.Double()
	}
	r.entries.add(i, j, r.Number)
	return r.terms.AddTerm(i, j, weight)
}

func (r *triangleReader) build(source string, maximize bool) (Problem, error) {
	if err := r.checkWhole(r.text, model.Binary); err != nil {
		return Problem{}, err
	}
	shape := model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Maximize: maximize, Labels: model.IndexLabels(1, r.variables)}
	problem, err := r.findings(source).times(2).build(&r.terms, shape)
	if err != nil || r.terms.Duplicates == 0 {
		return problem, err
	}
	return problem, r.entries.checkOneTriangle()
}

var offsetComment = regexp.MustCompile(`(?i)^ObjectiveOffset\b[\s:=,;"]*(.*)$`)

func readQS(in *scan.Input, options Options) (Problem, error) {
	t := newText(in, options)
	t.fixedGoal = true // QOBLIB negates what it maximises
	return readTriangle(t, "A QOBLIB matrix: "+matrixRules)
}

// readOffset honours the comment "# ObjectiveOffset v".
func (r *triangleReader) readOffset() (bool, error) {
	match := offsetComment.FindSubmatch(commentText(r.Text))
	if match == nil {
		return false, nil
	}
	if r.offsetLine != 0 {
		return true, fmt.Errorf("this is a second ObjectiveOffset, after line %d", r.offsetLine)
	}
	r.offsetLine = r.Number
	offset, err := r.numbers.Parse(match[1], r.Lines)
	if err != nil {
		return true, fmt.Errorf("the ObjectiveOffset: %w", err)
	}
	return true, r.terms.AddOffset(offset)
}
