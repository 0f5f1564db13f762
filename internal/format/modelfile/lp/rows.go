package lp

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"strings"

	"fairenum/internal/format/modelfile/constraints"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// loneNumber matches the rest of a line that holds nothing more than a number, after any relation.
var loneNumber = regexp.MustCompile(`^[<>=]*\s*[-+]?\s*[\d.]+([eE][-+]?\d+)?\s*(\\.*)?$`)

// interval bounds a sum or a variable. Nil is no bound.
type interval struct{ low, high *model.Decimal }

// lpRow is a constraint.
type lpRow struct {
	interval
	name       string // empty if it has none
	line       int
	start, end int32 // among the terms

	indicator *model.Literal // the row must hold only where this does; nil if always
}

// lpRelation says on which sides a number bounds what stands left of it.
type lpRelation struct{ below, above bool }

func (r lpRelation) mirrored() lpRelation { return lpRelation{r.above, r.below} }

// boundValue is a number, or an infinity of the number's sign.
type boundValue struct {
	model.Decimal
	infinite bool
}

func (i *interval) bound(relation lpRelation, value boundValue) error {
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

func (r *parser) readRelation() (relation lpRelation, err error) {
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

func isInfinity(word []byte) bool { return scan.Is(word, "inf") || scan.Is(word, "infinity") }

func (r *parser) readValue() (value boundValue, err error) {
	negative, _ := r.Signs()
	if value.infinite = isInfinity(r.Text); value.infinite {
		value.Decimal = model.NewDecimal(1)
		r.Next()
	} else {
		value.Decimal, err = r.Number()
	}
	value.Decimal = constraints.Signed(value.Decimal, negative)
	return value, err
}

// readSide reads a relation and the number on its right.
func (r *parser) readSide(bounds *interval) (lpRelation, error) {
	line := r.Line()
	relation, err := r.readRelation()
	if err != nil {
		return relation, err
	}
	value, err := r.readValue()
	return relation, cmp.Or(err, scan.OnLine(line, bounds.bound(relation, value)))
}

// readRow reads "name: sum <= number", or the range "name: number <= sum <= number". An indicator "z = 1 ->" may follow the name.
func (r *parser) readRow() error {
	return r.readRowAfterName(lpRow{line: r.Line(), name: r.readLabel()})
}

func (r *parser) readRowAfterName(row lpRow) error {
	literals := len(r.terms.Literals)
	left, err := r.readLeftSide(&row)
	if err != nil {
		return err
	}
	right, err := r.readSide(&row.interval)
	switch {
	case err != nil:
		return err
	case left != lpRelation{} && (left != right || left.below == left.above):
		return scan.OnLine(row.line, errMixedRange)
	case string(r.Text) == "->" && row.indicator == nil:
		return r.readIndicated(row)
	case string(r.Text) == "<" && len(r.Rest) > 0 && r.Rest[0] == '-':
		return errors.New(`an indicator constraint with "<-" or "<->" is not supported; write each direction with "->"`)
	case !r.StartsLine && !r.AtLabel():
		return r.Unexpected("the end of the line after the number on the right; variables belong on the left")
	case len(r.terms.Literals) == literals && len(r.terms.Ends) > int(row.start) && r.heading().section == "" && r.atVariable(false):
		return scan.ErrorAt(row.line, "it is ambiguous whether this line compares two numbers or starts a range; keep a coefficient on the line of its variable")
	}
	row.end = int32(len(r.terms.Ends))
	r.rows.Add(row)
	return scan.OnLine(row.line, r.conditions.Count(1))
}

var errMixedRange = errors.New("a range needs <= on both sides, or >= on both")

// readLeftSide reads a row's sum, and any bound in front of it, whose relation it returns.
func (r *parser) readLeftSide(row *lpRow) (left lpRelation, err error) {
	var value boundValue
	row.start = int32(len(r.terms.Ends))
	if r.atInfiniteRange() {
		value, err = r.readValue()
	} else if err = r.readSum(false); err != nil || len(r.terms.Ends) != int(row.start)+1 {
		return left, err
	} else if term := r.terms.At(int(row.start)); len(term.Literals) > 0 || r.Token != scan.Relation || loneNumber.Match(r.Rest) {
		return left, nil
	} else {
		value.Decimal = term.Coefficient
		row.start++
	}
	if err == nil {
		left, err = r.readRelation()
	}
	if err != nil {
		return left, err
	}
	return left, cmp.Or(row.bound(left.mirrored(), value), r.readSum(false))
}

// atInfiniteRange tells "-inf <= x <= 1" from "-inf <= 1", which bounds a variable called inf.
func (r *parser) atInfiniteRange() bool {
	rest := r.Rest
	if word := r.Following(); (r.Is('-') || r.Is('+')) && isInfinity(word) {
		rest = bytes.TrimSpace(rest[len(word):])
	} else if !isInfinity(r.Text) {
		return false
	}
	return len(rest) > 0 && (rest[0] == '<' || rest[0] == '>' || rest[0] == '=') && !loneNumber.Match(rest)
}

// readSum reads terms for as long as signs join them.
func (r *parser) readSum(objective bool) (err error) {
	start := len(r.terms.Ends)
	for first := true; err == nil; first = false {
		negative, hasSign := r.Signs()
		switch {
		case r.Is('[') && !hasSign && len(r.terms.Ends) > start && len(r.terms.At(len(r.terms.Ends)-1).Literals) == 0:
			return errors.New("a number cannot multiply brackets; multiply their coefficients instead, or put a + between the two")
		case r.Is('['):
			err = r.readBracket(negative, objective)
		case hasSign || first && (r.Token == scan.Numeral && !r.AtLabel() || r.atVariable(objective)):
			err = r.readTerm(negative, false, objective)
		default:
			return nil
		}
	}
	return err
}

// readBracket reads quadratic terms. In the objective they are given twice over, with "/ 2" after them.
func (r *parser) readBracket(negative, objective bool) error {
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

func (r *parser) acceptTwo() bool {
	if string(r.Text) != "2" && string(r.Text) != "2.0" {
		return false
	}
	r.Next()
	return true
}

// readTerm reads a constant, or one or two variables with any coefficient in front.
func (r *parser) readTerm(negative, halved, objective bool) (err error) {
	coefficient, start, needsVariable := one, len(r.terms.Literals), true
	if r.Token == scan.Numeral {
		if coefficient, needsVariable, err = r.readCoefficient(objective); err != nil {
			return err
		}
	}
	if needsVariable {
		if err := r.readFactors(); err != nil {
			return err
		}
	}
	if objective && needsVariable {
		r.file.Precision.Note(coefficient)
	}
	if halved {
		coefficient = coefficient.Half()
	}
	if r.terms.EndTerm(constraints.Signed(coefficient, negative)); !objective {
		return r.conditions.Count(max(1, len(r.terms.Literals)-start))
	} else if len(r.terms.Ends) > model.MaxTerms {
		return model.ErrTooManyTerms
	}
	return nil
}

// readCoefficient reads a number, and reports whether a variable follows. The e of 2e1 or 3e+2x may also start a name.
func (r *parser) readCoefficient(objective bool) (coefficient model.Decimal, needsVariable bool, err error) {
	var exponent string
	if e := bytes.IndexAny(r.Text, "eE"); e >= 0 {
		exponent = string(r.Text[e:])
	}
	joined, line := r.Joined, r.Line()
	if coefficient, err = r.Number(); err != nil {
		return coefficient, false, err
	}
	joined = joined && r.Token == scan.Name
	needsVariable = r.Accept('*') || r.atVariable(objective)
	switch hasSign := strings.ContainsAny(exponent, "+-"); {
	case hasSign && joined:
		r.doubt(exponent[:1], line, "an exponent")
	case exponent != "" && joined:
		r.doubt(exponent+string(r.Text), line, "an exponent")
	case exponent != "" && !hasSign && !needsVariable:
		r.doubt(exponent, line, "an exponent")
	}
	return coefficient, needsVariable, nil
}

func (r *parser) readFactors() error {
	variable, err := r.readVariable()
	r.terms.Literals = append(r.terms.Literals, model.NewLiteral(variable, true))
	switch {
	case err != nil:
		return err
	case r.Accept('*'):
		variable, err = r.readVariable()
	case !r.Accept('^'):
		return nil
	case !r.acceptTwo():
		return r.Unexpected("the power 2")
	}
	r.terms.Literals = append(r.terms.Literals, model.NewLiteral(variable, true))
	if err == nil && (r.Is('*') || r.Is('^')) {
		err = errors.New("the LP format has no terms of higher order than 2; write the model as OPB")
	}
	return err
}
