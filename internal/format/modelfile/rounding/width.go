package rounding

import (
	"math"
	"slices"
	"strconv"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// AllowFor returns the width within which the states of m may be ties that rounding has split, or nil, and the
// model with room for that width. Factor is the most that the reader multiplied a coefficient by.
func (p *Precision) AllowFor(m *model.Model, factor float64) (*model.Model, *model.Decimal, []scan.Warning) {
	if !p.Rounded() {
		return m, nil, nil
	}
	width, ok := roundUp(newRoundingBound(m, p, factor).gap())
	switch kind := p.kind().name; {
	case !ok:
		return m, nil, nil
	case m.Kind == model.Constrained:
		m = m.WithMargin(m.Units(width))
	case !penaltiesOutweigh(m, width):
		return m, nil, scan.Warn(scan.Rounded, "the coefficients are rounded %s numbers, which may split a tie by up to %s; they are taken as exact, "+
			"since a state that breaks a hard clause or the graph's rule could lie as close; write the weights with fewer digits", kind, width)
	}
	return m, &width, scan.Warn(scan.Rounded,
		"the coefficients are rounded %s numbers, so states within %s of the optimum count as tied; --tolerance 0 turns that off", p.kind().name, width)
}

// SumError returns how far rounding can have moved a sum of the noted numbers, given the largest number in that sum.
func (p *Precision) SumError(largest float64) (model.Decimal, bool) {
	return roundUp(max(p.sum, p.operands(largest)) * p.relativeError())
}

// roundUp returns a positive amount with two significant digits.
func roundUp(amount float64) (model.Decimal, bool) {
	text := strconv.FormatFloat(amount, 'e', 1, 64)
	if near, _ := strconv.ParseFloat(text, 64); near < amount {
		exponent, _ := strconv.Atoi(text[len("1.2e"):])
		text = strconv.FormatFloat(near+math.Pow10(exponent-1), 'e', 1, 64)
	}
	width, err := model.ParseDecimal([]byte(text))
	return width, err == nil && width.Sign() > 0
}

// penaltiesOutweigh reports whether every state that breaks a constraint is more than width above the optimum.
func penaltiesOutweigh(m *model.Model, width model.Decimal) bool {
	if !m.Kind.OfVertices() {
		return m.HardWeight.Sign() == 0
	}
	units := m.Units(width)
	for k, pair := range m.Pairs {
		penalty := m.Couplings.At(k)
		if penalty.Add(m.Linear.At(int(pair.I))).Cmp(units) <= 0 && penalty.Add(m.Linear.At(int(pair.J))).Cmp(units) <= 0 {
			return false
		}
	}
	return true
}

// roundingBound bounds what rounding did to a model. It works in the scale of the file's numbers.
type roundingBound struct {
	model        *model.Model
	numbers      *Precision
	factor       float64
	unit         float64 // of the model's weights
	sum, largest float64 // of the weights' magnitudes
}

func newRoundingBound(m *model.Model, numbers *Precision, factor float64) roundingBound {
	b := roundingBound{model: m, numbers: numbers, factor: factor, unit: math.Pow10(m.Exponent) / factor}
	for _, column := range m.Columns() {
		for i := range column.Len() {
			weight := b.magnitude(column, i)
			b.sum, b.largest = b.sum+weight, max(b.largest, weight)
		}
	}
	return b
}

// magnitude adds the planes as floats, which is close enough here and much faster than an exact weight.
func (b roundingBound) magnitude(column model.Weights, i int) float64 {
	var weight float64
	for _, plane := range slices.Backward(column) {
		weight = float64(weight*(1<<model.PlaneBits)) + float64(plane[i])
	}
	return float64(math.Abs(weight) * b.unit)
}

// gap returns the most that rounding can have moved the gap between two states. Exact coefficients
// add nothing, so that large whole penalties do not blur small costs.
func (b roundingBound) gap() float64 {
	m, numbers := b.model, b.numbers
	affected := max(numbers.sum, numbers.operands(max(b.largest, numbers.largest)))
	// Exact methods measure every weight against the largest, so its error reaches them all. But a
	// graph's penalties are too many to count at the precision of a float32.
	const mirrored = 2.001 // two entries of a matrix make one weight
	sumOfTerms := m.Kind == model.Quadratic || m.Kind == model.Polynomial || m.Kind == model.Constrained
	if b.largest <= mirrored*numbers.largest && (sumOfTerms || numbers.kind().bits == doubleBits) {
		affected += b.sum
	}
	moved := float64(affected * numbers.relativeError())
	if sumOfTerms {
		moved += b.fieldSums()
	}
	values := m.Values()
	return moved * b.factor * float64(values[1]-values[0])
}

// fieldSums bounds the error of the linear terms that a change between spins and bits leaves. Each is
// a sum over the variable's couplings, with an error in proportion to them and not to itself.
func (b roundingBound) fieldSums() (moved float64) {
	const fewValues = 32
	m, kind, limits := b.model, b.numbers.kind(), b.summandLimits()
	sums, degrees, values := make([]float64, m.Variables()), make([]int32, m.Variables()), map[float64]bool{}
	for k, pair := range m.Pairs {
		weight := b.magnitude(m.Couplings, k)
		for _, i := range [...]int32{pair.I, pair.J} {
			if weight <= limits[i] {
				sums[i] += weight
				degrees[i]++
			}
		}
		if len(values) <= fewValues {
			values[weight] = true
		}
	}
	for i, sum := range sums {
		// Equal summands round the same way each time. The errors of varied ones mostly cancel.
		growth := float64(degrees[i]) / 4
		if len(values) > fewValues {
			growth = math.Sqrt(growth)
		}
		moved += float64(sum * (1 + float64(growth)))
	}
	return math.Ldexp(moved, -kind.bits)
}

// summandLimits returns for each variable the largest coupling that can have gone into its linear
// term: none if the term is exact, and none so large that it would have cut off the term's last bit.
func (b roundingBound) summandLimits() []float64 {
	m, kind := b.model, b.numbers.kind()
	limits := make([]float64, m.Variables())
	for i := range limits {
		field := model.Decimal{Mantissa: m.Linear.At(i), Exponent: m.Exponent}.Reduced()
		if field.Digits() < kind.digits || field.Exponent >= 0 {
			continue
		}
		const spareBits = 3 // undoing a scale disturbs the last bits
		kept := kind.bits - spareBits
		fraction, exponent := math.Frexp(math.Abs(field.Float()) / b.factor)
		value := math.Ldexp(math.Round(math.Ldexp(fraction, kept)), exponent-kept)
		limits[i] = max(math.Ldexp(1, lastBit(value)+kind.bits+spareBits), 2*b.numbers.largest)
	}
	return limits
}
