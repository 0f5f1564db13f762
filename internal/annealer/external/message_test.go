package external_test

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
)

type weightedLiterals struct {
	Weight   float64
	Literals []int
}

// sentModel reads a message as docs/samplers.md describes it.
type sentModel struct {
	Protocol int
	Kind     string
	Vartype  string
	Offset   float64
	Linear   []float64

	Quadratic [][3]float64
	Clauses   []weightedLiterals
	Products  []struct {
		Weight    float64
		Variables []int
	}
	Constraints []struct {
		Cost, Low, High float64
		Parity          bool
		Terms           []weightedLiterals
	}
	Original *sentModel
}

func (m *sentModel) energy(s model.State) float64 {
	value := func(i int) float64 {
		if m.Vartype == "spin" {
			return float64(2*s.Bit(i) - 1)
		}
		return float64(s.Bit(i))
	}
	holds := func(literal int) bool { return (s.Bit(max(literal, -literal)-1) == 1) == (literal > 0) }
	energy := m.Offset
	for i, weight := range m.Linear {
		energy += weight * value(i)
	}
	for _, term := range m.Quadratic {
		energy += term[2] * value(int(term[0])) * value(int(term[1]))
	}
	for _, clause := range m.Clauses {
		if !slices.ContainsFunc(clause.Literals, holds) {
			energy += clause.Weight
		}
	}
	for _, product := range m.Products {
		for _, i := range product.Variables {
			product.Weight *= value(i)
		}
		energy += product.Weight
	}
	for _, c := range m.Constraints {
		sum := 0
		for _, term := range c.Terms {
			if !slices.ContainsFunc(term.Literals, func(literal int) bool { return !holds(literal) }) {
				sum += int(term.Weight)
			}
		}
		if c.Parity {
			sum %= 2
		}
		if float64(sum) < c.Low || float64(sum) > c.High {
			energy += c.Cost
		}
	}
	return energy
}

// everyTerm returns a model with terms of every kind and sign.
func everyTerm(t *testing.T, random *rand.Rand, n int, vartype model.Vartype) *model.Model {
	t.Helper()
	number := func() model.Decimal { return model.NewDecimal(random.Int64N(9) - 4) }
	literals := func() (some []model.Literal) {
		for range random.IntN(4) {
			some = append(some, model.NewLiteral(random.IntN(n), random.IntN(2) == 0))
		}
		return some
	}
	var b model.Builder
	require.NoError(t, b.AddProduct([]int32{0, 2, 3}, model.NewDecimal(100)))
	for order := range 6 {
		var variables []int32
		for _, variable := range random.Perm(n)[:order] {
			variables = append(variables, int32(variable))
		}
		condition := model.Condition{Name: "a \"name\"\n", Low: new(number()), High: []*model.Decimal{nil, new(number())}[order%2]}
		for range order {
			condition.Summands = append(condition.Summands, model.Summand{Literals: literals(), Coefficient: number()})
		}
		require.NoError(t, b.AddProduct(variables, number()))
		require.NoError(t, b.AddClause(literals(), number()))
		require.NoError(t, b.AddConstraint(condition))
		require.NoError(t, b.AddParity("odd", literals(), new(model.NewDecimal(3))))
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: vartype, Maximize: random.IntN(2) == 0, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	return m
}

func replying(members string) string {
	return `read -r m; printf '%s\n' "$m" >>"$LOG"; read -r r; echo '{"id":1,` + members + `}'; cat`
}

func TestOldAndNewWordsGiveEveryStateItsEnergy(t *testing.T) {
	t.Parallel()
	const n = 6
	random := rand.New(rand.NewPCG(1, 2))
	sampler, logged := start(t, replying(`"states":["000000"]`), 0)
	for round := range 30 {
		m := everyTerm(t, random, n, []model.Vartype{model.Spin, model.Binary}[round%2])
		_, err := sampler.Draw(t.Context(), m, 1, 1)
		require.NoError(t, err)
		var sent sentModel
		require.NoError(t, json.Unmarshal([]byte(logged()[round]), &sent))
		require.Equal(t, sentModel{Protocol: 1, Kind: "wcnf", Vartype: "binary", Offset: sent.Offset, Linear: make([]float64, n),
			Quadratic: [][3]float64{}, Clauses: sent.Clauses, Original: sent.Original}, sent)
		require.False(t, slices.ContainsFunc(sent.Clauses, func(c weightedLiterals) bool { return c.Weight <= 0 || len(c.Literals) == 0 }))
		for bits := range 1 << n {
			state := model.State{byte(bits << (8 - n))}
			want := model.Decimal{Mantissa: m.Energy(state), Exponent: m.Exponent}.Float()
			require.Equal(t, []float64{want, want}, []float64{sent.energy(state), sent.Original.energy(state)})
		}
	}
}

func TestOnlyAProgramThatSaysSoGetsToSampleALongParity(t *testing.T) {
	t.Parallel()
	const n = 40
	var b model.Builder
	var literals []model.Literal
	for i := range n {
		literals = append(literals, model.NewLiteral(i, true))
	}
	require.NoError(t, b.AddParity("line 2", literals, nil))
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Labels: model.IndexLabels(1, n)})
	require.NoError(t, err)
	states := `"states":["` + strings.Repeat("0", n) + `"]`

	for _, old := range []string{replying(states), "read -r m; exit 1"} {
		sampler, _ := start(t, old, 0)
		_, err = sampler.Draw(t.Context(), m, 1, 1)
		require.ErrorContains(t, err, "needs a sampler that speaks protocol 2")
	}
	sampler, logged := start(t, replying(`"protocol":2,`+states), 0)
	_, err = sampler.Draw(t.Context(), m, 1, 1)
	require.NoError(t, err)
	var sent sentModel
	require.NoError(t, json.Unmarshal([]byte(logged()[0]), &sent))
	assert.Equal(t, sentModel{Protocol: 2, Kind: "constrained", Original: sent.Original}, sent)
	assert.Len(t, sent.Original.Constraints[0].Terms, n)
}
