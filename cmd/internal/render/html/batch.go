package html

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"fairenum/cmd/internal/render"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// The table ends when it would pass tableBytes, which some 15,000 runs do.
const (
	tableBytes  = 4_000_000
	markupBytes = 220 // in a row, besides its source and objective
)

// urgency lists the standings, those that most need a look first.
var urgency = []string{
	string(engine.Suspect), string(engine.Truncated), string(store.Failed), "stalled", string(store.Cancelled),
	string(store.Running), string(store.Queued), string(engine.Likely), string(engine.Proved),
}

type batchPage struct {
	Title, Headline string
	Tiles           []tile
	Figures         []figure
	Rows            []batchRow
	LeftOut         int64
}

type batchRow struct {
	*store.RunLine
	Standing, Path, Best, Time string
	States, StatesKey          string // the key is for a total that a script cannot read
	Urgency                    int
}

// WriteBatch writes the page of a batch, or of any other group of runs.
func WriteBatch(w io.Writer, title string, runs []store.RunLine) error {
	page := batchPage{Title: shorten(title, longestPath), Tiles: []tile{{"runs", render.Count(int64(len(runs)))}}}
	standings := map[string]int64{}
	for i := range runs {
		row := newBatchRow(&runs[i])
		page.Rows = append(page.Rows, row)
		standings[row.Standing]++
	}
	for _, standing := range urgency {
		if standings[standing] > 0 {
			page.Tiles = append(page.Tiles, tile{standing, render.Count(standings[standing])})
		}
	}
	trusted := standings[string(engine.Likely)] + standings[string(engine.Proved)]
	page.Headline = fmt.Sprintf("%s of %s ended with an answer that is likely or proved.", render.Count(trusted), render.Plural(len(runs), "run"))
	page.Figures = []figure{
		distribution("States per run", "states", runs, func(run *store.RunLine) float64 { return float64(run.Count) }),
		distribution("Reads per run", "reads", runs, func(run *store.RunLine) float64 { return float64(run.Reads) }),
	}
	if slices.ContainsFunc(runs, func(run store.RunLine) bool { return run.Status == store.Finished && run.HasSet() }) {
		page.Figures[0] = totalsFigure(runs)
	}

	slices.SortStableFunc(page.Rows, func(a, b batchRow) int { return cmp.Compare(a.Urgency, b.Urgency) })
	size := 0
	for i, row := range page.Rows {
		if size += markupBytes + len(template.HTMLEscapeString(row.Path)) + 4*strings.Count(row.Path, "+") + len(row.Best) + len(row.States) + 2*len(row.StatesKey); size > tableBytes {
			page.Rows, page.LeftOut = page.Rows[:i], int64(len(runs)-i)
			break
		}
	}
	return writePage(w, "batch.html", page)
}

func newBatchRow(run *store.RunLine) batchRow {
	row := batchRow{
		RunLine: run, Standing: render.Standing(run), Path: shorten(run.Source, longestPath), Time: fmt.Sprintf("%.3f", run.SamplerSeconds),
	}
	row.Urgency = slices.Index(urgency, row.Standing)
	if row.States = render.Total(run); run.HasSet() {
		row.StatesKey = sortKey(run.Total)
	}
	if run.Objective != nil {
		row.Best = run.Objective.String()
	}
	return row
}

// sortKey returns a number that rises with the total. Beyond 64 bits it follows the logarithm, so as to stay finite.
func sortKey(total *big.Int) string {
	if total.IsUint64() {
		return total.String()
	}
	return strconv.FormatFloat(0x1p64*render.Log(total), 'f', 0, 64)
}

// distribution counts the finished runs between powers of two of some quantity.
func distribution(title, unit string, runs []store.RunLine, quantity func(*store.RunLine) float64) figure {
	var values []float64
	var all, doubtful [64]float64
	for i := range runs {
		if run := &runs[i]; run.Status == store.Finished && quantity(run) >= 1 {
			values = append(values, quantity(run))
			all[math.Ilogb(quantity(run))]++
			if run.Doubtful() {
				doubtful[math.Ilogb(quantity(run))]++
			}
		}
	}
	if len(values) == 0 {
		return figure{Title: title, Caption: "No run has finished with any " + unit + "."}
	}
	slices.Sort(values)
	least, median, most := values[0], values[len(values)/2], values[len(values)-1]
	decades := axis{label: unit, low: math.Pow10(int(math.Log10(least/2))) * 0.9, high: math.Pow10(int(math.Log10(2*most)) + 1), log: true}
	c := newChart(decades, countAxis("runs", slices.Max(all[:])))
	for power := range all {
		c.runsBar(math.Ldexp(1.03, power), math.Ldexp(1.94, power), doubtful[power], all[power])
	}
	return c.figure(title, fmt.Sprintf("From %s to %s, with a median of %s. Each bar spans a factor of two.",
		render.Count(int64(least)), render.Count(int64(most)), render.Count(int64(median))))
}

// runsBar draws a number of runs, with the doubtful ones at the bottom.
func (c *chart) runsBar(left, right, doubtful, all float64) {
	if all > doubtful {
		c.box("likely or proved", inkData, left, right, doubtful, all)
	}
	if doubtful > 0 {
		c.box("suspect or truncated", inkMark, left, right, 0, doubtful)
	}
}
