package structure

import (
	"slices"

	"fairenum/internal/model"
)

// couplings reads a model's terms as terms on bits, without a copy of them.
type couplings struct {
	*model.Model
	incidence *model.Incidence
	scale     float64 // from the model's couplings to those in bits: 1 or 4, so products with it are exact
	steps     int     // couplings visited so far
}

func newCouplings(m *model.Model) *couplings {
	rise := float64(m.Values()[1] - m.Values()[0])
	return &couplings{Model: m, incidence: m.Incidence(), scale: rise * rise}
}

func (f *couplings) eachCoupling(v int32, visit func(other int32, coupling float64)) {
	pairs := f.incidence.Pairs(int(v))
	for _, k := range pairs {
		visit(int32(f.Pairs[k].Other(int(v))), f.scale*f.Couplings.Float(int(k)))
	}
	f.steps += len(pairs)
}

func (f *couplings) coupling(v, other int32) float64 {
	pairs := f.incidence.Pairs(int(v))
	i, found := slices.BinarySearchFunc(pairs, int(other), func(k int32, other int) int { return f.Pairs[k].Other(int(v)) - other })
	if !found {
		return 0
	}
	return f.scale * f.Couplings.Float(int(pairs[i]))
}

// linear returns what it costs to set the variable alone or, if inverted, to clear it alone.
func (f *couplings) linear(v int32, inverted bool) float64 {
	values := f.Values()
	base, rise := float64(values[0]), float64(values[1]-values[0])
	if inverted {
		base, rise = float64(values[1]), -rise
	}
	field := f.Linear.Float(int(v))
	f.eachCoupling(v, func(_ int32, coupling float64) { field += base * coupling / f.scale })
	return rise * field
}
