package html

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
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
	Shares          []share
	Causes          []cause
	Unexplained     int64
	Figures         []figure
	Rows            []batchRow
	LeftOut         int64
}

// share is the runs of one standing.
type share struct {
	Standing string
	Runs     int64
}

type batchRow struct {
	*store.RunLine
	Standing, Path, Best, Time string
	States, StatesKey          string // the key is for a total that a script cannot read
	Urgency                    int
}

// WriteBatch writes the page of a batch, or of any other group of runs. The summaries are of RunsToExplain.
func WriteBatch(w io.Writer, title string, runs []store.RunLine, summaries []store.RunSummary) error {
	page := batchPage{Title: shorten(title, longestPath), Causes: causes(summaries), Unexplained: -int64(len(summaries))}
	standings := map[string]int64{}
	var answered []*store.RunLine
	for i := range runs {
		run, row := &runs[i], newBatchRow(&runs[i])
		page.Rows = append(page.Rows, row)
		standings[row.Standing]++
		if needsAttention(run) {
			page.Unexplained++
		}
		if run.Status == store.Finished && run.Known().Sign() > 0 && !run.Infeasible {
			answered = append(answered, run)
		}
	}
	for _, standing := range slices.Backward(urgency) {
		if standings[standing] > 0 {
			page.Shares = append(page.Shares, share{standing, standings[standing]})
		}
	}
	page.Headline = headline(standings, int64(len(runs)))
	if len(answered) > 0 {
		page.Figures = []figure{sizesFigure(answered), totalsFigure(answered)}
	}

	slices.SortStableFunc(page.Rows, func(a, b batchRow) int { return cmp.Compare(a.Urgency, b.Urgency) })
	size := 0
	for i, row := range page.Rows {
		size += markupBytes + len(template.HTMLEscapeString(row.Path)) + 4*strings.Count(row.Path, "+") + len(row.Best) + len(row.States) + 2*len(row.StatesKey)
		if size > tableBytes {
			page.Rows, page.LeftOut = page.Rows[:i], int64(len(runs)-i)
			break
		}
	}
	return writePage(w, "batch.html", page)
}

func headline(standings map[string]int64, runs int64) string {
	proved, likely := standings[string(engine.Proved)], standings[string(engine.Likely)]
	doubtful, failed := standings[string(engine.Suspect)]+standings[string(engine.Truncated)], standings[string(store.Failed)]
	var parts []string
	for _, part := range []share{
		{"proved", proved}, {"likely", likely}, {"in doubt", doubtful}, {"failed", failed}, {"unfinished", runs - proved - likely - doubtful - failed},
	} {
		if part.Runs == runs {
			return fmt.Sprintf("%s, all %s.", render.Plural(runs, "run"), part.Standing)
		} else if part.Runs > 0 {
			parts = append(parts, render.Count(part.Runs)+" "+part.Standing)
		}
	}
	return fmt.Sprintf("%s: %s.", render.Plural(runs, "run"), strings.Join(parts, ", "))
}

func newBatchRow(run *store.RunLine) batchRow {
	row := batchRow{
		RunLine: run, Standing: render.Standing(run), Path: shorten(run.Source, longestPath), Time: fmt.Sprintf("%.3f", run.SamplerSeconds),
	}
	row.Urgency = slices.Index(urgency, row.Standing)
	row.States = render.Total(run)
	if run.HasSet() {
		row.StatesKey = sortKey(run.Total)
	}
	if best := render.ObjectiveOf(run); best != nil {
		row.Best = best.String()
	}
	if run.Infeasible {
		row.States, row.StatesKey = "infeasible", "0"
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
