package html

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"fairenum/cmd/internal/render"
	"fairenum/internal/enum"
	"fairenum/internal/store"
)

// curveGrowth is the ratio of neighbouring points on a logarithmic axis: about a pixel.
const curveGrowth = 1.02

// discovery follows the number of distinct states through the samples of the last level.
type discovery struct {
	hits              []int64
	samples, distinct int64
	curve             plotter.XYs
}

// sample takes a state by its place in the level.
func (d *discovery) sample(state int) {
	d.samples++
	if d.hits[state]++; d.hits[state] > 1 {
		return
	}
	d.distinct++
	point := plotter.XY{X: float64(d.samples), Y: float64(d.distinct)}
	if last := len(d.curve) - 1; last > 0 && point.X < curveGrowth*d.curve[last-1].X {
		d.curve[last] = point
	} else {
		d.curve = append(d.curve, point)
	}
}

func (d *discovery) figure(trace store.Trace) figure {
	const title = "Discovery"
	run := trace.Run
	if run.Samples == 0 || run.Count == 0 {
		return figure{Title: title, Caption: "There are no samples to show."}
	}
	states, samples := float64(run.Count), float64(run.Samples)
	c := newChart(axis{label: "samples", low: 1, high: max(1.1*samples, 10), log: true}, countAxis("distinct states", states))

	var fair plotter.XYs
	known := min(math.Exp(render.Log(run.Known())), math.MaxFloat32)
	if !run.HasSet() {
		known = states
	}
	for t := 1.0; t < curveGrowth*samples; t *= curveGrowth {
		fair = append(fair, plotter.XY{X: t, Y: -known * math.Expm1(t*math.Log1p(-1/known))})
	}
	c.dashes("a fair sampler, on average", fair)
	caption := fmt.Sprintf("The last new state came with sample %s of %s. A curve well under the dashed one shows bias; one above it, that there are more states.",
		render.Count(d.lastNews()), render.Count(run.Samples))
	if len(d.curve) > 0 {
		c.steps("this run", inkData, append(d.curve, plotter.XY{X: samples, Y: float64(d.distinct)}))
	} else {
		caption = "The reads have been deleted, so only the checkpoints are left of this run's curve."
	}

	var passed, extended plotter.XYs
	for _, decision := range trace.Decisions {
		marks, point := &passed, plotter.XY{X: float64(decision.Samples), Y: float64(decision.Distinct)}
		if decision.Action == enum.Extend {
			marks = &extended
		}
		if decision.Level != run.Level || point.X < 1 {
			continue
		}
		if last := len(*marks) - 1; last < 0 || point.X > curveGrowth*(*marks)[last].X {
			*marks = append(*marks, point)
		}
	}
	c.dots("checkpoint", inkMark, passed)
	c.dots("extended by the guard", inkTheory, extended)
	return c.figure(title, caption)
}

func (d *discovery) lastNews() int64 {
	if len(d.curve) == 0 {
		return 0
	}
	return int64(d.curve[len(d.curve)-1].X)
}

// hitsFigure ranks the states by their hits. Steps that would be narrower than a pixel are left out.
func hitsFigure(trace store.Trace, states int) figure {
	const title, mostDots, mostSteps = "Hits per state", 60, 800
	hits := make([]int64, states)
	copy(hits, trace.Hits)
	slices.Sort(hits)
	slices.Reverse(hits)
	var samples int64
	for _, count := range hits {
		samples += count
	}
	if samples == 0 {
		return figure{Title: title, Caption: "No state has been sampled."}
	}
	low, high := enum.FairBand(int64(states), samples)
	outside := 0
	for _, count := range hits {
		if count < low || count > high {
			outside++
		}
	}

	left, right, mean := 0.5, float64(states)+0.5, float64(samples)/float64(states)
	c := newChart(axis{label: "states, most hit first", low: left, high: right, whole: true}, countAxis("hits", float64(max(hits[0], high))))
	c.box("fair band", inkBand, left, right, float64(low), float64(high))
	c.dashes("fair share", plotter.XYs{{X: left, Y: mean}, {X: right, Y: mean}})
	var points plotter.XYs
	for rank, count := range hits {
		// Both ends are kept whole, because the extremes are what matters.
		if rank < mostDots || rank >= states-mostDots || rank%(1+states/mostSteps) == 0 {
			points = append(points, plotter.XY{X: float64(rank + 1), Y: float64(count)})
		}
	}
	if states <= mostDots {
		c.dots("this run", inkData, points)
	} else {
		c.steps("this run", inkData, points)
	}
	return c.figure(title, fmt.Sprintf(
		"Hits range from %s to %s. In 95%% of runs, a fair sampler keeps every state between %s and %s. Outside that band: %s.",
		render.Count(hits[states-1]), render.Count(hits[0]), render.Count(low), render.Count(high), render.Plural(outside, "state")))
}
