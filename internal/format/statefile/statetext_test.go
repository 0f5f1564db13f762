package statefile

import (
	"io"
	"iter"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/model/modeltest"
)

// wander yields states that differ from the last in none of their variables, in a few or in many.
func wander(random *rand.Rand, n int) iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		state := model.NewState(n)
		for range 60 {
			for range []int{0, 1, 3, n}[random.IntN(4)] {
				state.Flip(random.IntN(n))
			}
			if !yield(state) {
				return
			}
		}
	}
}

func TestObjectivesFollowAnyChange(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, m := range modeltest.Assorted(t, random, 140) {
		objectives := NewObjectives(m)
		for state := range wander(random, m.Variables()) {
			require.Equal(t, m.Objective(m.Energy(state)), objectives.Of(state), name)
		}
	}
}

func TestARowDoesNotDependOnThoseBefore(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for name, m := range modeltest.Assorted(t, random, 75) {
		w := Layout{Model: m}.newWriter(nil, nil)
		following := w.meaning()
		for state := range wander(random, m.Variables()) {
			require.Equal(t, string(w.meaning()(nil, state)), string(following(nil, state)), name)
			require.Equal(t, "x"+state.Bits(m.Variables()), string(appendBits([]byte("x"), state, m.Variables())))
		}
	}
}

// BenchmarkWholeSet writes 2^20 states of 1,000 spins. The forced ones lie between those that vary.
func BenchmarkWholeSet(b *testing.B) {
	const n, free = 1000, 20
	m, builder, all := modeltest.Ring(b, n), diagram.NewBuilder(n), diagram.Unit
	for v := range n {
		if v%(n/free) == 0 {
			all = builder.Decide(v, all, all)
		} else {
			all = builder.Fix(v, v%2, all)
		}
	}
	set := builder.Build(all)
	for _, name := range []string{"bits", "csv", "csv with objectives", "jsonl", "sampleset", "dimacs"} {
		format, _, differ := strings.Cut(name, " ")
		objectives := NewObjectives(m)
		rows := func(yield func(Row, error) bool) {
			row := Row{Hits: 1, Origin: "set"}
			for row.State = range set.States() {
				if differ {
					row.Objective = objectives.Of(row.State)
				}
				if !yield(row, nil) {
					return
				}
			}
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				require.NoError(b, Layout{Format: Format(format), Model: m}.Write(io.Discard, rows))
			}
			b.ReportMetric(float64(b.N<<free)/b.Elapsed().Seconds(), "states/s")
		})
	}
}
