package html

import (
	"fmt"
	"io"

	"gonum.org/v1/plot/plotter"

	"fairenum/cmd/internal/render"
	"fairenum/internal/enum"
)

// tightnessStates is the n of the paper's figure of ρ_τ.
const tightnessStates = 100

type validationPage struct {
	Title, Headline, Setup string
	Figures                []figure
	Table                  render.Table
}

// WriteValidation writes the paper's figures, from results in ascending order of n.
func WriteValidation(w io.Writer, results []enum.Validation) error {
	config := enum.PaperConfig()
	sizes := countAxis("states, n", float64(results[len(results)-1].N))
	return writePage(w, "validation.html", validationPage{
		Title: "The paper's experiment", Headline: render.ValidationVerdict(results), Setup: render.ValidationSetup(results[0].Runs),
		Figures: []figure{samplesFigure(config, sizes, results), failuresFigure(config, sizes, results), tightnessFigure(config)},
		Table:   render.ValidationTable(results),
	})
}

func samplesFigure(config enum.Config, sizes axis, results []enum.Validation) figure {
	last := int(config.Limit()) - 1
	var theory, observed plotter.XYs
	for n := 1; n <= last; n++ {
		theory = append(theory, plotter.XY{X: float64(n), Y: float64(config.ExpectedSamples(n))})
	}
	for _, result := range results {
		observed = append(observed, plotter.XY{X: float64(result.N), Y: float64(result.Samples)})
	}
	c := newChart(sizes, countAxis("samples", float64(config.ExpectedSamples(last))))
	c.steps("theory", inkTheory, theory)
	c.dots("observed", inkData, observed)
	return c.figure("Samples", "A run that finds every state ends at the deadline of the first checkpoint above n.")
}

func failuresFigure(config enum.Config, sizes axis, results []enum.Validation) figure {
	var theory, observed plotter.XYs
	var spreads plotter.YErrors
	var highest float64
	for _, result := range results {
		theory = append(theory, plotter.XY{X: float64(result.N), Y: result.TheoryFailureRate})
		observed = append(observed, plotter.XY{X: float64(result.N), Y: result.FailureRate})
		spreads = append(spreads, struct{ Low, High float64 }{result.StandardError, result.StandardError})
		highest = max(highest, result.TheoryFailureRate, result.FailureRate+result.StandardError)
	}
	c := newChart(sizes, axis{label: "failure rate", high: 1.1 * highest})
	c.dashes("theory at the same n", theory)
	c.whiskers(inkData, observed, spreads)
	c.dots("observed, with its standard error", inkData, observed)
	return c.figure("Failure rate", fmt.Sprintf("The guarantee is ε = %g. Failures are likeliest when n lies just under a checkpoint.", config.Epsilon))
}

func tightnessFigure(config enum.Config) figure {
	var ratios plotter.XYs
	lowest := 1.0
	for m := 1; m <= tightnessStates; m++ {
		ratio := enum.Tightness(tightnessStates, m, config.Epsilon)
		ratios, lowest = append(ratios, plotter.XY{X: float64(m), Y: ratio}), min(lowest, ratio)
	}
	c := newChart(countAxis("checkpoint, m", tightnessStates), axis{label: "ratio", low: lowest / 1e4, high: 1e4, log: true})
	c.dots("", inkData, ratios)
	return c.figure("Tightness of the bound", fmt.Sprintf(
		"The ratio ρ_τ = C(n, m) (m/n)^τ for n = %d and τ = ⌈m ln(m/ε)⌉. The bound behind the deadlines is tight only where m is close to n.",
		tightnessStates))
}
