package html

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"fairenum/cmd/internal/render"
)

// mostTicks keeps the labels of an axis apart.
const mostTicks = 6

// axis is the range of a chart in one direction, with low < high.
type axis struct {
	label     string
	low, high float64
	log       bool
	whole     bool // it counts things, so no tick falls between two integers
	powers    bool // its values are logarithms, and its ticks show the powers of ten
}

// countAxis runs from 0 to a little past high.
func countAxis(label string, high float64) axis {
	return axis{label: label, high: 1.06 * max(high, 1), whole: true}
}

func (a axis) apply(to *plot.Axis) {
	to.Label.Text, to.Min, to.Max = a.label, a.low, a.high
	if a.log {
		to.Scale, to.Tick.Marker = plot.LogScale{}, a.logTicks()
	} else {
		to.Tick.Marker = a.linearTicks()
	}
}

// linearTicks steps by 1, 2 or 5 times a power of ten.
func (a axis) linearTicks() (ticks plot.ConstantTicks) {
	least := (a.high - a.low) / mostTicks
	if a.whole {
		least = max(least, 1)
	}
	step := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= least {
			step *= factor
			break
		}
	}
	first := math.Ceil(a.low / step)
	for i := range mostTicks + 1 {
		if value := (first + float64(i)) * step; value <= a.high {
			ticks = append(ticks, plot.Tick{Value: value, Label: a.linearLabel(value)})
		}
	}
	return ticks
}

func (a axis) linearLabel(value float64) string {
	const plainPowers = 6
	switch {
	case !a.powers:
		return tickLabel(value)
	case value <= plainPowers:
		return tickLabel(math.Pow10(int(value)))
	}
	return fmt.Sprintf("1e%.0f", value)
}

// share returns where a value lies on the axis, from 0 to 1.
func (a axis) share(value float64) float64 {
	if a.log {
		return math.Log(value/a.low) / math.Log(a.high/a.low)
	}
	return (value - a.low) / (a.high - a.low)
}

func (a axis) logTicks() (ticks plot.ConstantTicks) {
	first, last := int(math.Ceil(math.Log10(a.low))), int(math.Floor(math.Log10(a.high)))
	stride := 1 + (last-first)/mostTicks
	if stride > 5 {
		stride = (stride + 9) / 10 * 10
	}
	for power := first; power <= last; power++ {
		if power%stride == 0 {
			ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: tickLabel(math.Pow10(power))})
		}
	}
	return ticks
}

func tickLabel(value float64) string {
	const digits = 8 // hides the error of multiplying by a step such as 0.1
	switch size := math.Abs(value); {
	case size == 0:
		return "0"
	case size >= 1e6 && size < 1e9:
		return strconv.FormatFloat(value/1e6, 'g', digits, 64) + "M"
	case size >= 1e3 && size < 1e6 && value == math.Round(value):
		return render.Count(int64(value))
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(value, 'g', digits, 64))
}
