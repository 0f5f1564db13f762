package runner

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/question"
)

// askedFamily is a family with the question that is put to its models.
type askedFamily struct {
	family
	question question.Question
}

func firstPositions(count int) (positions []int32) {
	for position := range int32(count) {
		positions = append(positions, position+1)
	}
	return positions
}

// askedFamilies returns every family with the plain question, and then those of higher order and of other questions.
func askedFamilies() (all []askedFamily) {
	named := map[string]family{}
	for _, f := range families {
		all, named[f.name] = append(all, askedFamily{family: f}), f
	}
	ask := func(name, of string, question question.Question) askedFamily {
		return askedFamily{family{name, named[of].make}, question}
	}
	return append(all,
		askedFamily{family: family{"three-spin-26", higherOrder(model.Spin, 26, 3, 60)}},
		askedFamily{family: family{"four-bit-26", higherOrder(model.Binary, 26, 4, 300)}},
		ask("projected-3-sat-70", "3-sat-70", question.Question{Shown: firstPositions(25)}),
		ask("projected-lattice-9x9", "lattice-9x9", question.Question{Shown: firstPositions(27)}),
		ask("lowest-3-dense-26", "dense-26", question.Question{Lowest: 3}),
		ask("lowest-10-real-60", "real-60", question.Question{Lowest: 10}),
		askedFamily{family{"lowest-2-clique-60", func(tb testing.TB, random *rand.Rand) *model.Model {
			tb.Helper()
			return modeltest.Cliques(tb, random, 60, 0.6)
		}}, question.Question{Lowest: 2}},
		ask("tolerance-dense-26", "dense-26", question.Question{Tolerance: new(model.NewDecimal(6))}),
	)
}

// higherOrder makes models of so many terms of one order, with weights from −2 to 2.
func higherOrder(vartype model.Vartype, n, order, terms int) func(testing.TB, *rand.Rand) *model.Model {
	return func(tb testing.TB, random *rand.Rand) *model.Model {
		tb.Helper()
		var b model.Builder
		for range terms {
			var variables []int32
			for _, variable := range random.Perm(n)[:order] {
				variables = append(variables, int32(variable))
			}
			require.NoError(tb, b.AddProduct(variables, modeltest.Whole(2)(random)))
		}
		m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: vartype, Labels: model.IndexLabels(0, n)})
		require.NoError(tb, err)
		return m
	}
}
