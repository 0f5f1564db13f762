package e2e

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	// A technique earns its place if some case is a third faster with it, and takes a measurable time without.
	earningRatio      = 1.5
	measurableSeconds = 0.1

	// Without a technique, a case gets so many times as long as with it, and at least leastLimit seconds.
	limitFactor = 3
	leastLimit  = 2

	commandSeconds = 0.1 // what a command costs beside its computing
)

// measuredCase is a case with a first run that had every technique on.
type measuredCase struct {
	benchCase
	first tunedRun
}

// loss is what a case loses without a technique. Where a second seed was tried, it is the smaller of the two.
type loss struct {
	c             *measuredCase
	with, without float64 // seconds
	outOfTime     bool
	shortfall     string
}

// ratio takes a time too short to measure for one that can just be, so that noise earns nothing.
func (l loss) ratio() float64 {
	const floor = measurableSeconds / earningRatio
	return max(l.without, floor) / max(l.with, floor)
}

func (l loss) earns() bool { return l.ratio() >= earningRatio || l.shortfall != "" }

// technique is what is known so far of one switch.
type technique struct {
	name    string
	untried []*measuredCase // that want it
	started map[string]int  // trials, by family
	losses  []loss
}

// price is lowest for a quick case, in a family that has seldom been tried or has lost something already.
func (t *technique) price(c *measuredCase) float64 {
	price, promise := (c.first.Seconds+commandSeconds)*float64(1+t.started[c.family]), 1.0
	for _, l := range t.losses {
		if l.c.family == c.family && l.ratio() > 1.15 {
			promise = 10
		}
	}
	return price / promise
}

// ablation runs cases without one technique at a time.
type ablation struct {
	b          *testing.B
	firstLimit float64
	deadline   time.Time

	mutex      sync.Mutex
	techniques map[string]*technique
}

// BenchmarkTechniques measures what each switch of the package tunable is worth on benchCases, and prints a table in Markdown.
// Run it on a quiet machine, with -benchtime 1x -timeout 0.
//
// Each case runs with everything on, for at most FAIRENUM_BENCH_LIMIT (30s), and then with and without each technique that it wanted.
// A technique that has earned its place with two seeds is tried no further, and nothing starts after FAIRENUM_BENCH_TIME (15m).
// FAIRENUM_BENCH_TECHNIQUES is a regular expression that chooses among the techniques.
func BenchmarkTechniques(b *testing.B) {
	duration := func(variable, usual string) time.Duration {
		value, err := time.ParseDuration(cmp.Or(os.Getenv(variable), usual))
		require.NoError(b, err, variable)
		return value
	}
	chosen, err := regexp.Compile(os.Getenv("FAIRENUM_BENCH_TECHNIQUES"))
	require.NoError(b, err)
	folder, cases := benchCases(b)
	runners := make([]*tunedRunner, runtime.GOMAXPROCS(0))
	for i := range runners {
		runners[i] = newTunedRunner(b, folder)
	}
	a := &ablation{
		b: b, firstLimit: duration("FAIRENUM_BENCH_LIMIT", "30s").Seconds(), deadline: time.Now().Add(duration("FAIRENUM_BENCH_TIME", "15m")),
		techniques: map[string]*technique{},
	}
	queue := make(chan benchCase, len(cases))
	for _, c := range cases {
		queue <- c
	}
	close(queue)
	onEveryCore(runners, func(r *tunedRunner) {
		for c := range queue {
			a.learnWants(r, c, chosen)
		}
	})
	onEveryCore(runners, func(r *tunedRunner) {
		for t, c := a.next(); t != nil; t, c = a.next() {
			a.try(r, t, c)
		}
	})
	fmt.Print(a.table())
}

func onEveryCore(runners []*tunedRunner, work func(*tunedRunner)) {
	var group sync.WaitGroup
	for _, r := range runners {
		group.Go(func() { work(r) })
	}
	group.Wait()
}

func (a *ablation) learnWants(r *tunedRunner, given benchCase, chosen *regexp.Regexp) {
	c := &measuredCase{benchCase: given}
	var err error
	if c.first, err = r.run(a.b.Context(), given, 1, "", a.firstLimit); err != nil {
		a.b.Error(err)
		return
	}
	fmt.Printf("%s: %s in %.3f s, wants %s\n", c.name(), c.first.Verdict, c.first.Seconds, c.first.wanted)
	if c.first.outOfTime {
		fmt.Printf("%s is left out, since it ran out of time\n", c.name())
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for _, name := range c.first.wanted {
		if !chosen.MatchString(name) {
			continue
		}
		t := cmp.Or(a.techniques[name], &technique{name: name, started: map[string]int{}})
		if a.techniques[name] = t; !c.first.outOfTime {
			t.untried = append(t.untried, c)
		}
	}
}

// next takes the trial with the lowest price, or returns nil if there is none or no time for it.
func (a *ablation) next() (best *technique, c *measuredCase) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for _, t := range a.techniques {
		if slices.ContainsFunc(t.losses, loss.earns) {
			continue
		}
		for _, untried := range t.untried {
			if best == nil || t.price(untried) < best.price(c) {
				best, c = t, untried
			}
		}
	}
	if best == nil || time.Now().After(a.deadline) {
		return nil, nil
	}
	best.untried = slices.DeleteFunc(best.untried, func(other *measuredCase) bool { return other == c })
	best.started[c.family]++
	return best, c
}

func (a *ablation) try(r *tunedRunner, t *technique, c *measuredCase) {
	lost, err := a.measure(r, t.name, c, 1)
	if err == nil && lost.earns() {
		first := lost
		if lost, err = a.measure(r, t.name, c, 2); err == nil {
			second := lost
			if first.ratio() < second.ratio() {
				lost = first
			}
			if lost.shortfall = first.shortfall; second.shortfall == "" && !second.outOfTime {
				lost.shortfall = "" // chance, since any change gives a run other reads
			}
		}
	}
	if err != nil {
		a.b.Error(err)
		return
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	t.losses = append(t.losses, lost)
}

func (a *ablation) measure(r *tunedRunner, off string, c *measuredCase, seed int) (loss, error) {
	with, err := r.run(a.b.Context(), c.benchCase, seed, "", a.firstLimit) // again, since the load of a machine drifts
	if err != nil {
		return loss{}, err
	}
	without, err := r.run(a.b.Context(), c.benchCase, seed, off, max(limitFactor*with.Seconds, leastLimit))
	if err != nil {
		return loss{}, err
	}
	for _, pair := range [][2]tunedRun{{with, without}, {without, with}} {
		if worse := pair[0].worseAnswer(pair[1]); with.TotalExact && without.TotalExact && worse != "" {
			return loss{}, fmt.Errorf("%s with seed %d, with and without %s: a false proof, of %s", c.name(), seed, off, worse)
		}
	}
	lost := loss{c, with.Seconds, without.Seconds, without.outOfTime, without.shortfall(with)}
	fmt.Printf("without %s, %s with seed %d takes %.3f s for %.3f s: %s\n", off, c.name(), seed, lost.without, lost.with, cmp.Or(lost.shortfall, without.Verdict))
	return lost, nil
}

func (a *ablation) table() string {
	var table strings.Builder
	table.WriteString("\n| Technique | Earns its place | Family | Case that loses most | With it, s | Without, s | Times as long | Worse without it | Cases tried |\n")
	table.WriteString("|---|---|---|---|---|---|---|---|---|\n")
	for _, name := range slices.Sorted(maps.Keys(a.techniques)) {
		t := a.techniques[name]
		tried := fmt.Sprintf("%d of %d", len(t.losses), len(t.losses)+len(t.untried))
		if len(t.losses) == 0 {
			fmt.Fprintf(&table, "| `%s` | not known | | | | | | | %s |\n", name, tried)
			continue
		}
		most := slices.MaxFunc(t.losses, func(x, y loss) int {
			return cmp.Or(cmp.Compare(min(len(x.shortfall), 1), min(len(y.shortfall), 1)), cmp.Compare(x.ratio(), y.ratio()))
		})
		earned, atLeast := "no", ""
		if most.earns() {
			earned = "yes"
		} else if len(t.untried) > 0 {
			earned = "not known"
		}
		if most.outOfTime {
			atLeast = "over "
		}
		fmt.Fprintf(&table, "| `%s` | %s | %s | %s | %.3f | %s%.3f | %s%.1f | %s | %s |\n",
			name, earned, most.c.family, most.c.name(), most.with, atLeast, most.without, atLeast, most.without/most.with, most.shortfall, tried)
	}
	return table.String() + "\nA technique that no case wanted has no row.\n"
}
