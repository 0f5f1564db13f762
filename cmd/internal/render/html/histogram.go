package html

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"fairenum/cmd/internal/render"
	"fairenum/internal/store"
)

const (
	mostValues = 4096 // that a histogram tells apart while it counts
	mostBars   = 60
)

// histogram counts reads by their objective, in bounded memory. Its zero value is ready.
type histogram struct {
	counts     map[float64]int64
	resolution float64 // values are rounded to multiples of it, unless it is 0
	outOfRange bool
}

func (h *histogram) add(value float64, reads int64) {
	if math.Abs(value) > 1e300 {
		h.outOfRange = true
		return
	}
	if h.counts == nil {
		h.counts = map[float64]int64{}
	}
	if h.resolution > 0 {
		value = math.Round(value/h.resolution) * h.resolution
	}
	if h.counts[value] += reads; len(h.counts) <= mostValues {
		return
	}
	fine, values := h.counts, slices.Sorted(maps.Keys(h.counts))
	h.counts, h.resolution = map[float64]int64{}, max(2*h.resolution, 2*(values[len(values)-1]-values[0])/mostValues)
	for _, value := range values {
		h.add(value, fine[value])
	}
}

// barWidth returns a whole number of the smallest gap between values, so that all bars have the
// same chance of being filled, and such that mostBars cover the values.
func barWidth(sorted []float64) float64 {
	span := sorted[len(sorted)-1] - sorted[0]
	if span == 0 {
		return 1
	}
	gap := span
	for i, value := range sorted[1:] {
		gap = min(gap, max(value-sorted[i], span/mostValues))
	}
	return gap * math.Ceil(span/gap/mostBars)
}

// bars returns the counts by their distance from origin, in widths.
func (h *histogram) bars(origin, width float64) map[float64]int64 {
	bars := map[float64]int64{}
	for value, reads := range h.counts {
		bars[math.Round((value-origin)/width)] += reads
	}
	return bars
}

func readsFigure(run store.RunSummary, others, samples *histogram) figure {
	name := render.ObjectiveName(run.Kind, run.Maximize)
	title := "Reads by " + name
	values := slices.AppendSeq(slices.Collect(maps.Keys(others.counts)), maps.Keys(samples.counts))
	slices.Sort(values)
	values = slices.Compact(values)
	switch {
	case run.Pruned:
		return figure{Title: title, Caption: "The reads have been deleted."}
	case others.outOfRange || samples.outOfRange:
		return figure{Title: title, Caption: "The values are too large to draw."}
	case len(values) == 0:
		return figure{Title: title, Caption: "There are no reads to show."}
	}
	best, width := values[0], barWidth(values)
	if run.Maximize {
		best = values[len(values)-1]
	}
	all, sampled := others.bars(best, width), samples.bars(best, width)
	var tallest int64
	for place, reads := range sampled {
		all[place] += reads
	}
	for _, reads := range all {
		tallest = max(tallest, reads)
	}
	places := slices.Sorted(maps.Keys(all))
	first, last := places[0], places[len(places)-1]
	margin := max(1, (8-last+first)/2) // a lone bar should not fill the chart
	x, origin := axis{label: name, whole: width == math.Round(width)}, best
	if math.Abs(best) > 1e4*width { // the labels would differ only in their last digits
		x.label, origin = name+", relative to the best", 0
	}
	x.low, x.high = origin+(first-margin)*width, origin+(last+margin)*width

	const floor, halfBar = 0.5, 0.42
	c := newChart(x, axis{label: "reads", low: floor, high: max(10, 1.5*float64(tallest)), log: true})
	for _, place := range places {
		left, right := origin+(place-halfBar)*width, origin+(place+halfBar)*width
		if all[place] > sampled[place] {
			c.box("other reads", inkBand, left, right, floor, float64(all[place]))
		}
		if sampled[place] > 0 {
			c.box("samples", inkData, left, right, floor, float64(sampled[place]))
		}
	}
	return c.figure(title, fmt.Sprintf("%s of the %s are samples. Any others missed the best %s, or served the pilot or a cross-check.",
		render.Count(run.Samples), render.Plural(run.Reads, "read"), name))
}
