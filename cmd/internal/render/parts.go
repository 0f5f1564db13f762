package render

import (
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// Fact is a named value of a run's summary.
type Fact struct{ Name, Value string }

// Facts returns the summary that the terminal shows, for a page to show too.
func Facts(run store.RunSummary) (facts []Fact) {
	for _, f := range summaryFields(run) {
		if f.value != "" {
			facts = append(facts, Fact{f.name, f.value})
		}
	}
	return facts
}

// Standing returns the verdict of a run, or its status while it has none.
func Standing(run *store.RunLine) string { return standing(run) }

// DecisionTable returns the decisions from both ends of a record.
func DecisionTable(decisions []engine.Decision) Table { return decisionTable(decisions) }
