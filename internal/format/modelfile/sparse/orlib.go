package sparse

import (
	"errors"
	"fmt"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/rounding"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// maxModels bounds the models in one file. The limits on a model hold for all of them together.
const maxModels = 100_000

// orlibReader reads OR-Library's bqp files: a number of problems, and then a matrix to maximise for each.
type orlibReader struct {
	*reader.TextFile
	declared         int
	matrix           *triangleReader // the one being read
	models           []reader.Parsed
	variables, terms int // of the models so far
}

// ReadORLib reads OR-Library's list of matrices.
func ReadORLib(in *scan.Input, options reader.Options) ([]reader.Parsed, error) {
	r := orlibReader{TextFile: reader.NewTextFile(in, options)}
	r.FixedGoal = true
	if err := r.EachLine(r.readLine, nil); err != nil {
		return nil, err
	}
	if r.declared == 0 {
		return nil, errors.New("it holds no problems")
	}
	if r.matrix != nil {
		return nil, r.matrix.checkWhole(r.TextFile, model.Binary)
	}
	return r.models, r.CheckCount("problems", len(r.models), r.declared, r.HeaderLine)
}

func (r *orlibReader) readLine() error {
	switch {
	case r.HeaderLine == 0 && len(r.Fields) != 1:
		return fmt.Errorf("expected the number of problems, but found %s; for one matrix without it, say --format biqmac --maximize", scan.Quote(r.Text))
	case r.HeaderLine == 0:
		r.HeaderLine = r.Number
		return r.Count(&r.declared, 0, "problems", maxModels)
	case len(r.models) == r.declared:
		return fmt.Errorf("data follows the %s that line %d declares", scan.Plural(r.declared, "problem"), r.HeaderLine)
	case r.matrix == nil:
		r.matrix = &triangleReader{TextFile: r.TextFile}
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
	source := fmt.Sprintf("OR-Library problem %d of %d: %s", len(r.models)+1, r.declared, matrixRules)
	parsed, err := r.matrix.build(source, true)
	r.models, r.matrix, r.Precision = append(r.models, parsed), nil, rounding.Precision{}
	return err
}
