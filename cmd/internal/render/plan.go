package render

import (
	"fmt"
	"strings"

	"fairenum/cmd/internal/intake"
	"fairenum/internal/store"
)

// Readings writes how each file was understood, and returns how many runs they would make.
func (s *Screen) Readings(readings []intake.Reading) (runs int) {
	for _, r := range readings {
		seed := "random"
		if r.Seed != nil {
			seed = fmt.Sprint(*r.Seed)
		}
		s.paragraph(bold, "", r.Source)
		s.fields(
			field{"format", string(r.Format)},
			field{"read as", r.Account},
			field{"rule", ruleText(r.Settings)},
			field{"sampler", joined(samplerText(r.Settings, nil), when(r.RecordedReads > 0, Plural(r.RecordedReads, "read")))},
			field{"seed", seed},
			field{"budget", budgetText(r.Budget)},
			field{"runs", when(r.Runs > 1, Count(int64(r.Runs)))},
			field{"tags", strings.Join(r.Tags, ", ")},
			field{"priority", when(r.Priority != 0, fmt.Sprint(r.Priority))},
		)
		s.warnings(r.Warnings)
		s.Gap()
		runs += r.Runs
	}
	return runs
}

// ReadingWarnings writes the first warnings about the files.
func (s *Screen) ReadingWarnings(readings []intake.Reading) {
	var warnings []string
	for _, reading := range readings {
		for _, warning := range reading.Warnings {
			warnings = append(warnings, reading.Source+": "+warning.Text)
		}
	}
	s.someWarnings(warnings)
}

// Queued writes which runs a command has queued, and the seed if there is just one.
func (s *Screen) Queued(runs []store.RunLine, existing int) {
	ids := make([]int64, len(runs))
	for i, run := range runs {
		ids[i] = run.ID
	}
	what := Runs(ids) + "; 'report' lists their seeds"
	if len(runs) == 1 {
		what = fmt.Sprintf("%s: %s, seed %d", Runs(ids), runs[0].Source, runs[0].Seed)
	}
	switch existing {
	case 0:
		s.Say("Queued %s.", what)
	case len(runs):
		s.Say("Nothing new: an earlier command queued %s.", what)
	default:
		s.Say("Queued %s. An earlier command queued %s of them.", what, Count(int64(existing)))
	}
}
