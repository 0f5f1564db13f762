package modelfile

import (
	"errors"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// maxModels bounds the models in one file. The limits on a model hold for all of them together.
const maxModels = 100_000

// orlibReader reads OR-Library's bqp files: a number of problems, and then a matrix to maximise for each.
type orlibReader struct {
	*text
	declared         int
	matrix           *triangleReader // the one being read
	problems         []Problem
	variables, terms int // of the models so far
}

func readORLib(in *scan.Input, options Options) ([]Problem, error) {
	r := orlibReader{text: newText(in, options)}
	r.fixedGoal = true
	if err := r.scan(r.readLine, nil); err != nil {
		return nil, err
	}
	if r.declared == 0 {
		return nil, errors.New("it holds no problems")
	}
	if r.matrix != nil {
		return nil, r.matrix.checkWhole(r.text, model.Binary)
	}
	return r.problems, r.checkCount("problems", len(r.problems), r.declared, r.headerLine)
}

func (r *orlibReader) readLine() error {
	switch {
	case r.headerLine == 0 && len(r.fields) != 1:
		return fmt.Errorf("expected the number of problems, but found %s; for one matrix without it, say --format biqmac --maximize", scan.Quote(r.Text))
	case r.headerLine == 0:
		r.headerLine = r.Number
		return r.count(&r.declared, 0, "problems", maxModels)
	case len(r.problems) == r.declared:
		return fmt.Errorf("data follows the %s that line %d declares", scan.Plural(r.declared, "problem"), r.headerLine)
	case r.matrix == nil:
		r.matrix = &triangleReader{text: r.text}
	}
	if err := r.matrix.readLine(); err != nil || r.matrix.found < r.matrix.declared {
		return err
	}
	return r.finishModel()
}

func (r *orlibReader) finishModel() error {
	r.variables, r.terms = r.variables+r.matrix.variables, r.terms+r.matrix.found
	if r.variables > model.MaxVariables || r.terms > model.MaxTerms {
		return fmt.Errorf("together the problems pass the limit of %d variables or %d terms; split the file", model.MaxVariables, model.MaxTerms)
	}
	source := fmt.Sprintf("OR-Library problem %d of %d: %s", len(r.problems)+1, r.declared, matrixRules)
	problem, err := r.matrix.build(source, true)
	r.problems, r.matrix, r.precision = append(r.problems, problem), nil, precision{}
	return err
}
