package differential

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// trial holds one run against the answer of its case.
type trial struct {
	*testCase
	t      *failures
	in     *installation
	limits limits // those that are lowered
	run    run

	order    []int // the variable at each position of the product's states
	listed   []state
	energies []*big.Int // of those
	best     *big.Int   // the run's objective as an energy; nil if it has no state
	reach    *big.Int   // the highest energy that the run's states may have
	claimed  *big.Int   // its total
}

// vouched reports whether the run's verdict stands for its answer. The other rules
// assume a fair sampler, which an annealer is not, so only the product's defaults are held to that.
func (r *trial) vouched() bool { return r.run.TotalExact || r.run.Verdict == "likely" && r.guarded }

// whole reports whether the run has the true answer, given that what it claims is true.
func (r *trial) whole() bool {
	return r.claimed.Cmp(r.total) == 0 && (r.best == nil || r.reach.Cmp(r.ceiling) <= 0)
}

func (r *trial) check() {
	require.Equal(r.t, "finished", r.run.Status, r.run.Error)
	if r.run.Verdict == "proved" {
		require.True(r.t, r.run.TotalExact, "total_exact of a proved run")
	}
	r.claimed = units(r.run.Total.String(), 0)
	require.NotNil(r.t, r.claimed, "total")
	for _, row := range r.view("SELECT label FROM variables WHERE run_id = $1 ORDER BY position") {
		r.order = append(r.order, slices.Index(r.names, row[0]))
	}
	require.Len(r.t, r.order, len(r.names), "variables")
	r.readList()
	r.checkObjective()
	r.checkTotal()
	r.checkNotes()
	if r.best == nil {
		return
	}
	r.checkStates("listed", r.listed, true)
	r.checkViews()
	r.checkClasses()
	r.checkMeans()
	r.checkSet()
	r.checkSpectrum()
}

func (r *trial) view(sql string) [][]string { return r.in.query(r.t, sql, r.run.ID) }

func (r *trial) parse(bits string) state {
	if len(bits) != len(r.order) {
		require.FailNow(r.t, "a state of the wrong length", bits)
	}
	s := make(state, len(bits))
	for position, v := range r.order {
		s[v] = bits[position] - '0'
	}
	return s
}

func (r *trial) states(flags ...string) (states []state) {
	output := r.in.output(r.t, nil, "report", append([]string{"states", strconv.Itoa(r.run.ID), "--format=bits"}, flags...)...)
	for bits := range strings.FieldsSeq(string(output)) {
		states = append(states, r.parse(bits))
	}
	return states
}

func (r *trial) readList() {
	for _, row := range r.view("SELECT bits::text, objective::text FROM ground_states WHERE run_id = $1 ORDER BY bits") {
		s := r.parse(row[0])
		energy := r.energy(s)
		if r.listed, r.energies = append(r.listed, s), append(r.energies, energy); broken(energy) == 0 {
			require.Equal(r.t, energy.String(), r.energyOf(row[1]).String(), "the objective of %s", row[0])
		}
	}
	require.Zero(r.t, r.run.Count-len(r.listed), "count, less the listed states")
	if r.seed%4 == 0 {
		require.True(r.t, slices.EqualFunc(r.listed, r.states(), slices.Equal), "report states differs from the view ground_states")
	}
}

// checkObjective also finds how far the run's answer reaches.
func (r *trial) checkObjective() {
	if r.energies == nil {
		require.Zero(r.t, r.claimed.Sign(), "a total without a listed state")
		require.False(r.t, r.vouched() && r.total.Sign() > 0, "no state, but there are %s", r.total)
		return
	}
	optimum, lowestListed := r.oracle.optimum(), slices.MinFunc(r.energies, (*big.Int).Cmp)
	assert.Equal(r.t, r.infeasible(lowestListed), r.run.Infeasible, "infeasible, as the best listed state breaks %d", broken(lowestListed))
	if r.best = lowestListed; r.run.Objective != "" && broken(lowestListed) == 0 {
		r.best = r.energyOf(r.run.Objective.String())
		require.NotNil(r.t, r.best, "objective %s", r.run.Objective)
		require.GreaterOrEqual(r.t, r.best.Cmp(optimum), 0, "the objective is better than the optimum")
		require.LessOrEqual(r.t, r.best.Cmp(plus(lowestListed, r.ties())), 0, "a listed state is better than the objective")
	}
	require.True(r.t, r.run.Objective != "" || broken(lowestListed) > 0, "no objective")
	slack := r.ties()
	if r.run.TotalExact {
		slack = r.provedSlack(r.run.Count)
	}
	if broken(optimum) > 0 { // then the best state need not be listed, and its objective is not told
		slack = r.width()
	}
	optimal := near(r.best, optimum, slack)
	require.True(r.t, optimal || !r.vouched(), "objective: the optimum is %s", r.objective(optimum))
	switch {
	case r.vouched():
		r.reach = r.ceiling
	case r.lowest > 1:
		r.reach = slices.MaxFunc(r.energies, (*big.Int).Cmp)
		if r.reach.Cmp(r.ceiling) < 0 {
			r.reach = r.ceiling
		}
	case near(r.best, optimum, r.ties()):
		r.reach = r.ceiling
	default:
		r.reach = plus(r.best, r.width())
	}
	if r.target != nil && r.target.Cmp(r.reach) < 0 {
		r.reach = r.target
	}
}

// ties returns how far apart two energies may be that the product calls one objective.
func (r *trial) ties() *big.Int {
	if r.tolerance != nil {
		return new(big.Int)
	}
	return r.width()
}

// provedSlack returns how far a proved objective may be from the optimum, if so many states are listed.
func (r *trial) provedSlack(listed int) *big.Int {
	if r.shown != nil || exceeds(r.total, listed) {
		return r.ties()
	}
	return new(big.Int)
}

func (r *trial) checkTotal() {
	require.LessOrEqual(r.t, number(r.run.Count).Cmp(r.claimed), 0, "count is above total")
	switch {
	case r.run.TotalExact || r.vouched() && !r.counting:
		require.Equal(r.t, r.total.String(), r.claimed.String(), "total")
	case r.vouched():
		short, _ := new(big.Rat).SetFrac(minus(r.total, r.claimed), r.total).Float64()
		require.LessOrEqual(r.t, short, within, "total: the true one is %s", r.total)
	}
	if !r.counting && r.run.Verdict != "truncated" || r.run.Verdict == "proved" && !exceeds(r.total, r.listedOfCount()) {
		assert.EqualValues(r.t, r.claimed.Int64(), r.run.Count, "all states should be listed")
	}
	if r.best == nil {
		return
	}
	if r.reach.Cmp(r.ceiling) <= 0 {
		require.LessOrEqual(r.t, r.claimed.Cmp(r.total), 0, "total: the true one is %s", r.total)
	} else if levels, known := r.oracle.spectrum(r.reach, anyState, everyLevel); known {
		require.LessOrEqual(r.t, r.claimed.Cmp(sum(levels)), 0, "total: only %s states are that good", sum(levels))
	}
}

// listedOfCount returns the highest total of which a count lists every state.
func (r *trial) listedOfCount() int { return cmp.Or(r.limits["count-listed"], 10_000) }

func (r *trial) checkStates(what string, states []state, distinct bool) {
	seen := map[string]bool{}
	for _, s := range states {
		if energy := r.energy(s); energy.Cmp(r.reach) > 0 {
			require.FailNowf(r.t, "a state beyond the answer", "a %s state has the objective %s, and breaks %d", what, r.objective(energy), broken(energy))
		}
		require.False(r.t, distinct && seen[r.key(s)], "a state is %s twice", what)
		seen[r.key(s)] = true
	}
}

func (r *trial) checkNotes() {
	notes := slices.Concat(r.run.Doubts, r.run.Evidence, []note{{Text: r.run.Answer}})
	if r.run.Proof != nil {
		notes = append(notes, *r.run.Proof)
	}
	for _, n := range notes {
		if n.Code == "unsatisfiable" {
			assert.True(r.t, r.infeasible(r.oracle.optimum()), n.Text)
		}
		if broken(r.oracle.optimum()) > 0 {
			assert.NotContains(r.t, n.Text, "optimum", "an infeasible model has none")
		}
	}
	const mostNames, mostStates = 100, 10_000
	if len(r.run.Broken) > 0 && len(r.run.Broken) < mostNames && r.run.Count <= mostStates {
		breaks := 0
		for _, b := range r.run.Broken {
			breaks += b.States
		}
		assert.Equal(r.t, broken(r.best)*r.run.Count, breaks, "broken constraints")
	}
}

func (r *trial) checkViews() {
	row := r.view("SELECT verdict, total::text, total_exact::text, count::text, objective::text FROM runs WHERE run_id = $1")[0]
	assert.Equal(r.t, fmt.Sprint([]any{r.run.Verdict, r.claimed, r.run.TotalExact, r.run.Count}), fmt.Sprint(row[:4]), "the view runs")
	assert.Equal(r.t, r.energyOf(r.run.Objective.String()).String(), r.energyOf(row[4]).String(), "the objective in the view runs")
}

func (r *trial) checkSpectrum() {
	rows := r.view("SELECT objective::text, count::text FROM spectrum WHERE run_id = $1")
	if r.lowest == 0 && r.tolerance == nil {
		assert.Empty(r.t, len(rows)+len(r.run.Spectrum), "a spectrum that was not asked for")
		return
	}
	flag := r.view("SELECT coalesce(to_jsonb(runs) ->> 'spectrum_partial', 'false') FROM runs WHERE run_id = $1")[0][0]
	assert.Equal(r.t, strconv.FormatBool(r.run.SpectrumPartial), flag, "spectrum_partial in the view runs")
	r.checkLines("the view spectrum", rows)
	if r.run.Spectrum == nil && (r.run.SpectrumPartial || len(rows) > cmp.Or(r.limits["spectrum-objectives"], 10_000)) {
		return
	}
	rows = nil
	for _, line := range r.run.Spectrum {
		rows = append(rows, []string{line.Objective.String(), line.Count.String()})
	}
	r.checkLines("the field spectrum", rows)
}

// checkLines checks a spectrum, given as objectives and counts.
func (r *trial) checkLines(where string, rows [][]string) {
	var lines []level
	for _, row := range rows {
		objective := row[0]
		if broken(r.best) > 0 { // the product's cost for breaking something may have more places than the weights
			objective = difference(objective, rows[0][0])
		}
		lines = append(lines, level{r.energyOf(objective), units(row[1], 0)})
		require.NotNil(r.t, lines[len(lines)-1].energy, "%s has the objective %s", where, row[0])
	}
	if short := sum(lines).Cmp(r.claimed) != 0; short || r.run.Verdict == "proved" {
		require.Equal(r.t, short, r.run.SpectrumPartial, "spectrum_partial, as %s sums to %s", where, sum(lines))
	}
	if r.reach.Cmp(r.ceiling) > 0 || r.shown != nil || len(lines) == 0 {
		return
	}
	lines = merged(lines, new(big.Int))
	complete := r.whole() && !r.run.SpectrumPartial
	truth, offset := merged(slices.Clone(r.levels), r.ties()), new(big.Int)
	if broken(r.best) > 0 { // the product's cost for breaking something is its own
		if offset = minus(truth[0].energy, lines[0].energy); !complete {
			return
		}
	}
	if complete {
		require.Len(r.t, lines, len(truth), "objectives in %s", where)
	}
	for _, line := range lines {
		energy := plus(line.energy, offset)
		at, _ := slices.BinarySearchFunc(truth, minus(energy, r.ties()), func(l level, e *big.Int) int { return l.energy.Cmp(e) })
		if at == len(truth) || !near(truth[at].energy, energy, r.ties()) || line.count.Cmp(truth[at].count) > 0 {
			require.FailNowf(r.t, "a false line", "%s has %s states at %s", where, line.count, r.objective(line.energy))
		}
	}
}

// checkAudit checks that an audit finds fault only with a wrong run, and proves only a right one.
func (r *trial) checkAudit(a run) {
	assert.NotContains(r.t, a.Findings, "damaged", "audit: %v", a.Faults)
	if r.whole() {
		assert.NotContains(r.t, a.Findings, "disagreeing", "audit")
	}
	if a.Exact == nil || a.Exact.Result == "too-hard" {
		return
	}
	r.labels["checked: exact audit"] = true
	if r.total.Sign() == 0 {
		assert.Equal(r.t, "unreachable", a.Exact.Result, a.Exact.Text)
		return
	}
	assert.Equal(r.t, r.total.String(), a.Exact.Count.String(), "the count of the exact audit: %s", a.Exact.Text)
	if optimum := r.oracle.optimum(); broken(optimum) == 0 {
		optimal := func(objective json.Number) bool {
			return near(r.energyOf(objective.String()), optimum, r.provedSlack(r.run.Count))
		}
		assert.True(r.t, optimal(a.Exact.Objective), "the exact audit gives the objective %s", a.Exact.Objective)
		assert.True(r.t, a.Verdict != "proved" || optimal(a.Objective), "the audit proves the objective %s", a.Objective)
	}
	if a.Verdict == "proved" {
		assert.Equal(r.t, r.total.String(), a.Total.String(), "the total that the audit proved")
	}
	if r.run.TotalExact && r.run.Verdict == "proved" || !r.whole() {
		assert.Equal(r.t, r.whole(), a.Exact.Result == "same", "the exact audit says %s: %s", a.Exact.Result, a.Exact.Text)
	}
}
