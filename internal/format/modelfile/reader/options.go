// Package reader holds what the readers of all formats share: the user's options, the lines and comments
// of a text file, and the account that is given of a model.
package reader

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
	COO    Format = "coo"
	CSV    Format = "csv"
	Matrix Format = "matrix"
	MaxCut Format = "maxcut"
	Clique Format = "clique"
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

// QuadraticShape is the shape of a sum of terms, in the direction that the options ask for.
func (o Options) QuadraticShape(vartype model.Vartype, labels []model.Label) model.Shape {
	return model.Shape{Kind: model.Quadratic, Vartype: vartype, Maximize: o.Maximize, Labels: labels}
}

// GraphKind returns what the options ask of a graph, or Quadratic if they do not make the file one.
func (o Options) GraphKind() model.Kind {
	switch {
	case o.Format == MaxCut:
		return model.MaxCut
	case o.Format == Clique || o.Independent:
		return model.Clique
	}
	return model.Quadratic
}

// ChooseVartype returns the vartype that a file states, or else that of the options.
func (o Options) ChooseVartype(stated model.Vartype) (model.Vartype, error) {
	if vartype := cmp.Or(stated, o.Vartype); vartype != "" {
		return vartype, nil
	}
	return "", errAmbiguousVartype
}

// ReadVartype reads the vartype that a JSON file states, and checks the options against it.
func (o Options) ReadVartype(j *scan.JSON) (model.Vartype, error) {
	vartype, err := j.Vartype()
	if err != nil {
		return "", err
	}
	return vartype, o.allowVartype(vartype)
}

// AllowGoal checks the options against the direction that a file states.
func (o Options) AllowGoal(maximize bool) error {
	if o.Maximize && !maximize {
		return errors.New("the file does not ask for a maximum, which contradicts --maximize; change its objective instead")
	}
	return nil
}
