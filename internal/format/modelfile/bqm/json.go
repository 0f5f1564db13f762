// Package bqm reads serialised binary quadratic models: dimod's, in JSON or binary, and bqpjson.
package bqm

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/rounding"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var otherDimodTypes = []string{"ConstrainedQuadraticModel", "QuadraticModel", "DiscreteQuadraticModel", "BinaryPolynomial"}

// bqmReader reads what dimod's BinaryQuadraticModel.to_serializable gives. Members come in any order.
type bqmReader struct {
	*scan.JSON
	options reader.Options

	labels            []model.Label
	vartype           model.Vartype
	narrow            bool // the biases are float32, printed as doubles
	offset            model.Decimal
	linear, quadratic model.DecimalColumn
	heads, tails      []int32

	precision rounding.Precision
	warnings  []scan.Warning

	largest     int64 // among heads and tails
	largestLine int
}

// Read reads a dimod BQM.
func Read(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	if in.StartsWith(scan.BQMMagic) {
		return readBinaryBQM(in, options)
	}
	r := &bqmReader{JSON: scan.NewJSON(in), options: options, largest: -1}
	err := r.Document(r.readMember,
		"version", "variable_labels", "variable_type", "offset", "linear_biases", "quadratic_biases", "quadratic_head", "quadratic_tail")
	if err != nil {
		return reader.Parsed{}, err
	}
	terms, err := r.terms()
	if err != nil {
		return reader.Parsed{}, err
	}
	source := "A dimod BQM in JSON, with its own labels, vartype and offset"
	if r.narrow {
		source += shortestFloats
	}
	return reader.NewFindings(source, &r.precision, r.warnings...).Build(terms, options.QuadraticShape(r.vartype, r.labels))
}

func (r *bqmReader) readMember(name string) (err error) {
	var word string
	switch name {
	case "type":
		if word, err = r.Text(); word == "SampleSet" {
			err = errors.New("it is a SampleSet, not a model; give it to --samples, together with its model")
		} else if slices.Contains(otherDimodTypes, word) {
			err = fmt.Errorf("it is a dimod %s; only a BinaryQuadraticModel is read, which dimod.cqm_to_bqm or dimod.make_quadratic can make", word)
		}
	case "version":
		err = r.Schema("bqm_schema", 2)
	case "use_bytes":
		err = r.RefuseBytes()
	case "bias_type":
		word, err = r.Text()
		r.narrow = word == "float32"
	case "variable_labels":
		r.labels, err = r.Labels()
	case "variable_type":
		r.vartype, err = r.options.ReadVartype(r.JSON)
	case "offset":
		r.offset, err = r.Decimal()
	case "linear_biases":
		err = r.readBiases(&r.linear, model.MaxVariables, model.ErrTooManyVariables)
	case "quadratic_biases":
		err = r.readBiases(&r.quadratic, model.MaxTerms, model.ErrTooManyTerms)
	case "quadratic_head":
		err = r.readPositions(&r.heads)
	case "quadratic_tail":
		err = r.readPositions(&r.tails)
	default:
		r.warnings, err = append(r.warnings, memberWarning(name)...), r.Skip()
	}
	return err
}

func (r *bqmReader) readBiases(column *model.DecimalColumn, limit int, tooMany error) error {
	return r.Array(func() error {
		if column.Len() == limit {
			return tooMany
		}
		bias, err := r.Decimal()
		column.Add(bias)
		return err
	})
}

func (r *bqmReader) readPositions(positions *[]int32) error {
	return r.Array(func() error {
		if len(*positions) == model.MaxTerms {
			return model.ErrTooManyTerms
		}
		position, err := r.Integer(0, model.MaxVariables-1)
		if position > r.largest {
			r.largest, r.largestLine = position, r.Line()
		}
		*positions = append(*positions, int32(position))
		return err
	})
}

func (r *bqmReader) terms() (*model.Builder, error) {
	switch n := len(r.labels); {
	case r.linear.Len() != n:
		return nil, fmt.Errorf("there are %d variable_labels, but %d linear_biases", n, r.linear.Len())
	case len(r.heads) != r.quadratic.Len() || len(r.tails) != r.quadratic.Len():
		return nil, fmt.Errorf("quadratic_head, quadratic_tail and quadratic_biases must be equally long, but have %d, %d and %d items",
			len(r.heads), len(r.tails), r.quadratic.Len())
	case r.largest >= int64(n):
		return nil, scan.ErrorAt(r.largestLine, "the position %d in quadratic_head or quadratic_tail is out of range: there are %s, counted from 0",
			r.largest, scan.Plural(n, "label"))
	}
	var terms model.Builder
	if r.narrow {
		r.offset, _ = rounding.Unwiden(r.offset)
	}
	err := terms.AddOffset(r.offset)
	for i := 0; i < r.linear.Len() && err == nil; i++ {
		if bias := r.linear.At(i); bias.Sign() != 0 {
			err = terms.AddTerm(i, i, r.coefficient(bias))
		}
	}
	for k := 0; k < len(r.heads) && err == nil; k++ {
		if i, j, bias := int(r.heads[k]), int(r.tails[k]), r.coefficient(r.quadratic.At(k)); i == j && r.vartype == model.Spin {
			err = terms.AddOffset(bias) // a spin times itself is 1
		} else {
			err = terms.AddTerm(i, j, bias)
		}
	}
	r.linear, r.quadratic, r.heads, r.tails = model.DecimalColumn{}, model.DecimalColumn{}, nil, nil // make room for building
	return &terms, err
}

func (r *bqmReader) coefficient(bias model.Decimal) model.Decimal {
	width := 64
	if r.narrow {
		bias, width = rounding.Unwiden(bias)
	}
	r.precision.NoteFloat(bias, width)
	return bias
}

const shortestFloats = "; each binary float is read as the shortest decimal that identifies it"

// memberWarning warns of an unknown JSON member whose name suggests that it should change the model.
func memberWarning(name string) []scan.Warning {
	if !slices.Contains([]string{"constraints", "sense", "maximize", "maximise", "scale", "higher_order_terms"}, strings.ToLower(name)) {
		return nil
	}
	return []scan.Warning{{Code: scan.IgnoredDirective, Text: "the member " + scan.Quote(name) + " is no part of this format, and is not applied"}}
}
