package render

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"fairenum/cmd/internal/intake"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

// shownWarnings keeps the warnings of a large batch from burying everything else.
const shownWarnings = 20

// Results writes how the awaited runs ended: one in full, or several as a table.
func (s *Screen) Results(runs []store.RunSummary, counts store.RunCounts) {
	if len(runs) == 1 {
		s.result(runs[0])
		return
	}
	lines := make([]store.RunLine, len(runs))
	var ids []int64
	var warnings []string
	for i, run := range runs {
		lines[i], ids = run.RunLine, append(ids, run.ID)
		for _, warning := range run.Outcome.Warnings {
			warnings = append(warnings, fmt.Sprintf("run %d: %s", run.ID, warning.Text))
		}
	}
	s.runTable(lines)
	s.Gap()
	s.someWarnings(warnings)
	s.Failures(runs)
	s.counts(counts)
	if counts.Proved+counts.Likely < counts.Runs {
		s.steps([]Step{{"See what failed or is in doubt, and why", "report audit " + RunIDs(ids)}})
	}
}

func (s *Screen) someWarnings(warnings []string) {
	for _, warning := range warnings[:min(len(warnings), shownWarnings)] {
		s.Warn("%s", warning)
	}
	if left := len(warnings) - shownWarnings; left > 0 {
		s.Say("Not shown: %s. 'report show RUN' has those of each run.", Plural(left, "more warning"))
	}
}

// Failures writes why any of the runs did not finish.
func (s *Screen) Failures(runs []store.RunSummary) {
	for _, run := range runs {
		if run.Status == store.Failed || run.Status == store.Cancelled {
			s.paragraph(red, fmt.Sprintf("run %d: ", run.ID), Trust(run))
		}
	}
}

// Interrupted writes how to get back to the runs after a signal.
func (s *Screen) Interrupted(ids []int64, paused bool) {
	if paused {
		s.Suggest("Interrupted; nothing is lost. To resume, repeat the command, or run", "report resume --wait "+RunIDs(ids))
		return
	}
	s.Suggest("Interrupted; the workers go on. To resume waiting, repeat the command, or run", "report resume --wait "+RunIDs(ids))
	s.Suggest("To stop the work", "report cancel "+RunIDs(ids))
}

// Unserved writes what it takes to get runs done that no live worker can take. With the
// in-process queue, waiting for a run is one way.
func (s *Screen) Unserved(needs []store.Need, inProcess bool) {
	var ordinary, newer []int64
	external := map[string][]int64{}
	for _, need := range needs {
		switch {
		case need.SamplerVersion > engine.Version:
			newer = append(newer, need.RunID)
		case need.ExternalSampler != "":
			external[need.ExternalSampler] = append(external[need.ExternalSampler], need.RunID)
		default:
			ordinary = append(ordinary, need.RunID)
		}
	}
	if len(ordinary) > 0 && inProcess {
		s.Suggest("No worker is running. To do the work now, and see the results", "report resume --wait "+RunIDs(ordinary))
		s.Suggest("Or work through everything that is queued", "worker --drain")
	} else if len(ordinary) > 0 {
		s.Suggest("No worker is running. Start one, with the same FAIRENUM_DATABASE_URL and FAIRENUM_REDIS_URL", "worker")
	}
	for _, name := range slices.Sorted(maps.Keys(external)) {
		s.Suggest(fmt.Sprintf("No worker offers the sampler %q for %s; auto, sa and pt are built in. To offer it", name, Runs(external[name])),
			fmt.Sprintf("worker --external %s=COMMAND", name))
	}
	if len(newer) > 0 {
		s.Say("A newer release queued %s. Upgrade this program, or start a worker of that release.", Runs(newer))
	}
}

// Readings writes how each file was understood, and returns how many runs they would make.
func (s *Screen) Readings(readings []intake.Reading) (runs int) {
	for _, r := range readings {
		seed := "random"
		if r.Seed != nil {
			seed = fmt.Sprint(*r.Seed)
		}
		s.paragraph(bold, "", r.Source)
		s.fields(
			Field{"format", string(r.Format)},
			Field{"read as", r.Account},
			Field{"reduced", r.Reduction},
			Field{"rule", ruleText(r.Settings)},
			Field{"sampler", joined(samplerText(r.Settings, nil), when(r.RecordedReads > 0, Plural(r.RecordedReads, "read")))},
			Field{"seed", seed},
			Field{"budget", budgetText(r.Budget)},
			Field{"runs", when(r.Runs > 1, Count(int64(r.Runs)))},
			Field{"tags", strings.Join(r.Tags, ", ")},
			Field{"priority", when(r.Priority != 0, fmt.Sprint(r.Priority))},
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
