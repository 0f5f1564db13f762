package render

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"fairenum/internal/enum"
)

// ValidationSetup says what the paper's experiment is.
func ValidationSetup(runs int) string {
	config := enum.PaperConfig()
	return fmt.Sprintf("Algorithm 1 on a fair sampler of n states, with ε = %g and checkpoints 2, 4, …, %d: %s for each n.",
		config.Epsilon, config.Limit(), Plural(runs, "run"))
}

// ValidationTable sets what was observed beside theory.
func ValidationTable(results []enum.Validation) Table {
	var table Table
	for _, title := range []string{"n", "samples", "in theory", "failures", "failure rate", "standard error", "in theory"} {
		table.Columns = append(table.Columns, Column{Title: title, Numeric: true})
	}
	rate := func(value float64) string {
		if value == 0 {
			return "0"
		}
		return fmt.Sprintf("%.2e", value)
	}
	for _, r := range results {
		table.Add(strconv.Itoa(r.N), Count(r.Samples), Count(r.TheorySamples), Count(int64(r.Failures)),
			rate(r.FailureRate), rate(r.StandardError), rate(r.TheoryFailureRate))
	}
	return table
}

// ValidationVerdict says whether the experiment bears the theory out.
func ValidationVerdict(results []enum.Validation) string {
	var sizes []string
	for _, result := range results {
		if !result.Agrees {
			sizes = append(sizes, strconv.Itoa(result.N))
		}
	}
	if len(sizes) > 0 {
		return "The rule disagrees with theory at n = " + strings.Join(sizes, ", ") + "."
	}
	return "Samples and failure rates agree with theory at every n."
}

// Validation writes the paper's experiment.
func (s *Screen) Validation(results []enum.Validation) {
	s.Say("%s", ValidationSetup(results[0].Runs))
	s.Gap()
	s.Table(ValidationTable(results))
	s.Gap()
	s.paragraph(bold, "", ValidationVerdict(results))
}

// Gauge returns a function that shows what share of some work is done: as a bar on a terminal,
// and as a line now and then anywhere else. The share 1 removes the bar.
func (s *Screen) Gauge(subject string) func(share float64) {
	const redraw, eraseLine = 100 * time.Millisecond, "\r\x1b[K"
	start, due := time.Now(), firstLineGap
	return func(share float64) {
		elapsed, columns := time.Since(start), s.columns()
		left := elapsed.Seconds() * (1 - share) / share
		line := progressLine{subject, share, []fact{{fmt.Sprintf("%.0f%%", 100*share), barRank}, {timeLeftText(&left), barRank}}}
		switch {
		case share >= 1:
			s.write(when(columns > 0, eraseLine))
		case elapsed < due:
		case columns > 0:
			s.write(eraseLine + line.fit(columns-1))
			due = elapsed + redraw
		default:
			s.Say("%s", line.plain())
			due = elapsed + min(elapsed, lastLineGap)
		}
	}
}
