// Package constraints takes the constraints of a file to a model, within the limits and allowing for rounded numbers.
package constraints

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"fairenum/internal/format/modelfile/rounding"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// solverPlaces is the decimal place of the amount by which MIP solvers let a constraint be missed.
const solverPlaces = 6

// List adds a file's constraints to a model, and allows for the rounding of their numbers.
// Taken exactly, three coefficients of 0.3333333333333333 would never sum to 1.
type List struct {
	widened, fine notedConstraints
	widest        model.Decimal
	written       int // constraints and their literals, before any are summed
}

// Count adds constraints or literals to those read so far, so that a file is refused before it fills the memory.
func (c *List) Count(items int) error {
	if c.written += items; c.written > model.MaxConstraintLiterals {
		return model.ErrTooManyConstraints
	}
	return nil
}

// Terms holds products of literals with their coefficients, in a quarter of the room that summands take.
type Terms struct {
	Literals     []model.Literal
	Ends         []int32 // of each term, among the literals
	coefficients model.DecimalColumn
}

// EndTerm gives a coefficient to the literals that were appended since the last term.
func (l *Terms) EndTerm(coefficient model.Decimal) {
	l.Ends = append(l.Ends, int32(len(l.Literals)))
	l.coefficients.Add(coefficient)
}

// At returns a term, which shares its literals with the list.
func (l *Terms) At(term int) model.Summand {
	start := int32(0)
	if term > 0 {
		start = l.Ends[term-1]
	}
	return model.Summand{Literals: l.Literals[start:l.Ends[term]], Coefficient: l.coefficients.At(term)}
}

// notedConstraints counts constraints of one sort, and keeps the first one's name.
type notedConstraints struct {
	count int
	first string
}

func (n *notedConstraints) add(name string) {
	n.count, n.first = n.count+1, cmp.Or(n.first, name)
}

func (n notedConstraints) String() string {
	if n.count == 1 {
		return "the constraint " + scan.Quote(n.first)
	}
	return fmt.Sprintf("the constraint %s and %d more", scan.Quote(n.first), n.count-1)
}

// Add gives a condition to the builder, with its bounds widened if its numbers are rounded.
func (c *List) Add(terms *model.Builder, condition model.Condition) error {
	condition, err := c.Widened(condition)
	if err != nil {
		return err
	}
	return terms.AddConstraint(condition)
}

// Widened returns the condition as Add would add it.
func (c *List) Widened(condition model.Condition) (_ model.Condition, err error) {
	var numbers rounding.Precision
	fine := false
	eachNumber(condition, func(number model.Decimal) {
		numbers.Note(number)
		fine = fine || number.Exponent <= -solverPlaces && !number.IsBinaryFraction()
	})
	if !numbers.Rounded() {
		if fine {
			c.fine.add(condition.Name)
		}
		return condition, nil
	}
	largest := 0.0
	eachNumber(condition, func(number model.Decimal) { largest = max(largest, math.Abs(number.Float())) })
	if width, ok := numbers.SumError(largest); ok {
		if c.widened.add(condition.Name); width.Cmp(c.widest) > 0 {
			c.widest = width
		}
		if condition.Low, err = Shifted(condition.Low, width.Neg()); err == nil {
			condition.High, err = Shifted(condition.High, width)
		}
	}
	return condition, err
}

// AddWhere adds a condition that must hold only where a literal does. Elsewhere each bound moves out to the extreme of the sum.
func AddWhere(terms *model.Builder, literal model.Literal, condition model.Condition) error {
	for sign, bound := range []*model.Decimal{condition.Low, condition.High} {
		if bound == nil {
			continue
		}
		var err error
		room := bound // less that extreme
		for _, summand := range condition.Summands {
			if len(summand.Literals) == 0 || summand.Coefficient.Sign() == 2*sign-1 {
				if room, err = Shifted(room, summand.Coefficient.Neg()); err != nil {
					return err
				}
			}
		}
		side := model.Condition{Name: condition.Name, Summands: append(slices.Clip(condition.Summands), model.Summand{Literals: []model.Literal{literal.Negated()}, Coefficient: *room})}
		if side.Low = bound; sign == 1 {
			side.Low, side.High = nil, bound
		}
		if err := terms.AddConstraint(side); err != nil {
			return err
		}
	}
	return nil
}

func eachNumber(condition model.Condition, visit func(model.Decimal)) {
	for _, summand := range condition.Summands {
		visit(summand.Coefficient)
	}
	if condition.Low != nil {
		visit(*condition.Low)
	}
	if condition.High != nil && condition.High != condition.Low {
		visit(*condition.High)
	}
}

// Warnings names the constraints whose numbers are rounded, or may have been cut short.
func (c *List) Warnings() (warnings []scan.Warning) {
	if c.widened.count > 0 {
		warnings = append(warnings, scan.Warn(scan.Rounded,
			"there are rounded floats in %s, so a sum that misses its bound by no more than their rounding (at most %s) keeps it", c.widened, c.widest)...)
	}
	if c.fine.count > 0 {
		warnings = append(warnings, scan.Warn(scan.Rounded,
			"there are numbers with %d or more decimals in %s; they are taken as exact, so if they were cut short, as 0.333333 for 1/3, "+
				"a state that a MIP solver accepts may be ruled out; multiply through to whole numbers", solverPlaces, c.fine)...)
	}
	return warnings
}

// Shifted returns bound + amount, exactly. A nil bound is none, and stays so.
func Shifted(bound *model.Decimal, amount model.Decimal) (*model.Decimal, error) {
	if bound == nil {
		return bound, nil
	}
	exponent, sum := min(bound.Exponent, amount.Exponent), new(big.Int)
	for _, d := range []model.Decimal{*bound, amount} {
		power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(d.Exponent-exponent)), nil)
		sum.Add(sum, power.Mul(power, d.Mantissa.Big()))
	}
	value, err := model.DecimalFromBig(sum, exponent)
	if err != nil {
		return nil, fmt.Errorf("a bound %w", err)
	}
	return new(value.Reduced()), nil
}

// Signed negates the value if asked to.
func Signed(value model.Decimal, negative bool) model.Decimal {
	if negative {
		return value.Neg()
	}
	return value
}

// LineName names a constraint that its file does not name.
func LineName(line int) string { return "line " + strconv.Itoa(line) }
