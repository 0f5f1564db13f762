package sat

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

// dimacs is a formula with variables counted from 1, and negative numbers for negations.
type dimacs struct {
	variables int
	clauses   [][]int
	weights   []int // 0 for a hard clause
}

func (d *dimacs) add(weight int, clause ...int) {
	d.clauses, d.weights = append(d.clauses, clause), append(d.weights, weight)
	for _, l := range clause {
		d.variables = max(d.variables, l, -l)
	}
}

func (d *dimacs) atMostOne(variables []int) {
	for i, a := range variables {
		for _, b := range variables[:i] {
			d.add(0, -a, -b)
		}
	}
}

func (d *dimacs) exactlyOne(variables []int) {
	d.add(0, variables...)
	d.atMostOne(variables)
}

func (d dimacs) model(tb testing.TB) *model.Model {
	tb.Helper()
	var b model.Builder
	for c, numbers := range d.clauses {
		var clause []model.Literal
		for _, l := range numbers {
			clause = append(clause, model.NewLiteral(max(l, -l)-1, l > 0))
		}
		if d.weights[c] == 0 {
			require.NoError(tb, b.AddHardClause(clause))
		} else {
			require.NoError(tb, b.AddClause(clause, model.Decimal{Mantissa: model.NewInt(int64(d.weights[c]))}))
		}
	}
	m, err := b.Build(model.Shape{Vartype: model.Binary, Labels: model.IndexLabels(0, d.variables)})
	require.NoError(tb, err)
	return m
}

func (d dimacs) weighted() bool { return slices.Max(d.weights) > 0 }

func (d dimacs) String() string {
	const hard = 1_000_000
	var text strings.Builder
	weighted := d.weighted()
	if weighted {
		fmt.Fprintln(&text, "p wcnf", d.variables, len(d.clauses), hard)
	} else {
		fmt.Fprintln(&text, "p cnf", d.variables, len(d.clauses))
	}
	for c, clause := range d.clauses {
		if weight := d.weights[c]; weight > 0 {
			fmt.Fprint(&text, weight, " ")
		} else if weighted {
			fmt.Fprint(&text, hard, " ")
		}
		fmt.Fprintln(&text, strings.Trim(fmt.Sprint(clause), "[]"), 0)
	}
	return text.String()
}

// series returns count numbers from first, stride apart.
func series(first, stride, count int) (numbers []int) {
	for i := range count {
		numbers = append(numbers, first+i*stride)
	}
	return numbers
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 2)) }

// withRandom adds clauses of one length over n variables, with weights up to heaviest, or hard if that is 0.
func (d dimacs) withRandom(random *rand.Rand, n, clauses, length, heaviest int) dimacs {
	d.variables = max(d.variables, n)
	for range clauses {
		clause := random.Perm(n)[:length]
		for i, v := range clause {
			clause[i] = (v + 1) * (1 - 2*random.IntN(2))
		}
		d.add(min(heaviest, 1+random.IntN(max(heaviest, 1))), clause...)
	}
	return d
}

func threeSAT(seed uint64, n, clauses int) dimacs {
	return dimacs{}.withRandom(seeded(seed), n, clauses, 3, 0)
}

// colouring has the three-colourings of a random graph that is made to have one.
func colouring(seed uint64, vertices, edges int) (d dimacs) {
	for v := range vertices {
		d.exactlyOne(series(3*v+1, 1, 3))
	}
	for random, e := seeded(seed), 0; e < edges; {
		if a, b := e%vertices, random.IntN(vertices); a%3 != b%3 {
			for colour := 1; colour <= 3; colour++ {
				d.add(0, -3*a-colour, -3*b-colour)
			}
			e++
		}
	}
	return d
}

func queens(n int) (d dimacs) {
	diagonals := make([][]int, 4*n)
	for row := range n {
		d.exactlyOne(series(row*n+1, 1, n))
		d.exactlyOne(series(row+1, n, n))
		for column := range n {
			for _, at := range []int{row + column, 3*n + row - column} {
				diagonals[at] = append(diagonals[at], row*n+column+1)
			}
		}
	}
	for _, diagonal := range diagonals {
		d.atMostOne(diagonal)
	}
	return d
}

func pigeons(count, holes int) (d dimacs) {
	for pigeon := range count {
		d.add(0, series(pigeon*holes+1, 1, holes)...)
	}
	for hole := range holes {
		d.atMostOne(series(hole+1, holes, count))
	}
	return d
}

// allIntervals has the orders of n notes in which neighbours differ by every amount.
func allIntervals(n int) (d dimacs) {
	permutation := func(first, size int) {
		for i := range size {
			d.exactlyOne(series(first+i*size, 1, size))
			d.exactlyOne(series(first+i, size, size))
		}
	}
	permutation(1, n)
	permutation(n*n+1, n-1)
	for place := range n - 1 {
		for a := range n {
			for b := range n {
				if a != b {
					d.add(0, -(place*n + a + 1), -(place*n + n + b + 1), n*n+place*(n-1)+max(a-b, b-a))
				}
			}
		}
	}
	return d
}

// parities has random equations of three variables modulo 2.
func parities(seed uint64, n, equations int) (d dimacs) {
	d.variables = n
	for random := seeded(seed); len(d.clauses) < 4*equations; {
		v, sign := random.Perm(n), 1-2*random.IntN(2)
		for _, signs := range [][2]int{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
			d.add(0, signs[0]*(v[0]+1), signs[1]*(v[1]+1), sign*signs[0]*signs[1]*(v[2]+1))
		}
	}
	return d
}

// sorting has the plans that reverse n items in so many swaps of neighbours.
func sorting(n, steps int) (d dimacs) {
	at := func(step, place, item int) int { return (step*n+place)*n + item + 1 }
	for item := range n {
		d.add(0, at(0, item, item))
		d.add(0, at(steps, n-1-item, item))
	}
	for step := range steps + 1 {
		for i := range n {
			d.exactlyOne(series(at(step, i, 0), 1, n))
			d.exactlyOne(series(at(step, 0, i), n, n))
		}
	}
	for step := range steps {
		swaps := series(at(steps+1, 0, 0)+step*(n-1), 1, n-1)
		d.exactlyOne(swaps)
		for item := range n {
			for place := range n {
				d.add(0, append([]int{-at(step, place, item), at(step+1, place, item)}, swaps[max(place-1, 0):min(place+1, n-1)]...)...)
				if place < n-1 {
					d.add(0, -swaps[place], -at(step, place, item), at(step+1, place+1, item))
					d.add(0, -swaps[place], -at(step, place+1, item), at(step+1, place, item))
				}
			}
		}
	}
	return d
}

// grid has the independent sets of a grid.
func grid(rows, columns int) (d dimacs) {
	for v := 1; v <= rows*columns; v++ {
		if v%columns != 0 {
			d.add(0, -v, -v-1)
		}
		if v > columns {
			d.add(0, -v, columns-v)
		}
	}
	return d
}

// union puts formulas side by side, on variables of their own.
func union(formulas ...dimacs) (d dimacs) {
	for _, f := range formulas {
		shift := d.variables
		for c, clause := range f.clauses {
			clause = slices.Clone(clause)
			for i, l := range clause {
				clause[i] = l + shift*l/max(l, -l)
			}
			d.add(f.weights[c], clause...)
		}
		d.variables = shift + f.variables
	}
	return d
}

func copies(count int, d dimacs) dimacs { return union(slices.Repeat([]dimacs{d}, count)...) }
