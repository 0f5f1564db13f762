package bqm

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/rounding"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// bqpjsonReader reads bqpjson. Members come in any order, and usually the terms come first.
type bqpjsonReader struct {
	*scan.JSON
	options reader.Options

	ids           names.Indices // every id that is named anywhere
	listed        []int32       // the numbers in ids of variable_ids, in order
	vartype       model.Vartype
	scale, offset model.Decimal
	entries       reader.TermLines
	coefficients  model.DecimalColumn
	precision     rounding.Precision
	warnings      []scan.Warning
}

// ReadBQPJSON reads bqpjson.
func ReadBQPJSON(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := &bqpjsonReader{JSON: scan.NewJSON(in), options: options}
	if err := r.Document(r.readMember, "variable_ids", "variable_domain", "scale", "offset", "linear_terms", "quadratic_terms"); err != nil {
		return reader.Parsed{}, err
	}
	labels, places, err := r.order()
	if err != nil {
		return reader.Parsed{}, err
	}
	terms, err := r.terms()
	if err != nil {
		return reader.Parsed{}, err
	}
	terms.Renumber(places)
	source := fmt.Sprintf("bqpjson: the variables are its variable_ids, and the scale %s multiplies every term and the offset", r.scale)
	found := reader.NewFindings(source, &r.precision, r.warnings...).Times(r.scale.Float())
	parsed, err := found.Build(terms, options.QuadraticShape(r.vartype, labels))
	if err != nil || terms.Duplicates == 0 {
		return parsed, err
	}
	if first, second, found := r.entries.Repeat(false); found {
		return reader.Parsed{}, scan.ErrorAt(int(second.Line), "the term of the ids %d and %d is a duplicate of line %d, which bqpjson forbids",
			r.ids.Index(first.I), r.ids.Index(first.J), first.Line)
	}
	return parsed, nil
}

func (r *bqpjsonReader) readMember(name string) (err error) {
	switch name {
	case "version":
		var version string
		if version, err = r.Text(); err == nil && !strings.HasPrefix(version, "1.") {
			err = fmt.Errorf("version %s of bqpjson is not supported; 1.x is", scan.Quote(version))
		}
	case "variable_ids":
		err = r.Array(r.readListedID)
	case "variable_domain":
		r.vartype, err = r.options.ReadVartype(r.JSON)
	case "scale":
		if r.scale, err = r.Decimal(); r.scale.Sign() < 0 {
			err = errors.New("the scale must not be negative")
		}
	case "offset":
		r.offset, err = r.Decimal()
	case "linear_terms":
		err = r.Array(func() error { return r.readTerm("id", "id") })
	case "quadratic_terms":
		err = r.Array(func() error { return r.readTerm("id_tail", "id_head") })
	default:
		r.warnings, err = append(r.warnings, memberWarning(name)...), r.Skip()
	}
	return err
}

func (r *bqpjsonReader) readID() (int, error) {
	id, err := r.Integer(0, math.MaxInt64)
	if err != nil {
		return 0, err
	}
	return r.ids.Add(id)
}

func (r *bqpjsonReader) readListedID() error {
	if len(r.listed) == model.MaxVariables {
		return model.ErrTooManyVariables
	}
	number, err := r.readID()
	r.listed = append(r.listed, int32(number))
	return err
}

func (r *bqpjsonReader) readTerm(firstName, secondName string) error {
	i, j, weighed := -1, -1, false
	err := r.Object(func(name []byte) (err error) {
		switch string(name) {
		case firstName:
			i, err = r.readID()
		case secondName:
			j, err = r.readID()
		case "coeff":
			var coefficient model.Decimal
			coefficient, err = r.Decimal()
			r.coefficients.Add(coefficient)
			r.precision.Note(coefficient)
			weighed = true
		default:
			if bytes.HasPrefix(name, []byte("id_")) {
				return fmt.Errorf("%s is no part of this term, and may name another of its variables", scan.Quote(name))
			}
			err = r.Skip()
		}
		return err
	})
	linear := firstName == secondName
	if linear {
		j = i
	}
	switch {
	case err != nil:
		return err
	case i < 0 || j < 0 || !weighed:
		return errors.New("a linear term needs id and coeff, and a quadratic one id_tail, id_head and coeff")
	case i == j && !linear:
		return fmt.Errorf("a quadratic term joins the id %d to itself, which bqpjson forbids", r.ids.Index(int32(i)))
	case r.entries.Length == model.MaxTerms:
		return model.ErrTooManyTerms
	}
	r.entries.Add(i, j, r.Line())
	return nil
}

// order returns the labels, and for the number of each id its place among them.
func (r *bqpjsonReader) order() (labels []model.Label, places []int32, err error) {
	places = slices.Repeat([]int32{-1}, r.ids.Span())
	for place, number := range r.listed {
		if places[number] >= 0 {
			return nil, nil, fmt.Errorf("the id %d is listed twice in variable_ids", r.ids.Index(number))
		}
		places[number], labels = int32(place), append(labels, model.IndexLabel(r.ids.Index(number)))
	}
	for k := 0; k < r.entries.Length && len(labels) < r.ids.Count; k++ {
		e := r.entries.At(k)
		for _, number := range [...]int32{e.I, e.J} {
			if places[number] < 0 {
				return nil, nil, scan.ErrorAt(int(e.Line), "the id %d is out of range: it is not in variable_ids", r.ids.Index(number))
			}
		}
	}
	return labels, places, nil
}

func (r *bqpjsonReader) terms() (*model.Builder, error) {
	var terms model.Builder
	offset, err := r.scaled(r.offset)
	if err == nil {
		err = terms.AddOffset(offset)
	}
	if err != nil {
		return nil, err
	}
	for k := range r.entries.Length {
		e := r.entries.At(k)
		coefficient, err := r.scaled(r.coefficients.At(k))
		if err == nil {
			err = terms.AddTerm(int(e.I), int(e.J), coefficient)
		}
		if err != nil {
			return nil, scan.OnLine(int(e.Line), err)
		}
	}
	r.coefficients = model.DecimalColumn{} // make room for building
	return &terms, nil
}

func (r *bqpjsonReader) scaled(value model.Decimal) (model.Decimal, error) {
	if r.scale == model.NewDecimal(1) {
		return value, nil
	}
	product, err := value.Mul(r.scale)
	if err != nil {
		return product, fmt.Errorf("%s times the scale %w", value, err)
	}
	return product, nil
}
