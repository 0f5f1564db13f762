package html

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/plot/plotter"

	"fairenum/cmd/internal/render"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// A total can pass every float, so the charts draw its logarithm.
const totalLabel = "log10 of the total"

func log10(total *big.Int) float64 { return render.Log(total) / math.Ln10 }

// totalFigure follows a count's total through the decisions of its last level.
func totalFigure(trace store.Trace) figure {
	const title = "The total"
	run := &trace.Run
	var curve plotter.XYs
	var last string
	var reached int64
	for _, d := range trace.Decisions {
		if total, counted := new(big.Int).SetString(d.Total, 10); counted && total.Sign() > 0 && d.Level == run.Level && d.Samples > 0 {
			curve = append(curve, plotter.XY{X: float64(d.Samples), Y: log10(total)})
			if d.Total != last {
				last, reached = d.Total, d.Samples
			}
		}
	}
	switch {
	case len(curve) == 0 && run.TotalExact:
		return figure{Title: title, Caption: "An exact method found the total before the samples reached a checkpoint."}
	case len(curve) == 0:
		return figure{Title: title, Caption: "The samples have not reached a checkpoint."}
	}
	samples, final := max(float64(run.Samples), curve[len(curve)-1].X), max(log10(run.Known()), curve[len(curve)-1].Y)
	margin := max((final-curve[0].Y)/12, 0.1)
	c := newChart(axis{label: "samples", low: 1, high: max(1.1*samples, 10), log: true},
		axis{label: totalLabel, low: max(curve[0].Y-margin, 0), high: final + margin})
	if run.TotalExact {
		c.dashes("the exact total", plotter.XYs{{X: 1, Y: final}, {X: samples, Y: final}})
	}
	c.steps("states known to exist", inkData, append(curve, plotter.XY{X: samples, Y: curve[len(curve)-1].Y}))
	c.dots("decision", inkMark, curve)
	total, _ := new(big.Int).SetString(last, 10)
	return c.figure(title, fmt.Sprintf("The total reached %s by sample %s of %s. A curve that still rises at its end shows that there are more states.",
		engine.BigCount(total), render.Count(reached), render.Count(run.Samples)))
}

// totalsFigure counts runs by their totals, and sorts them so. Every run must have states.
func totalsFigure(finished []*store.RunLine) figure {
	const bars = 24
	slices.SortFunc(finished, func(a, b *store.RunLine) int { return a.Known().Cmp(b.Known()) })
	least, median, most := finished[0].Known(), finished[len(finished)/2].Known(), finished[len(finished)-1].Known()
	low := math.Floor(log10(least))
	width := (math.Floor(log10(most)) + 1 - low) / bars
	var all, doubtful [bars]float64
	for _, run := range finished {
		bar := min(max(int((log10(run.Known())-low)/width), 0), bars-1)
		all[bar]++
		if run.Doubtful() {
			doubtful[bar]++
		}
	}
	c := newChart(axis{label: "states in all", low: low, high: low + bars*width, whole: true, powers: true}, countAxis("runs", slices.Max(all[:])))
	for bar := range bars {
		left, right := low+(float64(bar)+0.05)*width, low+(float64(bar)+0.95)*width
		if all[bar] > doubtful[bar] {
			c.box("likely or proved", inkData, left, right, doubtful[bar], all[bar])
		}
		if doubtful[bar] > 0 {
			c.box("suspect or truncated", inkMark, left, right, 0, doubtful[bar])
		}
	}
	return c.figure("States per run", fmt.Sprintf("From %s to %s, with a median of %s.",
		engine.BigCount(least), engine.BigCount(most), engine.BigCount(median)))
}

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
