package modelfile

import (
	"cmp"
	"errors"
	"regexp"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

const noFactor = -1

// loneNumber matches the rest of a line that holds nothing more than a number.
var loneNumber = regexp.MustCompile(`^[-+]?\s*[\d.]+([eE][-+]?\d+)?\s*(\\.*)?$`)

// interval bounds a sum or a variable. Nil is no bound.
type interval struct{ low, high *model.Decimal }

// lpRow is a constraint.
type lpRow struct {
	interval
	name       string
	line       int
	start, end int // among the terms
}

// lpRelation says on which sides a number bounds what stands left of it.
type lpRelation struct{ below, above bool }

func (r lpRelation) mirrored() lpRelation { return lpRelation{r.above, r.below} }

// lpValue is a number, or an infinity of the number's sign.
type lpValue struct {
	model.Decimal
	infinite bool
}

func (i *interval) bound(relation lpRelation, value lpValue) error {
	bound := &value.Decimal
	if value.infinite {
		if bound = nil; relation.below && value.Sign() > 0 || relation.above && value.Sign() < 0 {
			return errors.New("no number keeps this infinite bound")
		}
	}
	if relation.below {
		i.low = bound
	}
	if relation.above {
		i.high = bound
	}
	return nil
}

func (i interval) holds(value model.Decimal) bool {
	return (i.low == nil || i.low.Cmp(value) <= 0) && (i.high == nil || i.high.Cmp(value) >= 0)
}

func (i interval) isPoint() bool { return i.low != nil && i.high != nil && i.low.Cmp(*i.high) == 0 }

func (r *lpReader) readRelation() (relation lpRelation, err error) {
	switch string(r.Text) {
	case "<=", "=<", "<":
		relation.above = true
	case ">=", "=>", ">":
		relation.below = true
	case "=", "==":
		relation = lpRelation{true, true}
	default:
		return relation, r.Unexpected("+, -, <=, = or >=")
	}
	r.Next()
	return relation, nil
}

func (r *lpReader) atInfinity() bool { return scan.Is(r.Text, "inf") || scan.Is(r.Text, "infinity") }

func (r *lpReader) readValue() (value lpValue, err error) {
	negative, _ := r.Signs()
	if value.infinite = r.atInfinity(); value.infinite {
		value.Decimal = model.NewDecimal(1)
		r.Next()
	} else {
		value.Decimal, err = r.Number()
	}
	value.Decimal = signed(value.Decimal, negative)
	return value, err
}

// readSide reads a relation and the number on its right.
func (r *lpReader) readSide(bounds *interval) (lpRelation, error) {
	line := r.Line()
	relation, err := r.readRelation()
	if err != nil {
		return relation, err
	}
	value, err := r.readValue()
	return relation, cmp.Or(err, scan.OnLine(line, bounds.bound(relation, value)))
}

// readRow reads "name: sum <= number", or the range "name: number <= sum <= number".
func (r *lpReader) readRow() error {
	row := lpRow{line: r.Line(), start: len(r.factors)}
	if row.name = r.readLabel(); row.name == "" {
		row.name = lineName(row.line)
	}
	if err := r.readSum(false); err != nil {
		return err
	}
	var left lpRelation
	if len(r.factors) == row.start+1 && r.factors[row.start][0] == noFactor && r.Token == scan.Relation && !loneNumber.Match(r.Rest) {
		value := lpValue{Decimal: r.coefficients.At(row.start)}
		row.start++
		var err error
		if left, err = r.readRelation(); err != nil {
			return err
		}
		if err := cmp.Or(row.bound(left.mirrored(), value), r.readSum(false)); err != nil {
			return err
		}
	}
	right, err := r.readSide(&row.interval)
	switch {
	case err != nil:
		return err
	case left != lpRelation{} && (left != right || left.below == left.above):
		return scan.ErrorAt(row.line, "a range needs <= on both sides, or >= on both")
	case string(r.Text) == "->" || string(r.Text) == "<" && len(r.Rest) > 0 && r.Rest[0] == '-':
		return errors.New("indicator constraints are not supported; multiply the constraint by its bit, as a quadratic constraint")
	case !r.StartsLine && !r.AtLabel():
		return r.Unexpected("the end of the line after the number on the right; variables belong on the left")
	case len(r.rows) == model.MaxConstraintLiterals:
		return errors.New("there are too many constraints")
	}
	row.end = len(r.factors)
	r.rows = append(r.rows, row)
	return nil
}

func (r *lpReader) atVariable() bool {
	if r.Token != scan.Name || r.AtLabel() {
		return false
	}
	section, _, _ := r.heading(false)
	return section == noSection
}

// readSum reads terms for as long as signs join them.
func (r *lpReader) readSum(objective bool) (err error) {
	for first := true; err == nil; first = false {
		negative, hasSign := r.Signs()
		switch {
		case r.Is('['):
			err = r.readBracket(negative, objective)
		case hasSign || first && (r.Token == scan.Numeral && !r.AtLabel() || r.atVariable()):
			err = r.readTerm(negative, false, objective)
		default:
			return nil
		}
	}
	return err
}

// readBracket reads quadratic terms. In the objective they are given twice over, with "/ 2" after them.
func (r *lpReader) readBracket(negative, objective bool) error {
	r.Next()
	for first := true; !r.Accept(']'); first = false {
		inner, hasSign := r.Signs()
		if !hasSign && !first {
			return r.Unexpected(`+, - or "]"`)
		}
		if err := r.readTerm(inner != negative, objective, objective); err != nil {
			return err
		}
	}
	switch divided := r.Accept('/'); {
	case divided && !objective:
		return errors.New(`only the objective has "/ 2" after its brackets; halve the coefficients of this constraint instead`)
	case objective && (!divided || !r.acceptTwo()):
		return r.Unexpected(`"/ 2" after the brackets of the objective`)
	}
	return nil
}

func (r *lpReader) acceptTwo() bool {
	if string(r.Text) != "2" && string(r.Text) != "2.0" {
		return false
	}
	r.Next()
	return true
}

// readTerm reads a constant, or one or two variables with any coefficient in front.
func (r *lpReader) readTerm(negative, halved, objective bool) (err error) {
	coefficient, factors, needsVariable := model.NewDecimal(1), [2]int32{noFactor, noFactor}, true
	if r.Token == scan.Numeral {
		if coefficient, err = r.Number(); err != nil {
			return err
		}
		needsVariable = r.Accept('*') || r.atVariable()
	}
	if needsVariable {
		if factors, err = r.readFactors(); err != nil {
			return err
		}
	}
	if objective && needsVariable {
		r.precision.note(coefficient)
	}
	if halved {
		coefficient = coefficient.Half()
	}
	if len(r.factors) == model.MaxTerms {
		return model.ErrTooManyTerms
	}
	r.factors = append(r.factors, factors)
	r.coefficients.Add(signed(coefficient, negative))
	return nil
}

func (r *lpReader) readFactors() (factors [2]int32, err error) {
	factors[0], err = r.readVariable()
	switch factors[1] = noFactor; {
	case err != nil:
	case r.Accept('*'):
		factors[1], err = r.readVariable()
	case r.Accept('^'):
		if factors[1] = factors[0]; !r.acceptTwo() {
			err = r.Unexpected("the power 2")
		}
	}
	if err == nil && (r.Is('*') || r.Is('^')) {
		err = errors.New("the LP format has no terms of higher order than 2; write the model as OPB")
	}
	return factors, err
}
