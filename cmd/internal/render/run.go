package render

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// shownDecisions is how many decisions are listed from each end of a long record.
const shownDecisions = 25

// result writes how a run ended, and what to do next.
func (s *Screen) result(run store.RunSummary) {
	s.verdict(run)
	s.warnings(run.Outcome.Warnings)
	s.spectrum(run)
	s.paragraph(dim, "", fmt.Sprintf("%s, %s, %s of computing, seed %d.",
		Plural(run.Reads, "read"), Plural(run.Samples, "sample"), Seconds(run.SamplerSeconds), run.Seed))
	steps := Remedies(run)
	if left := run.Outcome.ProofSecondsLeft; run.Verdict == engine.Likely && left > 0 && left <= nightSeconds {
		steps = append(steps, finishProof(run))
	}
	if run.Doubtful() {
		steps = append(steps, Step{"See the evidence", fmt.Sprintf("report audit %d", run.ID)})
	}
	s.steps(append(steps, stateSteps(run)...))
}

// verdict writes the answer of a run and how far it can be trusted.
func (s *Screen) verdict(run store.RunSummary) {
	s.Say("Run %d: %s", run.ID, run.Source)
	s.paragraph(bold, "", Answer(run))
	word := Standing(&run.RunLine)
	s.paragraph(standingStyle(word), word+": ", Trust(run))
	for _, doubt := range Doubts(run) {
		s.bullet(doubt.Text)
	}
	if run.Verdict == engine.Truncated && run.Outcome.MoreReads > 0 {
		s.bullet(fmt.Sprintf("It needs about %s, if no new state turns up.", Plural(run.Outcome.MoreReads, "more read")))
	}
	if classes := ClassesText(run); classes != "" {
		s.Say("%s", classes)
	}
}

// Caveats writes what someone who has only the states of a run must know about them.
// They are from its whole set, or else from its list.
func (s *Screen) Caveats(run store.RunSummary, wholeSet bool) {
	if run.Infeasible || run.Count == 0 {
		s.Warn("run %d: %s", run.ID, Answer(run))
	}
	if run.HasSet() && !wholeSet {
		s.Warn("run %d lists only %s of the %s that it knows. 'report states %[1]d --all' prints them all, and --random N draws some.",
			run.ID, Count(run.Count), BigPlural(run.Total, "state"))
	}
	if run.Status != store.Finished || run.Doubtful() && (!run.TotalExact || !run.HasSet()) {
		s.Warn("run %d is not known to be complete (%s). %s 'report audit %d' says more.", run.ID, Standing(&run.RunLine), Trust(run), run.ID)
	}
}

func (s *Screen) warnings(notes []engine.Note) {
	for _, note := range notes {
		s.Warn("%s", note.Text)
	}
}

// History writes the summary of a run, its levels and its decisions.
func (s *Screen) History(history store.History) {
	run := history.Run
	s.verdict(run)
	s.warnings(run.FileWarnings)
	s.warnings(run.Outcome.Warnings)
	s.spectrum(run)
	s.Gap()
	s.fields(SummaryFields(run)...)
	if len(history.Levels) > 0 {
		s.heading("Levels")
		s.Table(levelTable(history))
	}
	if len(history.Decisions) > 0 {
		s.heading("Decisions")
		s.Table(DecisionTable(history.Decisions))
	}
	if left := len(history.Decisions) - 2*shownDecisions; left > 0 {
		s.Say("Left out of the middle: %s. --json lists them all.", Plural(left, "decision"))
	}
	s.steps(Remedies(run))
}

// SummaryFields returns the summary of a run. A field that does not apply has no value.
func SummaryFields(run store.RunSummary) []Field {
	fields := []Field{
		{"model", joined(Plural(run.Variables, string(run.Vartype)+" variable"), "read as "+run.Format, when(run.Maximize, "maximised"))},
		{"reduced", noteText(run.Outcome.Evidence, engine.ReductionNote)},
		{"states", when(run.HasSet(), Total(&run.RunLine)+" in all, "+Count(run.Count)+" listed")},
		{"symmetries", when(run.Outcome.Symmetries != "1", symmetriesText(run.Outcome))},
		{"rule", ruleText(run.Settings)},
		{"sampler", samplerText(run.Settings, run.SamplerUsed)},
		{"seed", strconv.FormatInt(run.Seed, 10)},
		{"budget", budgetText(run.Budget)},
		{"work", joined(Plural(run.Reads, "read"), Plural(run.Samples, "sample"), Seconds(run.SamplerSeconds)+" of computing",
			when(run.Pruned, "the reads have been deleted"))},
		{"progress", progressText(&run.RunLine)},
		{"last error", when(run.Status != store.Failed, run.Error)},
		{"batch", run.Batch},
		{"tags", strings.Join(run.Tags, ", ")},
		{"priority", when(run.Priority != 0, fmt.Sprint(run.Priority))},
		{"queued", Moment(run.CreatedAt)},
	}
	if run.StartedAt != nil {
		fields = append(fields, Field{"started", Moment(*run.StartedAt)})
	}
	if run.EndedAt != nil {
		fields = append(fields, Field{"ended", Moment(*run.EndedAt)})
	}
	return fields
}

func noteText(notes []engine.Note, code string) string {
	for _, note := range notes {
		if note.Code == code {
			return note.Text
		}
	}
	return ""
}

func ruleText(settings engine.Settings) string {
	return joined(string(settings.Rule), fmt.Sprintf("ε = %g", settings.Epsilon),
		when(settings.Counting(), "counting to within "+percent(settings.Within)),
		when(settings.Effort != 1, fmt.Sprintf("effort %g", settings.Effort)),
		fmt.Sprintf("%s up to %s", Plural(len(settings.Checkpoints), "checkpoint"), Count(settings.Limit())),
		when(settings.Prove == engine.ProveOn, "with exact methods"),
		when(settings.Target != nil, fmt.Sprint("target ", settings.Target)),
		questionText(settings.Question))
}

// samplerText describes the sampler in use or, until there is one, the sampler that was asked for.
func samplerText(settings engine.Settings, used *annealer.Spec) string {
	spec := annealer.Spec{Method: annealer.Method(settings.Sampler), Sweeps: settings.Sweeps, Hot: settings.BetaHot, Cold: settings.BetaCold}
	if used != nil {
		spec = *used
	}
	return joined(string(spec.Method), when(spec.Sweeps > 0, Plural(spec.Sweeps, "sweep")),
		when(spec.Hot > 0, fmt.Sprintf("β %.3g:%.3g", spec.Hot, spec.Cold)), when(spec.Swaps, "with swaps"),
		spec.Traits().Text, when(spec.Plain && settings.BetaHot == 0, "without a quench"),
		when(spec.Traits().Anneals > 1, Plural(spec.Traits().Anneals, "anneal")+" merged into each read"),
		when(used != nil && settings.Sampler == engine.SamplerAuto, "chosen by the pilot"))
}

func budgetText(budget engine.Budget) string {
	return joined(when(budget.MaxReads > 0, Plural(budget.MaxReads, "read")),
		when(budget.MaxSeconds > 0, Seconds(budget.MaxSeconds)+" of computing"), when(budget == engine.Budget{}, "none"))
}

func levelTable(history store.History) Table {
	table := Table{Columns: []Column{
		{Title: "level", Numeric: true},
		{Title: ObjectiveName(history.Run.Kind, history.Run.Maximize), Numeric: true},
		{Title: "first read", Numeric: true},
		{Title: "found by"},
	}}
	for _, level := range history.Levels {
		table.Add(strconv.Itoa(level.Number), level.Objective.String(), Count(level.FirstRead), string(level.Origin))
	}
	return table
}

// DecisionTable returns the decisions from both ends of a record.
func DecisionTable(decisions []engine.Decision) Table {
	table := Table{Columns: []Column{
		{Title: "level", Numeric: true},
		{Title: "checkpoint", Numeric: true},
		{Title: "deadline", Numeric: true},
		{Title: "samples", Numeric: true, Optional: true},
		{Title: "distinct", Numeric: true},
		{Title: "misses", Numeric: true, Optional: true},
		{Title: "total", Numeric: true, Optional: true},
		{Title: "action"},
		{Title: "reason"},
		{Title: "next deadline", Numeric: true, Optional: true},
	}}
	for i, d := range decisions {
		if i < shownDecisions || i >= len(decisions)-shownDecisions {
			var misses, total string
			if n, counted := new(big.Int).SetString(d.Total, 10); counted {
				misses, total = Count(d.Misses), engine.BigCount(n)
			}
			table.Add(strconv.Itoa(d.Level), Count(d.M), Count(d.Deadline), Count(d.Samples), Count(d.Distinct), misses, total,
				string(d.Action), string(d.Reason), when(d.NextDeadline > 0, Count(d.NextDeadline)))
		}
	}
	return table.withoutEmptyColumns()
}
