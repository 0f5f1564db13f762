package modelfile

import (
	"cmp"
	"errors"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Format names a format of model files, as --format spells it.
type Format string

// The formats whose names also settle what a table of numbers means.
const (
	optionCOO    Format = "coo"
	optionCSV    Format = "csv"
	optionMatrix Format = "matrix"
	optionMaxCut Format = "maxcut"
	optionClique Format = "clique"
)

// Options say what a file does not. One that contradicts the file is an error.
type Options struct {
	Format      Format        // empty detects it from the content
	Vartype     model.Vartype // empty takes it from the file
	Maximize    bool
	Independent bool // a graph's independent sets instead of its cliques
}

var errAmbiguousVartype = errors.New(
	"it is ambiguous whether the variables are spins (-1, +1) or binary (0, 1); say --vartype spin or --vartype binary")

// allowVartype checks the options against the vartype that a file states.
func (o Options) allowVartype(stated model.Vartype) error {
	if o.Vartype != "" && o.Vartype != stated {
		return fmt.Errorf("the file's variables are %s, which contradicts --vartype %s", stated, o.Vartype)
	}
	return nil
}

func (o Options) quadraticShape(vartype model.Vartype, labels []model.Label) model.Shape {
	return model.Shape{Kind: model.Quadratic, Vartype: vartype, Maximize: o.Maximize, Labels: labels}
}

// graphKind returns what the options ask of a graph, or Quadratic if they do not make the file one.
func (o Options) graphKind() model.Kind {
	switch {
	case o.Format == optionMaxCut:
		return model.MaxCut
	case o.Format == optionClique || o.Independent:
		return model.Clique
	}
	return model.Quadratic
}

// chooseVartype returns the vartype that a file states, or else that of the options.
func (o Options) chooseVartype(stated model.Vartype) (model.Vartype, error) {
	if vartype := cmp.Or(stated, o.Vartype); vartype != "" {
		return vartype, nil
	}
	return "", errAmbiguousVartype
}

// readVartype reads the vartype that a JSON file states, and checks the options against it.
func (o Options) readVartype(j *scan.JSON) (model.Vartype, error) {
	vartype, err := j.Vartype()
	if err != nil {
		return "", err
	}
	return vartype, o.allowVartype(vartype)
}

// allowGoal checks the options against the direction that a file states.
func (o Options) allowGoal(maximize bool) error {
	if o.Maximize && !maximize {
		return errors.New("the file does not ask for a maximum, which contradicts --maximize; change its objective instead")
	}
	return nil
}
