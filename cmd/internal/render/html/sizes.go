package html

import (
	"math"

	"gonum.org/v1/plot/plotter"

	"fairenum/internal/engine"
	"fairenum/internal/store"
)

const (
	// Sizes that span more than this factor go on a logarithmic axis.
	widestLinearSpan = 100

	// Of the dots in one of so many cells in each direction, one is drawn. More would lie on top of it.
	dotCells = 100
)

// sizesFigure draws the total of each run against the size of its model. Every run must have states.
func sizesFigure(runs []*store.RunLine) figure {
	least, most, highest := math.Inf(1), 1.0, 1.0
	for _, run := range runs {
		least, most, highest = min(least, size(run)), max(most, size(run)), max(highest, log10(run.Known()))
	}
	x := countAxis("variables", most)
	if most > widestLinearSpan*least {
		x = axis{label: x.label, low: least / 1.5, high: most * 1.5, log: true}
	}
	c := newChart(x, axis{label: "states in all", low: -highest / 20, high: 1.08 * highest, whole: true, powers: true})
	for _, series := range []struct {
		name string
		ink  ink
		has  func(*store.RunLine) bool
	}{
		{"exact", inkGood, func(run *store.RunLine) bool { return run.TotalExact }},
		{"likely", inkData, func(run *store.RunLine) bool { return !run.TotalExact && run.Verdict == engine.Likely }},
		{"in doubt", inkMark, func(run *store.RunLine) bool { return !run.TotalExact && run.Verdict != engine.Likely }},
	} {
		var dots plotter.XYs
		drawn := map[[2]int]bool{}
		for _, run := range runs {
			dot := plotter.XY{X: size(run), Y: log10(run.Known())}
			if cell := [2]int{int(dotCells * x.share(dot.X)), int(dotCells * dot.Y / highest)}; series.has(run) && !drawn[cell] {
				drawn[cell], dots = true, append(dots, dot)
			}
		}
		c.dots(series.name, series.ink, dots)
	}
	return c.figure("Totals against model size", "One dot for each run. The scale of the states is logarithmic. A total that is not exact is a lower bound.")
}

func size(run *store.RunLine) float64 { return float64(max(run.Variables, 1)) }
