package html

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/plotter"

	"fairenum/cmd/internal/render"
	"fairenum/internal/store"
)

// mostStems bounds the objectives that a spectrum's chart draws.
const mostStems = 300

// spectrumView is a run's spectrum as its page shows it.
type spectrumView struct {
	Figure figure
	Table  render.Table
	Left   int64 // objectives that the table leaves out
}

// newSpectrumView returns nil unless the run has several objectives.
func newSpectrumView(run store.RunSummary) *spectrumView {
	if len(run.Outcome.Spectrum) < 2 {
		return nil
	}
	table, left := render.SpectrumTable(run)
	return &spectrumView{spectrumFigure(run), table, int64(left)}
}

// spectrumFigure draws a stem for each objective, at its distance from the best.
func spectrumFigure(run store.RunSummary) figure {
	const title, floor = "The spectrum", -0.3 // a single state has the logarithm 0, and still needs a stem
	spectrum := run.Outcome.Spectrum[:min(len(run.Outcome.Spectrum), mostStems)]
	tops, stems, tallest := make(plotter.XYs, len(spectrum)), make(plotter.YErrors, len(spectrum)), 1.0
	for i, line := range spectrum {
		tops[i] = plotter.XY{X: math.Abs(line.Objective.Float() - spectrum[0].Objective.Float()), Y: log10(render.SpectrumCount(line))}
		stems[i].Low, tallest = tops[i].Y-floor, max(tallest, tops[i].Y)
	}
	width := tops[len(tops)-1].X
	if !(width > 0 && width < 1e300) {
		return figure{Title: title, Caption: "The objectives are too large, or too close together, to draw."}
	}
	name := render.ObjectiveName(run.Kind, run.Maximize)
	c := newChart(axis{label: name + ", distance from the best", low: -width / 20, high: width + width/20},
		axis{label: "states", low: floor, high: 1.08 * tallest, whole: true, powers: true})
	c.whiskers(inkData, tops, stems)
	c.dots("", inkData, tops)
	return c.figure(title, fmt.Sprintf("The number of states at each of the best %s, from %s to %s.",
		render.Plural(len(spectrum), "objective"), spectrum[0].Objective, spectrum[len(spectrum)-1].Objective))
}
