// Package structuretest makes random models with one-hot groups, permutations and cardinalities, for tests.
package structuretest

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

// Term is a coupling of two bits, or a linear term when I == J.
type Term struct{ I, J, Weight int }

// Count asks that from Low to High of the members are set.
type Count struct {
	Members   []int
	Low, High int
}

// Puzzle is an objective on bits, and counts that must hold.
type Puzzle struct {
	Variables int
	Terms     []Term
	Counts    []Count
}

// Shuffled returns the puzzle with its variables and counts in a random order.
func (p Puzzle) Shuffled(random *rand.Rand) Puzzle {
	places, shuffled := random.Perm(p.Variables), Puzzle{Variables: p.Variables}
	for _, term := range p.Terms {
		shuffled.Terms = append(shuffled.Terms, Term{places[term.I], places[term.J], term.Weight})
	}
	for _, c := range random.Perm(len(p.Counts)) {
		count := Count{Low: p.Counts[c].Low, High: p.Counts[c].High}
		for _, member := range p.Counts[c].Members {
			count.Members = append(count.Members, places[member])
		}
		shuffled.Counts = append(shuffled.Counts, count)
	}
	return shuffled
}

// Stated returns the model that has the counts as hard constraints.
func (p Puzzle) Stated(tb testing.TB) *model.Model {
	tb.Helper()
	var b model.Builder
	for _, term := range p.Terms {
		require.NoError(tb, b.AddTerm(term.I, term.J, number(term.Weight)))
	}
	for c, count := range p.Counts {
		condition := model.Condition{Name: fmt.Sprint("c", c), Low: new(number(count.Low)), High: new(number(count.High))}
		for _, member := range count.Members {
			condition.Summands = append(condition.Summands, model.Summand{Literals: []model.Literal{model.NewLiteral(member, true)}, Coefficient: number(1)})
		}
		require.NoError(tb, b.AddConstraint(condition))
	}
	return p.build(tb, &b, model.Binary)
}

// Penalised returns the puzzle without counts. A count of exactly k adds its penalty times (Σ bits − k)², less a
// constant, and any other is taken for at-most-one. The penalties are used in turn.
func (p Puzzle) Penalised(penalties ...int) Puzzle {
	free := Puzzle{Variables: p.Variables, Terms: append([]Term(nil), p.Terms...)}
	for c, count := range p.Counts {
		penalty := penalties[c%len(penalties)]
		for i, member := range count.Members {
			if count.Low == count.High {
				free.Terms = append(free.Terms, Term{member, member, penalty * (1 - 2*count.Low)})
			}
			for _, other := range count.Members[:i] {
				free.Terms = append(free.Terms, Term{member, other, 2 * penalty})
			}
		}
	}
	return free
}

// Spins returns four times the objective as a model of spins. A bit is set where its spin is up, which is 1 or −1.
func (p Puzzle) Spins(tb testing.TB, up int) *model.Model {
	tb.Helper()
	var b model.Builder
	for _, term := range p.Terms {
		require.NoError(tb, b.AddTerm(term.I, term.I, number(up*term.Weight)))
		require.NoError(tb, b.AddTerm(term.J, term.J, number(up*term.Weight)))
		if term.I != term.J {
			require.NoError(tb, b.AddTerm(term.I, term.J, number(term.Weight)))
		}
	}
	return p.build(tb, &b, model.Spin)
}

func (p Puzzle) build(tb testing.TB, b *model.Builder, vartype model.Vartype) *model.Model {
	tb.Helper()
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: vartype, Labels: model.IndexLabels(0, p.Variables)})
	require.NoError(tb, err)
	return m
}

// EachSolution calls visit with every state that keeps the counts. The state is reused.
func (p Puzzle) EachSolution(visit func(model.State)) {
	countsOf, set, open := make([][]int, p.Variables), make([]int, len(p.Counts)), make([]int, len(p.Counts))
	for c, count := range p.Counts {
		open[c] = len(count.Members)
		for _, member := range count.Members {
			countsOf[member] = append(countsOf[member], c)
		}
	}
	s := model.NewState(p.Variables)
	var decide func(v int)
	decide = func(v int) {
		if v == p.Variables {
			visit(s)
			return
		}
		for bit := range 2 {
			possible := true
			for _, c := range countsOf[v] {
				set[c], open[c] = set[c]+bit, open[c]-1
				possible = possible && set[c] <= p.Counts[c].High && set[c]+open[c] >= p.Counts[c].Low
			}
			if possible {
				decide(v + 1)
			}
			for _, c := range countsOf[v] {
				set[c], open[c] = set[c]-bit, open[c]+1
			}
			s.Flip(v)
		}
	}
	decide(0)
}

func number(n int) model.Decimal { return model.NewDecimal(int64(n)) }
