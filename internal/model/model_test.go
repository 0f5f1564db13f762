package model_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func TestObjectivesAndEnergiesConvert(t *testing.T) {
	t.Parallel()
	m := &model.Model{Exponent: -1, Maximize: true}
	energy, err := m.EnergyOf(decimal(t, "2.5"))
	require.NoError(t, err)
	assert.Equal(t, model.NewInt(-25), energy)
	assert.Equal(t, "2.5", m.Objective(energy).String())

	_, err = m.EnergyOf(decimal(t, "2.55"))
	require.ErrorContains(t, err, "no state")
	assert.Equal(t, model.NewInt(-26), m.EnergyReaching(decimal(t, "2.55")), "2.5 falls short, 2.6 does not")
	assert.Equal(t, model.NewInt(-26), m.Units(decimal(t, "-2.55")))
	assert.Positive(t, m.Units(decimal(t, "1e300")).Cmp(model.NewInt(1).Lsh(240)))
	assert.Negative(t, m.Units(decimal(t, "-1e300")).Cmp(model.NewInt(-1).Lsh(240)))
}

func TestUnused(t *testing.T) {
	t.Parallel()
	m := modeltest.Build(t, model.Spin, 6,
		modeltest.Term{I: 0, J: 1, Weight: "1"}, modeltest.Term{I: 2, J: 2, Weight: "1"},
		modeltest.Term{I: 3, J: 4, Weight: "2"}, modeltest.Term{I: 4, J: 3, Weight: "-2"})
	assert.Equal(t, []int{3, 4, 5}, m.Unused())
}

func TestStoredModelsComeBackEqual(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(8, 8))
	for name, m := range modeltest.Assorted(t, random, 6) {
		m.Labels[0], m.Labels[1] = model.NameLabel("é\x00\"<"), `[0,["a"]]`
		data, err := m.MarshalBinary()
		require.NoError(t, err)
		var back model.Model
		require.NoError(t, back.UnmarshalBinary(data), name)
		assert.Equal(t, m.Labels, back.Labels)
		for index := range 1 << 6 {
			s := modeltest.State(index, 6)
			require.Equal(t, m.Objective(m.Energy(s)), back.Objective(back.Energy(s)), name)
		}
		for cut := range data {
			require.ErrorContains(t, back.UnmarshalBinary(data[:cut]), "damaged", name)
		}
	}
}

func TestLabelText(t *testing.T) {
	t.Parallel()
	assert.Equal(t, []model.Label{"1", "2"}, model.IndexLabels(1, 2))
	assert.NotEqual(t, model.IndexLabel(0), model.NameLabel("0"))
	assert.Equal(t, "a<b>\"\n", model.NameLabel("a<b>\"\n").Text())
	assert.Equal(t, `[0,"a"]`, model.Label(`[0,"a"]`).Text())
}
