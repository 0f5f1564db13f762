package sparse

import (
	"fmt"
	"regexp"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

const matrixRules = "indices count from 1, and a line off the diagonal counts twice, for i j and for j i"

// triangleReader reads one triangle of a symmetric matrix Q, whose objective is xᵀQx.
type triangleReader struct {
	*reader.TextFile
	triples
	terms   model.Builder
	entries reader.TermLines

	offsetLine int
}

// ReadBiqMac reads Biq Mac's sparse matrix.
func ReadBiqMac(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	return readTriangle(reader.NewTextFile(in, options), "A Biq Mac matrix: "+matrixRules)
}

func readTriangle(t *reader.TextFile, source string) (reader.Parsed, error) {
	r := triangleReader{TextFile: t}
	if err := r.EachLine(r.readLine, r.readOffset); err != nil {
		return reader.Parsed{}, err
	}
	return r.build(source, t.Options.Maximize)
}

func (r *triangleReader) readLine() error { return r.triples.readLine(r.TextFile, r.add) }

func (r *triangleReader) add(i, j int, weight model.Decimal) error {
	if i != j {
		weight = weight.Double()
	}
	r.entries.Add(i, j, r.Number)
	return r.terms.AddTerm(i, j, weight)
}

func (r *triangleReader) build(source string, maximize bool) (reader.Parsed, error) {
	if err := r.checkWhole(r.TextFile, model.Binary); err != nil {
		return reader.Parsed{}, err
	}
	shape := model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Maximize: maximize, Labels: model.IndexLabels(1, r.variables)}
	parsed, err := r.Findings(source).Times(2).Build(&r.terms, shape)
	if err != nil || r.terms.Duplicates == 0 {
		return parsed, err
	}
	return parsed, r.entries.CheckOneTriangle()
}

var offsetComment = regexp.MustCompile(`(?i)^ObjectiveOffset\b[\s:=,;"]*(.*)$`)

// ReadQS reads QOBLIB's .qs: a Biq Mac matrix under comments, one of which holds the offset.
func ReadQS(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	t := reader.NewTextFile(in, options)
	t.FixedGoal = true // QOBLIB negates what it maximises
	return readTriangle(t, "A QOBLIB matrix: "+matrixRules)
}

// readOffset honours the comment "# ObjectiveOffset v".
func (r *triangleReader) readOffset() (bool, error) {
	match := offsetComment.FindSubmatch(reader.CommentText(r.Text))
	if match == nil {
		return false, nil
	}
	if r.offsetLine != 0 {
		return true, fmt.Errorf("this is a second ObjectiveOffset, after line %d", r.offsetLine)
	}
	r.offsetLine = r.Number
	offset, err := r.Numbers.Parse(match[1], r.Lines)
	if err != nil {
		return true, fmt.Errorf("the ObjectiveOffset: %w", err)
	}
	return true, r.terms.AddOffset(offset)
}
