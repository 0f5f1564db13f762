package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"fairenum/internal/exact"
	"fairenum/internal/model"
	"fairenum/internal/question"
	"fairenum/internal/reduce"
)

// MaxListed bounds the lists of states in a Comparison. Its counts are always whole.
const MaxListed = 10_000

// Result says how a run's set relates to another.
type Result string

// The results.
const (
	Same        Result = "same"
	Agrees      Result = "agrees"      // nothing speaks against the run's total, but nothing proves its answer
	Better      Result = "better"      // the other has a better objective
	Missed      Result = "missed"      // the other has ground states that the run lacks
	Different   Result = "different"   // the sets differ, but only in ways that speak against the other
	Unreachable Result = "unreachable" // no state reaches the run's target, and the run found none
	TooHard     Result = "too-hard"    // the exact solver gave up
)

// Refutes reports whether the result proves the run's answer wrong or incomplete.
func (r Result) Refutes() bool { return r == Better || r == Missed }

// Comparison is a run's set held against another: the exact one, or one from a file.
type Comparison struct {
	Result      Result         `json:"result"`
	Text        string         `json:"text"`
	Objective   *model.Decimal `json:"objective"` // the best of the other set
	Count       *big.Int       `json:"count"`     // of the other set
	MissedCount *big.Int       `json:"missed_count"`
	Missed      []string       `json:"missed"` // ground states that only the other set has
	ExtraCount  *big.Int       `json:"extra_count"`
	Extra       []string       `json:"extra"` // states that only the run has
}

func listed(m *model.Model, states []model.State) []string {
	lines := make([]string, min(len(states), MaxListed))
	for i := range lines {
		lines[i] = states[i].Bits(m.Variables())
	}
	return lines
}

// solved is what the exact solver made of a question.
type solved struct {
	solution *exact.Solution
	err      error
}

// solve remembers its answers, since the examiner's runs differ at most in their targets and ties.
func (e *examiner) solve(ctx context.Context, m *model.Model, asked question.Asked, known *model.StateSet) (*exact.Solution, error) {
	key := fmt.Sprint(asked.Target, asked.Ties)
	if _, found := e.solutions[key]; !found {
		var state model.State
		if known.Len() > 0 {
			state = known.At(0)
		}
		solution, err := solveExactly(ctx, m, asked, state, *cmp.Or(e.Exact, new(exact.DefaultLimits())))
		e.solutions[key] = solved{solution, err}
	}
	return e.solutions[key].solution, e.solutions[key].err
}

// solveExactly takes the model as it was given if it can, which also checks a run's reduction.
func solveExactly(ctx context.Context, m *model.Model, asked question.Asked, known model.State, limits exact.Limits) (*exact.Solution, error) {
	solution, tooHard := exact.Solve(ctx, m, asked, known, limits)
	if !errors.Is(tooHard, exact.ErrTooHard) {
		return solution, tooHard
	}
	asked.Listed = int64(limits.States)
	reduction, err := reduce.Reduce(ctx, m, asked)
	if err != nil || reduction.Lifting == nil {
		return nil, cmp.Or(err, tooHard)
	}
	prover, err := reduction.Prover(ctx)
	if err != nil {
		return nil, err
	}
	return prover.Solve(ctx, known, limits)
}

func (e *examiner) compareWithSolver(ctx context.Context, m *model.Model, a *Audit, held holding) (*Comparison, error) {
	asked := a.Run.Settings.Ask(m)
	solution, err := e.solve(ctx, m, asked, held.listed)
	unreachable := err == nil && solution.Best == nil
	if unreachable { // the user will want to know the optimum
		asked.Target = nil
		solution, err = e.solve(ctx, m, asked, held.listed)
	}
	switch {
	case errors.Is(err, exact.ErrTooHard):
		return &Comparison{Result: TooHard, Text: fmt.Sprintf("Nothing was proved: %s.", err), Missed: []string{}, ExtraCount: new(big.Int), Extra: []string{}}, nil
	case err != nil:
		return nil, err
	case a.hasTotal():
		return a.compareTotals(ctx, m, held, solution), ctx.Err()
	}
	found := solution.Compare(held.listed)
	c := &Comparison{
		Objective: new(m.Objective(solution.Energy)), Count: solution.Total, Text: solution.Claim(m, solution.Total.String()),
		MissedCount: found.MissedCount, Missed: listed(m, found.Missed), ExtraCount: big.NewInt(int64(len(found.Wrong))), Extra: listed(m, found.Wrong),
	}
	switch {
	case unreachable:
		c.Result, c.Text = Unreachable, c.Text+fmt.Sprintf(", so no state reaches the target %s.", a.Run.Settings.Target)
		c.MissedCount, c.Missed = new(big.Int), []string{}
	case found.Agrees():
		c.Result, c.Text = Same, c.Text+": exactly the run's states."
	case found.BetterOptimum:
		c.Result, c.Text = Better, c.Text+". The run did not reach that optimum."
	default:
		c.Result, c.Text = Missed, c.Text+fmt.Sprintf(". The run missed %s of those states.", c.MissedCount)
	}
	return c, nil
}

func (e *examiner) compareWithFile(ctx context.Context, m *model.Model, a *Audit, held holding) (c *Comparison, err error) {
	if e.known == nil {
		if e.known, err = e.Against(ctx, m); err != nil {
			return nil, fmt.Errorf("the known states for run %d: %w", a.Run.ID, err)
		}
	}
	if a.Run.Settings.Shown != nil && a.Run.HasSet() {
		return nil, fmt.Errorf("run %d does not list its projections, so known states cannot be held against it", a.Run.ID)
	}
	return a.compareSets(m, held, a.asAsked(m, e.known)), nil
}

// asAsked returns the best of the known states for each projection.
func (a *Audit) asAsked(m *model.Model, known *model.StateSet) *model.StateSet {
	if a.Run.Settings.Shown == nil {
		return known
	}
	places, energies := make([]int, known.Len()), make([]model.Int, known.Len())
	for place := range places {
		places[place], energies[place] = place, m.Energy(known.At(place))
	}
	slices.SortStableFunc(places, func(i, j int) int { return energies[i].Cmp(energies[j]) })
	projected := newSet(m, &a.Run)
	for _, place := range places {
		projected.Add(known.At(place))
	}
	return projected
}

// compareSets takes nothing on trust: a known state counts against the run only if its energy says so.
func (a *Audit) compareSets(m *model.Model, held holding, known *model.StateSet) *Comparison {
	run := &a.Run
	knownEnergies := make([]model.Int, known.Len())
	var knownBest model.Int
	for i := range knownEnergies {
		if knownEnergies[i] = m.Energy(known.At(i)); i == 0 || knownEnergies[i].Cmp(knownBest) < 0 {
			knownBest = knownEnergies[i]
		}
	}
	best, better := knownBest, known.Len() > 0
	if run.Objective != nil && (!better || knownBest.Add(m.Units(leeway(run))).Cmp(m.EnergyReaching(*run.Objective)) >= 0) {
		best, better = m.EnergyReaching(*run.Objective), false
	}
	energies, window := []model.Int{best}, run.Settings.Ask(m).Window
	if window.ByRank() {
		energies = slices.Concat(energies, a.objectives(m), knownEnergies)
	}
	ceiling := window.Given(m, energies...).Ceiling
	better = better && window.Reaches(best) // or the run was not asked for such states
	var missed []model.State
	var worse int
	var shared int64
	for i, energy := range knownEnergies {
		found := held.has(known.At(i))
		if found {
			shared++
		}
		if energy.Cmp(ceiling) > 0 {
			worse++
		} else if !found {
			missed = append(missed, known.At(i))
		}
	}
	extra := lacking(known, held.listed)
	c := &Comparison{
		Result: Different, Count: big.NewInt(int64(known.Len())),
		MissedCount: big.NewInt(int64(len(missed))), Missed: listed(m, missed),
		ExtraCount: big.NewInt(int64(len(extra))), Extra: listed(m, extra),
	}
	if unshared := new(big.Int).Sub(run.Known(), big.NewInt(shared)); unshared.Cmp(c.ExtraCount) > 0 {
		c.ExtraCount = unshared
	}
	if known.Len() > 0 {
		c.Objective = new(m.Objective(knownBest))
	}
	switch {
	case better:
		c.Result, c.Text = Better, fmt.Sprintf("The known set reaches the objective %s, and the run did not.", c.Objective)
	case a.hasTotal():
		a.judgeByTotal(c, worse)
	case len(missed) > 0:
		c.Result, c.Text = Missed, fmt.Sprintf("The run missed %d of the known set's %d states.", len(missed), known.Len())
	case len(extra)+worse == 0:
		c.Result, c.Text = Same, "The known set is exactly the run's set."
	default:
		c.Text = "The sets differ, but the run has every ground state of the known set."
	}
	if !better && !a.hasTotal() && len(extra) > 0 {
		c.Text += fmt.Sprintf(" The known set lacks %d of the run's.", len(extra))
	}
	if worse > 0 {
		c.Text += fmt.Sprintf(" It has %d at a worse objective.", worse)
	}
	return c
}

// lacking returns the states of other that set does not have.
func lacking(set, other *model.StateSet) (states []model.State) {
	for i := range other.Len() {
		if _, found := set.Find(other.At(i)); !found {
			states = append(states, other.At(i))
		}
	}
	return states
}
