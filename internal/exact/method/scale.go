package method

import (
	"math"
	"math/big"

	"fairenum/internal/model"
)

const (
	// weightBits bounds the sum of the absolute scaled weights, which leaves room in an int64 for
	// the change from spins to bits and for the slack.
	weightBits = 54
	maxSlack   = 1 << 59

	// maxSteps bounds the largest weight, in steps, of a model that is a rounded one of small integers.
	maxSteps = 1 << 24
)

// scale writes a model's weights as whole multiples of one step, which is size/divisor. What that
// rounds away is known exactly, so that nothing is concluded which the model's own weights deny.
type scale struct {
	size, divisor *big.Int
	weights       [][]int64 // by column, in steps
	lost          *big.Int  // times divisor: the most that rounding moves the energy of a state
	spread        *big.Int  // times divisor: the most that it moves the gap between two states
}

// chooseScale prefers the smallest integers that give the same answer. With a tolerance, those can
// be the integers behind rounded weights, such as 1 and 2 for sixths and thirds.
func chooseScale(m *model.Model, tolerance model.Int) scale {
	columns, values := append(m.Columns(), costColumn(m)), m.Values()
	if tolerance.Sign() > 0 {
		if largest, steps, found := commonStep(columns, tolerance); found {
			if s := roundTo(columns, values, largest.Big(), big.NewInt(steps)); s.separates(tolerance) {
				return s
			}
		}
	}
	planes, weights := 0, 0
	for _, column := range columns {
		planes, weights = max(planes, len(column)), weights+column.Len()
	}
	if planes == 1 && weights < 1<<(weightBits-model.PlaneBits) {
		return divideNarrow(columns)
	}
	size, total := new(big.Int), new(big.Int)
	for _, column := range columns {
		for i := range column.Len() {
			weight := column.At(i).Abs().Big()
			size.GCD(nil, nil, size, weight)
			total.Add(total, weight)
		}
	}
	if size.Sign() == 0 {
		size.SetInt64(1)
	}
	excess := total.Quo(total, size).BitLen() - (weightBits - 1) // rounding to nearest can add a little
	return roundTo(columns, values, size.Lsh(size, uint(max(0, excess))), big.NewInt(1))
}

// costColumn returns the costs of the constraints, in as many planes as they need.
func costColumn(m *model.Model) model.Weights {
	column := model.Weights{make([]int32, len(m.Constraints))}
	for c := range m.Constraints {
		for plane, cost := 0, m.Constraints[c].Cost.Big(); cost.Sign() > 0; plane++ {
			if plane == len(column) {
				column = append(column, make([]int32, len(m.Constraints)))
			}
			column[plane][c] = int32(new(big.Int).And(cost, big.NewInt(1<<model.PlaneBits-1)).Int64())
			cost.Rsh(cost, model.PlaneBits)
		}
	}
	return column
}

// divideNarrow divides weights of one plane by their greatest common divisor.
func divideNarrow(columns []model.Weights) scale {
	var common int64
	for _, column := range columns {
		for i := 0; i < column.Len() && common != 1; i++ {
			for rest := int64(max(column[0][i], -column[0][i])); rest != 0; {
				common, rest = rest, common%rest
			}
		}
	}
	common = max(common, 1)
	s := scale{size: big.NewInt(common), divisor: big.NewInt(1), lost: new(big.Int), spread: new(big.Int)}
	for _, column := range columns {
		weights := make([]int64, column.Len())
		for i, weight := range column[0] {
			weights[i] = int64(weight) / common
		}
		s.weights = append(s.weights, weights)
	}
	return s
}

// roundTo rounds each weight to the nearest multiple of size/divisor.
func roundTo(columns []model.Weights, values [2]int64, size, divisor *big.Int) scale {
	s := scale{size: size, divisor: divisor, lost: new(big.Int)}
	half := new(big.Int).Rsh(size, 1)
	var steps, rest big.Int
	for _, column := range columns {
		weights := make([]int64, column.Len())
		for i := range weights {
			weight := column.At(i).Big()
			steps.DivMod(weight.Add(weight.Mul(weight, divisor), half), size, &rest)
			weights[i] = steps.Int64()
			s.lost.Add(s.lost, rest.Abs(rest.Sub(&rest, half)))
		}
		s.weights = append(s.weights, weights)
	}
	s.spread = new(big.Int).Mul(s.lost, big.NewInt(values[1]-values[0]))
	return s
}

// commonStep guesses that every weight is, within the tolerance, a whole multiple of largest/steps.
func commonStep(columns []model.Weights, tolerance model.Int) (largest model.Int, steps int64, found bool) {
	for _, column := range columns {
		for i := range column.Len() {
			if weight := column.At(i).Abs(); weight.Cmp(largest) > 0 {
				largest = weight
			}
		}
	}
	if largest.Sign() == 0 {
		return largest, 0, false
	}
	const floatNoise = 0x1p-50
	steps, leeway := 1, max(tolerance.Float()/largest.Float(), floatNoise)
	for _, column := range columns {
		for i := range column.Len() {
			steps *= denominator(float64(math.Abs(column.Float(i))/largest.Float()*float64(steps)), leeway*float64(steps))
			if steps > maxSteps {
				return largest, 0, false
			}
		}
	}
	return largest, steps, true
}

// denominator returns that of the first continued fraction within leeway of x, or more than maxSteps.
func denominator(x, leeway float64) int64 {
	previous, current := 0.0, 1.0
	for rest := x - math.Floor(x); current <= maxSteps; {
		if scaled := float64(x * current); math.Abs(scaled-math.Round(scaled)) <= leeway*current || rest == 0 {
			return int64(current)
		}
		whole, fraction := math.Modf(1 / rest)
		previous, current, rest = current, float64(whole*current)+previous, fraction
	}
	return maxSteps + 1
}

// units returns the most steps that a sum of terms can have if it is at most amount in the model.
func (s scale) units(amount model.Int) *big.Int {
	units := amount.Big()
	return units.Div(units.Add(units.Mul(units, s.divisor), s.lost), s.size)
}

// slack returns the most steps between two states that are within the tolerance in the model.
func (s scale) slack(tolerance model.Int) int64 {
	steps := tolerance.Big()
	return clamp(steps.Div(steps.Add(steps.Mul(steps, s.divisor), s.spread), s.size), maxSlack)
}

// separates reports whether the states within the slack of the lowest are exactly those within the tolerance.
func (s scale) separates(tolerance model.Int) bool {
	allowed := tolerance.Big()
	return s.spread.Sign() == 0 || s.slack(tolerance) == 0 && s.spread.Cmp(allowed.Mul(allowed, s.divisor)) <= 0
}
