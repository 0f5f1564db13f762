package html

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fairenum/cmd/internal/render"
	"fairenum/internal/store"
)

// A batch's page explains so many runs, and shows so many commands for one cause.
const (
	mostExplained    = 500
	commandsPerCause = 4
)

// cause is one reason why some runs have no answer to rely on, with what to do about it.
type cause struct {
	Standing, Runs, Why string
	Steps               []causeStep
	MoreSteps           int64
}

// causeStep is a command, and the runs that it serves.
type causeStep struct {
	render.Step
	ids []int64
}

// RunsToExplain returns the ids of the runs whose summaries WriteBatch wants, the most urgent first.
func RunsToExplain(runs []store.RunLine) (ids []int64) {
	for _, standing := range urgency {
		for i := range runs {
			if run := &runs[i]; len(ids) < mostExplained && needsAttention(run) && render.Standing(run) == standing {
				ids = append(ids, run.ID)
			}
		}
	}
	return ids
}

func needsAttention(run *store.RunLine) bool { return run.Status != store.Finished || run.Doubtful() }

// causes groups runs by their standing and their first doubt.
func causes(runs []store.RunSummary) (all []cause) {
	type key struct{ standing, code string }
	var keys []key
	groups := map[key][]store.RunSummary{}
	for _, run := range runs {
		k := key{standing: render.Standing(&run.RunLine)}
		if doubts := render.Doubts(run); len(doubts) > 0 {
			k.code = doubts[0].Code
		}
		if groups[k] = append(groups[k], run); len(groups[k]) == 1 {
			keys = append(keys, k)
		}
	}
	slices.SortStableFunc(keys, func(a, b key) int {
		return cmp.Compare(slices.Index(urgency, a.standing), slices.Index(urgency, b.standing))
	})
	for _, k := range keys {
		all = append(all, newCause(k.standing, groups[k]))
	}
	return all
}

func newCause(standing string, runs []store.RunSummary) cause {
	c, first := cause{Standing: standing, Why: render.Trust(runs[0])}, runs[0]
	if doubts := render.Doubts(first); len(doubts) > 0 {
		c.Why = doubts[0].Text
	}
	var ids []int64
	for _, run := range runs {
		ids = append(ids, run.ID)
		if steps := render.Remedies(run); len(steps) > 0 {
			c.addStep(steps[0], run.ID)
		}
	}
	c.Runs = render.Runs(ids)
	if len(runs) == 1 {
		c.Runs += ", " + shorten(first.Source, longestPath)
	} else if first.Status == store.Finished || first.Status == store.Failed {
		c.Why = fmt.Sprintf("Run %d, for example: %s", first.ID, c.Why)
	}
	for i, step := range c.Steps {
		c.Steps[i].Command += render.RunIDs(step.ids)
	}
	if more := len(c.Steps) - commandsPerCause; more > 0 {
		c.Steps, c.MoreSteps = c.Steps[:commandsPerCause], int64(more)
	}
	return c
}

// addStep joins the commands that differ only in the id at their end.
func (c *cause) addStep(step render.Step, id int64) {
	stem, takesID := strings.CutSuffix(step.Command, fmt.Sprint(" ", id))
	var ids []int64
	if takesID && strings.HasPrefix(stem, "report ") {
		step.Command, ids = stem+" ", []int64{id}
	}
	if at := slices.IndexFunc(c.Steps, func(known causeStep) bool { return known.Command == step.Command }); at >= 0 {
		c.Steps[at].ids = append(c.Steps[at].ids, ids...)
	} else {
		c.Steps = append(c.Steps, causeStep{step, ids})
	}
}
