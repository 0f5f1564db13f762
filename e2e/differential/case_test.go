package differential

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// testCase is a model, what is asked of it, and the true answer.
type testCase struct {
	model
	seed   uint64
	labels map[string]bool // the rows that it was drawn from
	text   string          // of the model's file
	flags  []string        // each as --name=value

	counting  bool
	guarded   bool // by that rule, with the sampler that the product chooses
	lowest    int
	tolerance *big.Int
	shown     []bool
	target    *big.Int // an energy

	oracle  *oracle
	ceiling *big.Int // the highest energy that belongs to the answer
	levels  []level
	total   *big.Int
	probes  []int // the variables whose means are checked
}

// within is how short a count that is only likely may be, as a share.
const within = 0.05

var questions = dimension[func(*drawing)]{"question", []row[func(*drawing)]{
	{"ground states", 7, func(*drawing) {}},
	{"tolerance of zero", 1, func(d *drawing) { d.tolerance = new(big.Int) }},
	{"narrow tolerance", 2, func(d *drawing) { d.tolerance = oneOf(d, over(d.scale, 1000), number(d.between(1, 12))) }},
	{"tolerance of part of a weight", 2, func(d *drawing) { d.tolerance = over(d.scale, oneOf(d, 2, 10)) }},
	{"tolerance at or just below a level", 2, func(d *drawing) {
		if levels, known := d.oracle.lowest(d.between(2, 5), d.style.noise()); known && len(levels) > 1 {
			d.tolerance = minus(minus(levels[len(levels)-1].energy, levels[0].energy), number(d.IntN(2)))
		}
	}},
	{"tolerance beyond every level", 1, func(d *drawing) {
		d.tolerance = number(1)
		for _, t := range only(d.terms, func(t term) bool { return !isHard(t) }) {
			d.tolerance.Add(d.tolerance, times(t.weight, 2*t.weight.Sign()))
		}
	}},
	{"lowest few", 4, func(d *drawing) { d.lowest = d.between(1, 6) }},
	{"lowest hundreds", 1, func(d *drawing) { d.lowest = oneOf(d, 255, 256, 257, 300, 1000) }},
	{"projection", 4, func(d *drawing) {
		d.shown = make([]bool, len(d.roles))
		for v, role := range d.roles {
			d.shown[v] = v == 0 || d.shown[role] || role == v && d.oneIn(2)
		}
	}},
}}

var (
	answerForms = dimension[bool]{"answer", []row[bool]{{"list", 1, false}, {"count", 1, true}}}
	proving     = dimension[string]{"prove", []row[string]{{"auto", 2, "auto"}, {"on", 4, "on"}, {"off", 1, "off"}}}
	samplers    = dimension[[]string]{"sampler", []row[[]string]{
		{"tuned", 9, nil}, {"too hasty", 3, []string{"--sweeps=2"}}, {"tempering", 1, []string{"--sampler=pt"}},
	}}
	rules = dimension[string]{"rule", []row[string]{
		{"guarded", 12, "guarded"}, {"paper", 1, "paper"}, {"sequential", 1, "sequential"}, {"ordered", 5, "ordered"},
	}}
)

// targets give an energy, from the levels that the answer would have without one.
var targets = dimension[func(*drawing) *big.Int]{"target", []row[func(*drawing) *big.Int]{
	{"none", 12, fixed(nil)},
	{"at a level", 2, func(d *drawing) *big.Int { return plus(oneOf(d, d.levels...).energy, d.width()) }},
	{"out of reach", 1, func(d *drawing) *big.Int { return minus(d.levels[0].energy, plus(d.width(), number(1))) }},
}}

// aim steers a case past a threshold at which the product changes its path, where chance would seldom take it.
type aim struct {
	pinned  map[string][]string
	reached func(*testCase) bool
}

var aims = dimension[aim]{"aim", []row[aim]{
	{"anything", 50, aim{}},
	{"near ties among more than 2^22 states", 2, aim{map[string][]string{
		styles.name: {"near ties"}, sizes.name: {"large"}, answerForms.name: {"count"}, targets.name: {"none"},
		questions.name: {"tolerance of part of a weight"}, families.name: {"Ising", "QUBO", "products of spins", "cut", "WCNF", "LP"},
		proving.name: {"on"},
	}, func(c *testCase) bool { return exceeds(c.total, 1<<22) && len(c.levels) > 20 }}},
	{"more than 10,000 objectives", 1, aim{map[string][]string{
		styles.name: {"powers of two"}, sizes.name: {"small"}, questions.name: {"tolerance beyond every level"}, proving.name: {"on"},
		repetition.name: {"none"}, families.name: {"Ising", "QUBO", "products of spins", "WCNF"}, answerForms.name: {"count"}, targets.name: {"none"},
	}, func(c *testCase) bool { return len(c.levels) > 10_000 && !exceeds(c.total, 20_000) }}},
	{"more than 256 objectives", 1, aim{map[string][]string{
		styles.name: {"powers of two", "unrelated floats", "decimals"}, sizes.name: {"small", "medium"}, questions.name: {"lowest hundreds"},
		repetition.name: {"none"},
	}, func(c *testCase) bool { return len(merged(c.levels, c.width())) > 256 }}},
	{"more than 32 spins that are all coupled", 1, aim{map[string][]string{
		families.name: {"Ising"}, sizes.name: {"medium"}, overallKinds.name: {"all pairs"}, proving.name: {"on"}, targets.name: {"none"},
	}, func(c *testCase) bool {
		return len(c.names) > 32 && len(c.names) < 40 && c.overall != nil && !exceeds(c.total, 500)
	}}},
	{"copies that differ in the last digit", 2, aim{map[string][]string{
		styles.name: {"floats that differ in the last digit"}, sizes.name: {"tiny", "small"}, questions.name: {"ground states", "lowest few"},
	}, func(c *testCase) bool { return len(c.levels) > 2 && len(c.symmetries) > 1 && !exceeds(c.total, 100) }}},
}}

// drawCase returns the case of a seed. Without pinned rows it follows one of the aims.
func drawCase(seed uint64, pinned map[string][]string) *testCase {
	random := rand.New(rand.NewPCG(seed, 0))
	first, wanted := &drawing{Rand: random, testCase: &testCase{labels: map[string]bool{}}}, aim{pinned: pinned}
	if pinned == nil {
		wanted = pick(first, aims)
	}
	if wanted.pinned == nil && (seed < quickSeeds || lowersLimits(seed/batchSeeds)) { // there, large models take too long
		wanted.pinned = map[string][]string{sizes.name: {"tiny", "small"}}
		if seed%8 == 0 {
			wanted.pinned[sizes.name] = []string{"medium"}
		}
	}
	for {
		d := &drawing{Rand: random, testCase: &testCase{seed: seed, labels: maps.Clone(first.labels)}, pinned: wanted.pinned}
		d.drawModel()
		if len(d.terms) > 0 && d.drawQuestion() && (wanted.reached == nil || wanted.reached(d.testCase)) {
			d.Shuffle(len(d.terms), func(i, j int) { d.terms[i], d.terms[j] = d.terms[j], d.terms[i] })
			d.text = d.family.write(&d.model, d.terms)
			d.drawFlags()
			return d.testCase
		}
	}
}

// drawQuestion also finds the answer, and reports whether the oracle could.
func (d *drawing) drawQuestion() (known bool) {
	if d.family.countsBroken {
		d.weighBroken()
	}
	d.oracle = newOracle(&d.model)
	pick(d, questions)(d)
	if d.lowest > 0 {
		if d.levels, known = d.oracle.lowest(d.lowest, d.width()); known {
			d.ceiling = d.levels[len(d.levels)-1].energy
		}
	} else {
		d.ceiling = plus(d.oracle.optimum(), d.width())
		d.levels, known = d.oracle.spectrum(d.ceiling, anyState, everyLevel)
	}
	if !known {
		return false
	}
	if broken(d.ceiling) == 0 {
		d.target = pick(d, targets)(d)
	}
	if d.target != nil && d.target.Cmp(d.ceiling) < 0 {
		d.ceiling = d.target
		d.levels = slices.DeleteFunc(d.levels, func(l level) bool { return l.energy.Cmp(d.target) > 0 })
	}
	d.total = d.ones(anyState)
	for _, v := range d.Perm(len(d.names)) {
		if len(d.probes) < 3 && d.isShown(v) {
			d.probes = append(d.probes, v)
		}
	}
	return d.total != nil
}

// weighBroken makes each clause cost 1.
func (m *model) weighBroken() {
	lists := [][]term{m.terms, m.overall}
	for _, b := range m.blocks {
		lists = append(lists, b.terms)
	}
	for _, terms := range lists {
		for i := range terms {
			terms[i].weight = number(1)
		}
	}
}

func (d *drawing) drawFlags() {
	set := func(name, value string) { d.flags = append(d.flags, "--"+name+"="+value) }
	d.flags = slices.Clone(d.family.flags)
	set("format", d.family.format)
	if d.maximize && d.family.takesMaximize {
		set("maximize", "true")
	}
	if d.lowest > 0 {
		set("lowest", strconv.Itoa(d.lowest))
	}
	if d.tolerance != nil {
		set("tolerance", d.decimal(d.tolerance))
	}
	if d.target != nil {
		set("target", d.objective(d.target))
	}
	if d.shown != nil {
		var names []string
		for v, name := range d.names {
			if d.shown[v] {
				names = append(names, name)
			}
		}
		set("project", strings.Join(names, ","))
	}
	if d.counting = pick(d, answerForms); d.counting {
		set("count", "true")
		set("within", fmt.Sprint(within))
	} else if last := oneOf(d, 16, 512, 512); len(d.levels) <= 10_000 {
		set("checkpoints", fmt.Sprintf("2,4,8,%d,%d", last*3/4, last*(1+len(d.levels)/100)))
	}
	allowed := []string{"guarded", "paper", "sequential"}
	if !d.counting && d.lowest == 0 && d.tolerance == nil && d.shown == nil {
		allowed = append(allowed, "ordered")
	}
	rule := pick(d, rules, allowed...)
	sampler, prove := pick(d, samplers), pick(d, proving)
	d.flags, d.guarded = append(d.flags, sampler...), rule == "guarded" && sampler == nil
	set("rule", rule)
	set("prove", prove)
	switch proves := prove == "on" || prove == "auto" && d.guarded; {
	case slices.ContainsFunc(d.terms, isConstraint): // such reads are slow
		set("max-reads", strconv.Itoa(60_000/len(d.names)))
	case proves && len(d.names) <= 16: // a complete proof waits for a rule that is about to stop
		set("max-reads", "400000")
	default:
		set("max-reads", "20000")
	}
	set("seed", strconv.Itoa(d.IntN(1000)))
}

// width returns how far above an objective the states lie that go with it.
func (c *testCase) width() *big.Int {
	switch {
	case c.tolerance != nil:
		return c.tolerance
	case c.family.hardMeansExact && slices.ContainsFunc(c.terms, isHard):
		return new(big.Int)
	}
	return c.style.noise()
}

func (c *testCase) isShown(v int) bool { return c.shown == nil || c.shown[v] }

// key is equal for states that count as one.
func (c *testCase) key(s state) string {
	key := slices.Clone(s)
	for v := range key {
		if !c.isShown(v) {
			key[v] = 0
		}
	}
	return string(key)
}

// ones counts the states of the answer in which a variable is 1. It returns nil if that is too much work.
func (c *testCase) ones(v int) *big.Int {
	switch {
	case len(c.levels) > 0 && c.shown != nil:
		return c.oracle.projections(c.shown, v, c.width())
	case len(c.levels) == 0 || v == anyState:
		return sum(c.levels)
	}
	if levels, known := c.oracle.spectrum(c.ceiling, v, everyLevel); known {
		return sum(levels)
	}
	return nil
}

// infeasible reports whether a state of this energy is no solution.
func (c *testCase) infeasible(energy *big.Int) bool {
	return broken(energy) > 0 || c.family.countsBroken && energy.Sign() > 0
}
