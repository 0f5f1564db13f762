package differential

import (
	"bytes"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// share returns that of the answer's states in which a variable is 1.
func (r *trial) share(v int) (share float64, certain, known bool) {
	ones := r.ones(v)
	if ones == nil {
		return 0, false, false
	}
	share, _ = new(big.Rat).SetFrac(ones, r.total).Float64()
	return share, ones.Sign() == 0 || ones.Cmp(r.total) == 0, true
}

func (r *trial) checkMeans() {
	if !r.whole() {
		return
	}
	rows := r.view("SELECT mean::text, coalesce(backbone::text, 'unknown'), estimated::text FROM variable_means WHERE run_id = $1 ORDER BY position")
	require.Len(r.t, rows, len(r.names), "the view variable_means")
	for _, v := range r.probes {
		want, certain, known := r.share(v)
		if !known {
			continue
		}
		if r.family.spins {
			want = 2*want - 1
		}
		row := rows[slices.Index(r.order, v)]
		mean, err := strconv.ParseFloat(row[0], 64)
		require.NoError(r.t, err)
		if row[2] == "true" { // from 256 draws at least
			assert.InDelta(r.t, want, mean, 0.2, "the estimated mean of %s", r.names[v])
			assert.True(r.t, row[1] == "unknown" || row[1] == "false" && !certain, "whether %s is in the backbone", r.names[v])
			continue
		}
		assert.InDelta(r.t, want, mean, 1e-9, "the mean of %s", r.names[v])
		assert.Equal(r.t, strconv.FormatBool(certain), row[1], "whether %s is in the backbone", r.names[v])
		r.labels["checked: means"] = true
	}
}

// checkSet checks the states that are stored beyond the list, and draws.
func (r *trial) checkSet() {
	const mostStreamed, mostTallied, draws = 15_000, 50, 600
	const deviations = 7 // far beyond chance
	unlisted := exceeds(r.claimed, r.run.Count)
	if unlisted && !exceeds(r.claimed, mostStreamed) {
		all := r.states("--all")
		r.checkStates("streamed", all, true)
		if r.run.Verdict != "truncated" || r.run.TotalExact {
			require.Len(r.t, all, int(r.claimed.Int64()), "streamed states")
		}
		r.labels["checked: all states of a set"] = true
	}
	if r.seed%8 != 0 && (!unlisted || r.seed%2 != 0) {
		return
	}
	drawn := r.states("--random", strconv.Itoa(draws), "--seed", "1")
	require.Len(r.t, drawn, draws)
	r.checkStates("drawn", drawn, false)
	if !r.whole() {
		return
	}
	for _, v := range r.probes {
		if share, _, known := r.share(v); known {
			ones := 0
			for _, s := range drawn {
				ones += int(s[v])
			}
			assert.InDelta(r.t, share*draws, ones, deviations*(1+math.Sqrt(draws*share*(1-share))), "draws in which %s is 1", r.names[v])
		}
	}
	if exceeds(r.total, mostTallied) {
		return
	}
	hits, states := map[string]float64{}, float64(r.total.Int64())
	for _, s := range drawn {
		hits[r.key(s)]++
	}
	chiSquared := -float64(draws)
	for _, n := range hits {
		chiSquared += n * n * states / draws
	}
	assert.Less(r.t, chiSquared, math.Pow(math.Sqrt(states)+deviations, 2), "chi-squared of the draws")
	r.labels["checked: even draws"] = true
}

func (r *trial) checkClasses() {
	if r.run.Classes == nil {
		assert.True(r.t, r.run.Verdict == "truncated" || r.counting && exceeds(r.claimed, min(r.run.Count, r.listedOfCount())), "no classes, although all is listed")
		return
	}
	classOf, members := map[string]string{}, map[string][]state{}
	for _, row := range r.view("SELECT bits::text, class::text FROM ground_states JOIN state_classes USING (run_id, state) WHERE run_id = $1 ORDER BY 1") {
		s := r.parse(row[0])
		classOf[r.key(s)], members[row[1]] = row[1], append(members[row[1]], s)
	}
	require.Len(r.t, classOf, r.run.Count, "the view state_classes")
	require.Len(r.t, members, *r.run.Classes, "classes")
	for _, row := range r.view("SELECT class::text, size::text FROM classes WHERE run_id = $1") {
		require.Equal(r.t, strconv.Itoa(len(members[row[0]])), row[1], "the size of class %s", row[0])
	}
	if r.seed%8 == 1 {
		output := r.in.output(r.t, nil, "report", "states", strconv.Itoa(r.run.ID), "--classes")
		require.Equal(r.t, len(members), bytes.Count(output, []byte("\n")), "lines of report states --classes")
		for line := range strings.Lines(string(output)) {
			bits, size, _ := strings.Cut(strings.TrimSpace(line), " ")
			require.Equal(r.t, strconv.Itoa(len(members[classOf[r.key(r.parse(bits))]])), size, "the size of the class of %s", bits)
		}
	}
	if r.whole() {
		r.checkAlike(members)
		r.checkJoined(classOf)
	}
}

// checkAlike checks that what no symmetry can change is the same within a class.
func (r *trial) checkAlike(members map[string][]state) {
	const mostClasses, mostMembers = 20, 4
	for _, class := range slices.Sorted(maps.Keys(members))[:min(len(members), mostClasses)] {
		states := members[class]
		for i := 1; i < len(states); i += 1 + len(states)/mostMembers {
			require.Equal(r.t, r.distances(states[0]), r.distances(states[i]), "class %s joins states that lie differently among the others", class)
			alike := slices.EqualFunc(r.neighbours(states[0]), r.neighbours(states[i]), func(a, b *big.Int) bool {
				return near(a, b, r.style.noise()) || r.breaksMore(a) && r.breaksMore(b)
			})
			require.True(r.t, alike || r.shown != nil, "class %s joins states whose neighbours have different objectives", class)
			r.labels["checked: states of a class are alike"] = true
		}
	}
}

// breaksMore reports whether a state of this energy breaks more than the answer's may. A symmetry need not keep how much more.
func (r *trial) breaksMore(energy *big.Int) bool {
	return broken(energy) > broken(r.best) || r.infeasible(energy) && !r.infeasible(r.ceiling)
}

// distances counts the listed states at each distance from one.
func (r *trial) distances(from state) []int {
	counts := make([]int, len(from)+1)
	for _, s := range r.listed {
		distance := 0
		for v := range s {
			if s[v] != from[v] && r.isShown(v) {
				distance++
			}
		}
		counts[distance]++
	}
	return counts
}

// neighbours returns the energies of a state and of those one flip away, in ascending order.
func (r *trial) neighbours(s state) []*big.Int {
	energies := []*big.Int{r.energy(s)}
	for v := range s {
		energies = append(energies, r.energy(symmetry{flipped: []int{v}}.apply(s)))
	}
	return slices.SortedFunc(slices.Values(energies), (*big.Int).Cmp)
}

// checkJoined checks that no symmetry which was built in leads out of a class.
func (r *trial) checkJoined(classOf map[string]string) {
	for _, y := range r.symmetries {
		// Copies of rounded floats are equal only as long as the rounding is allowed for.
		if r.run.ClassesMaySplit || y.flipped == nil && r.style.again != nil && r.ties().Sign() == 0 {
			continue
		}
		for _, s := range r.listed {
			require.Equal(r.t, classOf[r.key(s)], classOf[r.key(y.apply(s))], "a symmetry leads out of a class, and classes_may_split is false")
		}
		r.labels["checked: symmetric states are joined"] = true
	}
}
