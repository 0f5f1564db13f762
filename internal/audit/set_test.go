package audit

import (
	"context"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/store"
)

func decimal(t *testing.T, text string) *model.Decimal {
	t.Helper()
	d, err := model.ParseDecimal([]byte(text))
	require.NoError(t, err)
	return &d
}

func TestAStoredSetIsHeldAgainstItsRun(t *testing.T) {
	m := steps(t)
	for _, c := range []struct {
		listed, set, meansOf string
		tolerance            int64
		fault                string
	}{
		{"110", "110 111", "110 111", 0, ""},
		{"110", "110 111 100", "110 111 100", 1, ""},
		{"110", "110 111", "110", 0, "means"},
		{"110", "111 100", "111 100", 1, "lacks a listed state"},
		{"110", "110 111 111", "110 111 111", 0, "twice"},
		{"110", "110 100", "110 100", 0, "has the objective 1"},
		{"100", "100 110", "100 110", 1, "has the objective 2"},
	} {
		union := func(lines string) (u diagram.Union) {
			for line := range strings.FieldsSeq(lines) {
				u.Append(stateSet(t, line).At(0))
			}
			return u
		}
		listed, set, meansOf := stateSet(t, c.listed), union(c.set), union(c.meansOf)
		a := runWith(m, listed, c.tolerance)
		a.Run.Status, a.Run.Total = store.Finished, set.Total()
		_, err := a.verifySet(t.Context(), m, store.Answer{
			Set:   func() (*diagram.Union, error) { return &set, nil },
			Means: func() ([]diagram.Mean, error) { return meansOf.Means(m.Variables()), nil },
		}, listed)
		require.NoError(t, err)
		if c.fault == "" {
			assert.Empty(t, a.Faults, "%+v", c)
			assert.Equal(t, set.Count, a.SetChecks, "%+v", c)
		} else if assert.Len(t, a.Faults, 1, "%+v", c) {
			assert.Contains(t, a.Faults[0].Text, c.fault)
		}
	}
}

func TestOnlyRoundingExcusesAnObjective(t *testing.T) {
	for name, c := range map[string]struct {
		change  func(*store.RunSummary)
		reaches bool
	}{
		"a whole list":     {func(*store.RunSummary) {}, false},
		"unlisted states":  {func(r *store.RunSummary) { r.Total = big.NewInt(9) }, true},
		"a projection":     {func(r *store.RunSummary) { r.Settings.Shown = []int32{1} }, true},
		"a tolerance of 0": {func(r *store.RunSummary) { r.Total, r.Settings.Tolerance = big.NewInt(9), decimal(t, "0") }, false},
		"a tolerance, no rounding": {func(r *store.RunSummary) {
			r.Total, r.Settings.Tolerance, r.Settings.Rounding = big.NewInt(9), decimal(t, "1"), nil
		}, false},
	} {
		var a Audit
		a.Run.Objective, a.Run.Settings.Rounding = decimal(t, "1"), decimal(t, "0.001")
		c.change(&a.Run)
		assert.Equal(t, c.reaches, a.Reaches(*decimal(t, "0.999")), name)
		assert.False(t, a.Reaches(*decimal(t, "0.998")), name)
	}
}

func TestLookUpsInAStoredSetAreBoundedAndEndWithTheContext(t *testing.T) {
	defer func(usual int64) { mostLookupSteps = usual }(mostLookupSteps)
	mostLookupSteps = 4
	b := diagram.NewBuilder(3)
	root := diagram.Unit
	for v := range 3 {
		root = b.Decide(v, root, root)
	}
	set := &diagram.Union{Diagrams: []*diagram.Diagram{b.Build(root)}}
	index := diagram.NewIndex(set, 3)
	lookUp := func(ctx context.Context) (count int) {
		for state := range affordable(ctx, index, set.States()) {
			index.Find(state)
			count++
		}
		return count
	}
	assert.Equal(t, 2, lookUp(t.Context()))
	assert.Equal(t, 2, lookUp(t.Context()), "each series has a bound of its own")
	ended, end := context.WithCancel(t.Context())
	end()
	assert.Zero(t, lookUp(ended))
}
