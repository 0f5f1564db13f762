package render

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// RunList writes the runs that passed a filter, and how many of each kind did.
func (s *Screen) RunList(runs []store.RunLine, counts store.RunCounts, filter store.RunFilter) {
	switch {
	case len(runs) > 0:
		s.runTable(runs)
		s.Gap()
		s.counts(counts)
	case len(filter.Tags)+len(filter.Statuses) > 0:
		s.Say("No run matches.")
	default:
		s.Suggest("There are no runs yet. To start one", "enqueue --wait FILE")
	}
	if filter.Latest > 0 && int64(filter.Latest) < counts.Runs {
		s.Say("These are the latest %s; --limit 0 lists all.", Count(int64(filter.Latest)))
	}
}

func (s *Screen) runTable(runs []store.RunLine) {
	table := Table{Columns: []Column{
		{Title: "run", Numeric: true},
		{Title: "model", Shrinks: true},
		{Title: "status", style: standingStyle},
		{Title: "objective", Numeric: true},
		{Title: "count", Numeric: true},
		{Title: "total", Numeric: true, Optional: true},
		{Title: "progress", Optional: true},
		{Title: "batch", Optional: true},
		{Title: "seed", Numeric: true, Optional: true},
		{Title: "reads", Numeric: true, Optional: true},
		{Title: "time", Numeric: true, Optional: true},
	}}
	anySet := slices.ContainsFunc(runs, func(run store.RunLine) bool { return run.HasSet() })
	if anySet {
		table.Columns[4].Title = "listed" // beside a total, "count" would read as the answer to --count
	}
	for i := range runs {
		run := &runs[i]
		objective, count := "", ""
		if best := ObjectiveOf(run); best != nil {
			objective, count = best.String(), Count(run.Count)
		}
		if run.Infeasible {
			count = "none" + when(run.Verdict != engine.Proved, " found")
		}
		table.Add(strconv.FormatInt(run.ID, 10), run.Source, Standing(run), objective, count, when(anySet && run.Count > 0 && !run.Infeasible, Total(run)), progressText(run),
			run.Batch, strconv.FormatInt(run.Seed, 10), Count(run.Reads), Seconds(run.SamplerSeconds))
	}
	s.Table(table)
}

// progressText says where an unfinished run stands.
func progressText(run *store.RunLine) string {
	return joined(phaseText(run), timeLeftText(run.SecondsLeft))
}

func phaseText(run *store.RunLine) string {
	if run.Purpose == engine.Proof && run.ProofShare != nil {
		return fmt.Sprintf("proof %.0f%%", math.Floor(100**run.ProofShare))
	}
	if run.Purpose == engine.Sampling {
		return when(run.Deadline > 0, "checkpoint "+Count(run.Checkpoint)) + when(run.Deadline == 0, "searching")
	}
	return string(run.Purpose)
}

func timeLeftText(seconds *float64) string {
	if seconds == nil {
		return ""
	}
	return "~" + strings.Replace(Seconds(max(math.Round(*seconds), 1)), ".0 ", " ", 1) + " left"
}

func (s *Screen) counts(counts store.RunCounts) {
	s.Say("%s: %s.", Plural(counts.Runs, "run"), countsText(counts))
}

func countsText(t store.RunCounts) string {
	count := func(n int64, word string) string { return when(n > 0, Count(n)+" "+word) }
	return joined(count(t.Proved, "proved"), count(t.Likely, "likely"), count(t.Suspect, "suspect"), count(t.Truncated, "truncated"),
		count(t.Failed, "failed"), count(t.Cancelled, "cancelled"), count(t.Running, "running"), count(t.Queued, "queued"))
}

// Workers writes the depth of the queue and a line for each live worker.
func (s *Screen) Workers(workers []store.LiveWorker, queued int64) {
	s.Say("%s, %s in the queue.", Plural(len(workers), "live worker"), Plural(queued, "run"))
	if len(workers) == 0 && queued > 0 {
		s.Suggest("To work through the queue", "worker --drain")
	}
	if len(workers) == 0 {
		return
	}
	table := Table{Columns: []Column{
		{Title: "worker", Numeric: true},
		{Title: "host", Shrinks: true},
		{Title: "pid", Numeric: true},
		{Title: "busy", Numeric: true},
		{Title: "serves", Optional: true},
		{Title: "kernel", Optional: true},
		{Title: "since", Optional: true},
		{Title: "version", Optional: true},
	}}
	for _, w := range workers {
		table.Add(fmt.Sprint(w.ID), w.Host, fmt.Sprint(w.PID), fmt.Sprintf("%d/%d", w.Busy, w.Slots),
			joined(when(w.Reserved, "its own command"), strings.Join(w.ExternalSamplers, ", ")), w.Kernel, Moment(w.StartedAt), w.Version)
	}
	s.Table(table)
}
