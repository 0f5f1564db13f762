package modelfile

import (
	"fmt"
	"regexp"

	"fairenum/internal/format/scan"
)

// QS is QOBLIB's .qs: a Biq Mac matrix under comments, one of which holds the offset.
const QS Format = "qs"

var (
	qsComment     = regexp.MustCompile(`(?i)^(ObjectiveOffset|Vars\W+Non-zeros)\b`)
	offsetComment = regexp.MustCompile(`(?i)^ObjectiveOffset\b[\s:=,;"]*(.*)$`)
)

func readQS(in *scan.Input, options Options) (Problem, error) {
	return readTriangle(in, options, QS, "A QOBLIB matrix: "+matrixRules)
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
