package exact

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/dense"
	"fairenum/internal/exact/exhaustive"
	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/question"
)

func TestProjectionsAreCountedWhereTheyCannotBeListed(t *testing.T) {
	t.Parallel()
	const triangles = 100
	var shown []int32
	for v := range int32(2 * triangles) { // two spins of each, which take all four settings
		shown = append(shown, v)
	}
	asked := question.Asked{Projection: model.NewProjection(3*triangles, shown)}
	solution, err := Solve(t.Context(), frustratedTriangles(t, triangles), asked, nil, Limits{Work: 1e9, States: 10})
	require.NoError(t, err)
	require.Equal(t, new(big.Int).Lsh(big.NewInt(1), 2*triangles).String(), solution.Total.String())

	asked.Lowest = 2
	_, err = Solve(t.Context(), frustratedTriangles(t, triangles), asked, nil, DefaultLimits())
	require.ErrorContains(t, err, "projection cannot be combined")
}

// offering is a method that offers sixteen more states in each of its tasks.
type offering struct {
	problem *method.Problem
	tasks   int
}

func (offering) Name() string  { return "offering" }
func (offering) Cost() float64 { return 1 }

func (o offering) Search(part method.Part, _ int, found *method.Collector, _ *method.Meter) ([]method.Piece, error) {
	for index := range 16 {
		state := modeltest.State(16*len(part)+index, o.problem.Variables)
		found.Offer(state, o.problem.Energy(state))
	}
	if len(part)+1 == o.tasks {
		return nil, nil
	}
	return []method.Piece{{Part: part + "."}}, nil
}

func TestDoublesDoNotFillAProof(t *testing.T) {
	t.Parallel()
	m := modeltest.Build(t, model.Binary, 8)
	asked := question.Asked{Projection: model.NewProjection(8, []int32{0, 7})}
	problem, err := problemOf(m, asked)
	require.NoError(t, err)
	prover := &Prover{model: m, asked: asked, problem: problem, methods: []method.Method{offering{problem, 16}}}
	proof := proveInterrupted(t, prover, rand.New(rand.NewPCG(1, 1)), func() *model.Int { return nil })
	require.Len(t, slices.Collect(proof.Found()), 4)
	require.EqualValues(t, 4, proof.Answer().Total.Int64())
}

// Thirds that a file has rounded split each objective into several energies.
func TestRoundedObjectivesAreCountedObjectiveByObjective(t *testing.T) {
	t.Parallel()
	const pairs = 40
	var terms []modeltest.Term
	for i := range pairs { // a third of a pair's energy is saved with either variable set, and none with both
		terms = append(terms, modeltest.Term{I: 2 * i, J: 2 * i, Weight: "-0.333333"}, modeltest.Term{I: 2*i + 1, J: 2*i + 1, Weight: "-0.333334"},
			modeltest.Term{I: 2 * i, J: 2*i + 1, Weight: "0.666667"})
	}
	asked := question.Asked{Window: question.Window{Width: model.NewInt(200), Ties: model.NewInt(200), Lowest: 2}}
	solution, err := Solve(t.Context(), modeltest.Build(t, model.Binary, 2*pairs, terms...), asked, nil, Limits{Work: 1e9})
	require.NoError(t, err)
	require.EqualValues(t, (1+pairs)<<pairs, solution.Total.Int64())
	require.Len(t, solution.Spectrum, 2)
	require.EqualValues(t, 1<<pairs, solution.Spectrum[0].Count.Int64())
}

func TestAProofThatOverflowsLooksBelowTheObjectiveThatDid(t *testing.T) {
	t.Parallel()
	m := modeltest.Build(t, model.Binary, 1, modeltest.Term{Weight: "1"})
	asked := question.Asked{Window: question.Window{Lowest: 3}}
	problem, err := problemOf(m, asked)
	require.NoError(t, err)
	proof := NewProof(&Prover{model: m, asked: asked, problem: problem, methods: []method.Method{offering{problem, 1}}})
	group := func(energy int64, count int) method.Group {
		return method.Group{Energy: energy, Union: diagram.Union{Count: count, Listed: make([]byte, count)}}
	}
	require.NoError(t, proof.Fold(t.Context(), Report{Found: []method.Group{group(0, 1), group(1, mostListed)}, Rest: []method.Piece{{}}}, nil))
	task, _, _ := proof.Task(0, nil)
	require.Zero(t, task.Threshold)
	require.NoError(t, proof.Fold(t.Context(), Report{}, nil))
	require.False(t, proof.Complete)
	require.Equal(t, []string{"offering found more states than it can keep"}, proof.Reasons)
}

// The bound by squares takes no model that brute force can solve, so exhaustive search is its measure.
func TestDenseModelsHaveTheSameAnswersByBothMethods(t *testing.T) {
	t.Parallel()
	const n = 33
	m := modeltest.Quadratic(t, rand.New(rand.NewPCG(1, 1)), model.Spin, n, 1, modeltest.Whole(1))
	for _, part := range []method.Question{{Lowest: 4}, {Projection: model.NewProjection(n, []int32{0, 1, 2})}} {
		asked := question.Asked{Window: question.Window{Lowest: part.Lowest}, Projection: part.Projection}
		problem, err := problemOf(m, asked)
		require.NoError(t, err)
		var spectra [2][]string
		for i, plan := range []func(context.Context, *method.Problem) (method.Method, error){dense.Plan, exhaustive.Plan} {
			only, err := plan(t.Context(), problem)
			require.NoError(t, err)
			prover := &Prover{model: m, asked: asked, problem: problem, methods: []method.Method{only}}
			proof := NewProof(prover)
			for proof.Running() {
				task, _, _ := proof.Task(0, nil)
				report, err := prover.Compute(t.Context(), task)
				require.NoError(t, err)
				require.NoError(t, proof.Fold(t.Context(), report, nil))
			}
			for _, objective := range proof.Answer().Spectrum {
				spectra[i] = append(spectra[i], fmt.Sprint(objective.Energy, objective.Count))
			}
		}
		require.Len(t, spectra[0], max(part.Lowest, 1))
		require.Equal(t, spectra[1], spectra[0])
	}
}
