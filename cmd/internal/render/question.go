package render

import (
	"fmt"
	"math/big"
	"strings"

	"fairenum/internal/engine"
	"fairenum/internal/model"
	"fairenum/internal/question"
	"fairenum/internal/store"
)

// This file tells what an answer holds beside its states: the spectrum, the classes and broken constraints.

const (
	shownObjectives  = 20
	shownConstraints = 8
	longestBar       = 30
)

// questionFlags returns the flags that ask a run's question again.
func questionFlags(q question.Question) (words []string) {
	if q.Tolerance != nil {
		words = append(words, "--tolerance", q.Tolerance.String())
	}
	if q.Lowest > 0 {
		words = append(words, "--lowest", fmt.Sprint(q.Lowest))
	}
	if q.Project != "" {
		words = append(words, ShellWord("--project="+q.Project))
	}
	return words
}

func questionText(q question.Question) string {
	return joined(when(q.Tolerance != nil, fmt.Sprint("tolerance ", q.Tolerance)),
		when(q.Tolerance == nil && q.Rounding != nil, fmt.Sprint("ties within ", q.Rounding, " for rounding")),
		when(q.Lowest > 0, "the best "+Plural(q.Lowest, "objective")),
		when(q.Shown != nil, "projected on "+Plural(len(q.Shown), "variable")))
}

// lowestText says which objectives the answer to --lowest has.
func lowestText(run store.RunSummary) string {
	name, spectrum := ObjectiveName(run.Kind, run.Maximize), run.Outcome.Spectrum
	if len(spectrum) < 2 {
		return fmt.Sprintf("from %s %s on", name, run.Objective)
	}
	return fmt.Sprintf("at the %d best objectives, from %s %s to %s", len(spectrum), name, run.Objective, spectrum[len(spectrum)-1].Objective)
}

func projectionText(run store.RunSummary) string {
	return when(run.Settings.Shown != nil, fmt.Sprintf(" States that agree on the %s count as one.", Plural(len(run.Settings.Shown), "shown variable")))
}

// ClassesText says how many classes the states of a run form, if some are alike.
func ClassesText(run store.RunSummary) string {
	switch o := run.Outcome; {
	case o.Classes == 0 || o.Classes == run.Count:
		return ""
	case o.Classes == 1:
		return "The states are all alike by symmetry."
	case o.ClassesMaySplit:
		return fmt.Sprintf("The states form at most %s classes by symmetry: the search was cut short, so classes may be split.", Count(o.Classes))
	default:
		return fmt.Sprintf("The states form %s classes by symmetry.", Count(o.Classes))
	}
}

func symmetriesText(outcome engine.Outcome) string {
	order, known := new(big.Int).SetString(outcome.Symmetries, 10)
	if !known {
		return ""
	}
	return when(outcome.ClassesMaySplit, "at least ") + engine.BigCount(order)
}

// brokenText names the constraints that the closest states of an infeasible run break.
func brokenText(run store.RunSummary) string {
	broken := run.Outcome.Broken
	if len(broken) == 0 {
		return ""
	}
	var names []string
	for _, c := range broken[:min(len(broken), shownConstraints)] {
		names = append(names, c.Name+when(run.Count > 1, fmt.Sprintf(" (in %s)", Count(int64(c.States)))))
	}
	return " Broken there: " + strings.Join(names, ", ") + when(len(broken) > shownConstraints, " and more") + "."
}

// ObjectiveOf returns the objective of a run, or nil if it has none that means anything: that of a
// state which breaks constraints or the rule of a graph includes what they cost.
func ObjectiveOf(run *store.RunLine) *model.Decimal {
	if run.Infeasible && run.Kind != model.CNF && run.Kind != model.WCNF {
		return nil
	}
	return run.Objective
}

// SpectrumCount returns the states of a line of a spectrum.
func SpectrumCount(line engine.Objective) *big.Int {
	if count, whole := new(big.Int).SetString(line.Count, 10); whole && count.Sign() > 0 {
		return count
	}
	return big.NewInt(1) // only a damaged row has none, and its logarithm must not fail
}

// SpectrumTable returns the first lines of a run's spectrum, and how many are left out.
func SpectrumTable(run store.RunSummary) (table Table, left int) {
	spectrum := run.Outcome.Spectrum
	table.Columns = []Column{{Title: ObjectiveName(run.Kind, run.Maximize), Numeric: true}, {Title: "states", Numeric: true}}
	for _, line := range spectrum[:min(len(spectrum), shownObjectives)] {
		table.Add(line.Objective.String(), engine.BigCount(SpectrumCount(line)))
	}
	return table, len(spectrum) - len(table.Rows)
}

// SpectrumCaveat says what is missing from the spectrum of a run that asks for several objectives, if anything.
func SpectrumCaveat(run store.RunSummary) string {
	switch {
	case !run.Settings.HasSpectrum() || run.Settings.OneEnergy() || run.Count == 0:
		return ""
	case run.SpectrumPartial():
		return fmt.Sprintf("The spectrum is partial: it has only the %s.", Plural(run.Count, "listed state"))
	case run.Outcome.Spectrum == nil:
		return "The spectrum is too long to show. The SQL view spectrum has all of it."
	}
	return ""
}

// spectrum writes the table with a bar for each line, on a logarithmic scale.
func (s *Screen) spectrum(run store.RunSummary) {
	table, left := SpectrumTable(run)
	if caveat := SpectrumCaveat(run); caveat != "" {
		s.Say("%s", caveat)
	}
	if len(table.Rows) < 2 {
		return
	}
	logs, largest := make([]float64, len(table.Rows)), 1.0
	for i := range logs {
		logs[i] = Log(SpectrumCount(run.Outcome.Spectrum[i]))
		largest = max(largest, logs[i])
	}
	table.Columns = append(table.Columns, Column{Title: "on a log scale", Optional: true})
	for i := range table.Rows {
		table.Rows[i] = append(table.Rows[i], strings.Repeat("#", 1+int((longestBar-1)*logs[i]/largest)))
	}
	s.Gap()
	s.Table(table)
	if left > 0 {
		s.Say("Left out: %s. The SQL view spectrum has them all.", Plural(left, "more objective"))
	}
	s.Gap()
}
