// Package annealer draws reads from a model, with whichever families of samplers understand it.
//
// Each family is a package that implements sampler.Sampler, and has a row in the table below.
// Package external runs outside programs instead.
package annealer

import (
	"context"
	"encoding/json"
	"slices"

	"fairenum/internal/annealer/cluster"
	"fairenum/internal/annealer/coarsening"
	"fairenum/internal/annealer/constrained"
	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/lenience"
	"fairenum/internal/annealer/merging"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/model"
)

// families has a row for each. They make their proposals in this order, so a later one has the last word.
var families = []family{
	row[noSettings](kernel.Terms, onVector(plain), Annealing, Tempering),
	row[merging.Settings](kernel.QuadraticTerms, onVector(merging.New), Annealing),
	row[cluster.Settings](kernel.QuadraticTerms, onVector(cluster.New), Annealing),
	row[coarsening.Settings](kernel.QuadraticTerms, onVector(coarsening.New), Annealing),
	row[lenience.Settings](kernel.Terms, onVector(lenience.New), Annealing),
	row[constrained.Settings](constrained.Terms, constrained.New, Annealing, Tempering),
}

type family struct {
	terms   model.Terms // that it understands; it never sees a model with others
	prepare preparer
	methods []Method // that it draws, with its own settings or none

	owns   func(sampler.Settings) bool
	decode func(text []byte) (sampler.Settings, error) // nil if the text has none of its fields
}

// preparer returns nil if its family has nothing to offer. The base is nil if the vector kernels cannot take the model.
type preparer func(ctx context.Context, r sampler.Request, base *vector.Sampler) (sampler.Sampler, error)

func row[T interface {
	comparable
	sampler.Settings
}](terms model.Terms, prepare preparer, methods ...Method) family {
	return family{
		terms: terms, prepare: prepare, methods: methods,
		owns: func(settings sampler.Settings) bool {
			_, ok := settings.(T)
			return ok
		},
		decode: func(text []byte) (sampler.Settings, error) {
			var settings T
			err := json.Unmarshal(text, &settings)
			return sampler.With(sampler.Spec{}, settings).Settings, err
		},
	}
}

type noSettings struct{}

func (noSettings) Traits() sampler.Traits { return sampler.Traits{} }

func plain(_ sampler.Request, base *vector.Sampler) sampler.Sampler { return base }

// onVector is for a family that needs a base.
func onVector(prepare func(sampler.Request, *vector.Sampler) sampler.Sampler) preparer {
	return func(_ context.Context, r sampler.Request, base *vector.Sampler) (sampler.Sampler, error) {
		if base == nil {
			return nil, nil
		}
		return prepare(r, base), nil
	}
}

// IsBuiltIn reports whether some family has a method of this name.
func IsBuiltIn(name string) bool {
	return slices.ContainsFunc(families, func(f family) bool { return slices.Contains(f.methods, Method(name)) })
}

// Kernel returns the name of the kernel in use: avx512, avx2, neon or portable.
func Kernel() string {
	k, err := kernel.Choose()
	if err != nil {
		return "none"
	}
	return k.Name()
}
