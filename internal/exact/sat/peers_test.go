package sat

import (
	"context"
	"math/big"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// backtrack lists the states within the slack of the lowest. It sets the variables in their order,
// and looks at each clause when its last variable is set.
func backtrack(p *method.Problem, threshold int64) map[string]int64 {
	ending := make([][]int, p.Variables)
	for c := range p.Penalties {
		last := slices.Max(p.Model.Clause(c)).Variable()
		ending[last] = append(ending[last], c)
	}
	state, found := model.NewState(p.Variables), map[string]int64{}
	var visit func(v int, energy int64)
	visit = func(v int, energy int64) {
		if energy > threshold {
			return
		}
		if v == p.Variables {
			found[string(state)], threshold = energy, min(threshold, energy+p.Slack)
			return
		}
		for range 2 {
			state.Flip(v)
			total := energy
			for _, c := range ending[v] {
				if !state.Satisfies(p.Model.Clause(c)) {
					total += p.Penalties[c]
				}
			}
			visit(v+1, total)
		}
	}
	visit(0, 0)
	for state, energy := range found {
		if energy > threshold {
			delete(found, state)
		}
	}
	return found
}

func TestAgreesWithBacktracking(t *testing.T) {
	for seed := range uint64(150) {
		random := seeded(seed)
		hard := func(n, clauses int) dimacs { return dimacs{}.withRandom(random, n, clauses, 3, 0) }
		soft := func(n, clauses, length int) dimacs { return dimacs{}.withRandom(random, n, clauses, length, 3) }
		var d dimacs
		switch seed % 6 {
		case 0:
			d = hard(28, 105)
		case 1: // components that appear late, and are often unsatisfiable
			d = union(hard(9, 32), hard(9, 32), hard(9, 32)).withRandom(random, 27, 5, 3, 0)
		case 2:
			d = soft(18, 110, 3)
		case 3:
			d = hard(24, 60).withRandom(random, 24, 24, 1+random.IntN(2), 5)
		case 4:
			d = union(soft(6, 14, 2), soft(6, 14, 2), soft(6, 14, 2)).withRandom(random, 18, 3, 3, random.IntN(2))
		case 5:
			d = grid(3, 6).withRandom(random, 18, 25, 1, 2)
		}
		m := d.model(t)
		e := plan(t, m, model.NewInt(random.Int64N(2)*random.Int64N(3)))
		threshold := d.threshold()
		want := backtrack(e.problem, threshold)
		for _, meters := range []schedule{{1e9, 1e9}, {1000, 1 << (17 + random.IntN(4))}} {
			e.limits = smallLimits(random)
			got := drive(t, e, threshold, meters)
			require.EqualValues(t, len(want), got.total().Int64(), "seed %d", seed)
			require.Equal(t, want, got.listed(), "seed %d", seed)
		}
	}
}

// clasp returns the number of optimal states of a formula according to that program, and their cost.
func clasp(t *testing.T, d dimacs) (count string, cost int64) {
	t.Helper()
	program, err := exec.LookPath("clasp")
	require.NoError(t, err, "this test needs the package clasp")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, program, "-n", "0", "-q", "--opt-mode=optN")
	command.Stdin = strings.NewReader(d.String())
	output, _ := command.Output() // its exit code is its verdict
	const exhausted = 20
	require.Equal(t, exhausted, command.ProcessState.ExitCode()&exhausted, "%s", output)
	figure := func(name, otherwise string) string {
		if match := regexp.MustCompile(`(?m)^c +` + name + ` *: (\d+)`).FindSubmatch(output); match != nil {
			return string(match[1])
		}
		return otherwise
	}
	if !d.weighted() {
		return figure("Models", "none"), 0
	}
	cost, err = strconv.ParseInt(figure("Optimization", "none"), 10, 64)
	require.NoError(t, err, "%s", output)
	return figure("Optimal", "1"), cost
}

func TestAgreesWithClasp(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	formulas := []dimacs{queens(8), allIntervals(8), pigeons(7, 6), pigeons(6, 7), sorting(4, 6), sorting(5, 9), union(queens(6), queens(7))}
	for seed := range uint64(4) {
		random := seeded(seed + 100)
		formulas = append(formulas,
			threeSAT(seed, 110, 465), colouring(seed, 50, 125), parities(seed, 50, 42),
			dimacs{}.withRandom(random, 30, 200, 3, 1+int(seed)), dimacs{}.withRandom(random, 35, 130, 2, 1+int(seed)),
			threeSAT(seed, 60, 180).withRandom(random, 60, 60, 1, 4), queens(7).withRandom(random, 49, 40, 2, 3))
	}
	for i, d := range formulas {
		count, cost := clasp(t, d)
		e := plan(t, d.model(t), model.Int{})
		threshold := d.threshold()
		for _, meters := range []schedule{runSchedule, {1e6, 1e6}} {
			got := drive(t, e, threshold, meters)
			require.Equal(t, count, got.total().String(), "formula %d", i)
			for _, group := range got.groups {
				checked := 0
				for state := range group.States() {
					require.Equal(t, model.NewInt(cost), e.problem.Model.Energy(state), "formula %d", i)
					if checked++; checked == 1000 {
						break
					}
				}
			}
			e.limits.learnt, e.limits.splitWork = 20, 0
		}
	}
}

func TestCountsMoreStatesThanCanBeListed(t *testing.T) {
	power := func(base, exponent int64) *big.Int {
		return new(big.Int).Exp(big.NewInt(base), big.NewInt(exponent), nil)
	}
	shorter, chain := big.NewInt(1), big.NewInt(2) // the independent sets of chains are Fibonacci's numbers
	for range 999 {
		shorter, chain = chain, new(big.Int).Add(shorter, chain)
	}
	triangle := dimacs{}
	triangle.atMostOne([]int{1, 2, 3})
	for v := range 3 {
		triangle.add(1, v+1)
	}
	for name, c := range map[string]struct {
		formula dimacs
		want    *big.Int
	}{
		"boards":    {copies(30, queens(7)), power(40, 30)},
		"chain":     {grid(1, 1000), chain},
		"triangles": {copies(60, triangle), power(3, 60)},
	} {
		t.Run(name, func(t *testing.T) {
			got := drive(t, plan(t, c.formula.model(t), model.Int{}), method.NoThreshold, runSchedule)
			require.Equal(t, c.want, got.total())
			require.Less(t, got.longestPart, 1000)
		})
	}
}

// A component can come back in another branch with a witness that is dearer than its cached settings.
func TestSharesWeightedComponentsBetweenBranches(t *testing.T) {
	for seed := range uint64(1500) {
		random := seeded(seed)
		soft := func() dimacs { return dimacs{}.withRandom(random, 3, 5, 2, 2) }
		e := plan(t, union(soft(), soft(), soft(), soft()).withRandom(random, 12, 4, 2, 2).model(t), model.Int{})
		want := backtrack(e.problem, method.NoThreshold)
		e.limits.setUps = 0
		got := drive(t, e, method.NoThreshold, schedule{1 << (14 + random.IntN(5)), 1e9})
		require.Equal(t, want, got.listed(), "seed %d", seed)
	}
}
