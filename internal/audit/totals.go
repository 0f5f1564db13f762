package audit

import (
	"context"
	"fmt"
	"math/big"

	"fairenum/internal/engine"
	"fairenum/internal/exact"
	"fairenum/internal/model"
)

// This file compares the runs that count, or that know more states than they list.

func (a *Audit) hasTotal() bool {
	return a.Run.HasSet() || a.Run.Settings.Counting() && a.Run.Count > 0
}

// compareTotals needs no list: the states of an intact set are in the answer, so as many are the same ones.
func (a *Audit) compareTotals(ctx context.Context, m *model.Model, held holding, solution *exact.Solution) *Comparison {
	run := &a.Run
	c := &Comparison{
		Objective: new(m.Objective(solution.Energy)), Count: solution.Total,
		MissedCount: new(big.Int).Sub(solution.Total, run.Known()), Missed: []string{}, ExtraCount: new(big.Int), Extra: []string{},
	}
	if held.set == nil || run.Settings.Shown == nil { // a stored set cannot be searched for a projection
		for state := range affordable(ctx, held.set, solution.Listed.States()) {
			if len(c.Missed) < MaxListed && !held.has(state) {
				c.Missed = append(c.Missed, state.Bits(m.Variables()))
			}
		}
	}
	c.Text = solution.Claim(m, engine.BigCount(c.Count))
	switch lacking := engine.BigCount(c.MissedCount); {
	case !a.Reaches(*c.Objective):
		c.Result, c.Text = Better, c.Text+". The run did not reach that optimum."
		if c.MissedCount, c.ExtraCount = c.Count, run.Known(); !run.Settings.OneEnergy() {
			c.MissedCount, c.ExtraCount = big.NewInt(int64(len(c.Missed))), new(big.Int) // the two sets may overlap
		}
	case run.Settings.Lowest > 1 && len(c.Missed) > 0 && !run.TotalExact: // its list may hold objectives that do not belong
		c.Result, c.Text = Missed, c.Text+". The run missed some of those states."
		c.MissedCount = big.NewInt(int64(len(c.Missed)))
	case c.MissedCount.Cmp(big.NewInt(int64(len(c.Missed)))) < 0 && (c.MissedCount.Sign() < 0 || run.Verdict != ""):
		a.fault("set", "its total of %s cannot be right. %s", engine.BigCount(run.Known()), c.Text)
		return nil
	case c.MissedCount.Sign() == 0 && run.Settings.Counting():
		c.Result, c.Text = Same, c.Text+": exactly the run's total."
	case c.MissedCount.Sign() == 0:
		c.Result, c.Text = Agrees, c.Text+": exactly the run's total, of which it lists a part."
	case fallsShort(run, c.Count):
		c.Result, c.Text = Missed, c.Text+fmt.Sprintf(". The run's total is short by %s.", lacking)
	default:
		c.Result, c.Text = Agrees, c.Text+fmt.Sprintf(". The run's total is short by %s, which --within %g allows.", lacking, run.Settings.Within)
	}
	return c
}

// judgeByTotal words a comparison with a known set that has nothing better. No file could hold all of a large set.
func (a *Audit) judgeByTotal(c *Comparison, worse int) {
	run := &a.Run
	missed := fmt.Sprintf("The run missed %s of the known set's %s states", c.MissedCount, c.Count)
	switch {
	case c.MissedCount.Sign() > 0 && fallsShort(run, new(big.Int).Add(run.Known(), c.MissedCount)):
		c.Result, c.Text = Missed, missed+"."
	case c.MissedCount.Sign() > 0:
		c.Result, c.Text = Agrees, fmt.Sprintf("%s, which --within %g allows.", missed, run.Settings.Within)
	case c.ExtraCount.Sign() == 0:
		c.Result, c.Text = Same, "The known set has exactly the run's states."
	default:
		c.Result, c.Text = Agrees, fmt.Sprintf("The run's total of %s includes every ground state of the known set.", engine.BigCount(run.Known()))
	}
	if worse > 0 && c.Result != Missed {
		c.Result = Different
	}
}
