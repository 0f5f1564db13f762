package constrained

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure/structuretest"
)

// BenchmarkRead times one anneal, and gives its counted work beside that.
func BenchmarkRead(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 7))
	for _, c := range []struct {
		name  string
		model *model.Model
	}{
		{"tour-20", structuretest.Tour(random, 20, 100, false).Stated(b)},
		{"assignment-15", structuretest.Assignment(random, 15, 15).Stated(b)},
		{"crystal-64", structuretest.Crystal(random, 64, 21).Stated(b)},
		{"crystal-100x3", structuretest.Crystal(random, 100, 20, 30, 50).Stated(b)},
		{"bisection-200", structuretest.Bisection(random, 200).Stated(b)},
		{"colouring-100", structuretest.Colouring(random, 100, 4, 400).Stated(b)},
		{"queens-12", structuretest.Queens(12).Stated(b)},
		{"mixed-60", modeltest.Mixed(b, random, model.Binary, 60, modeltest.AllTerms, modeltest.Whole(5))},
	} {
		b.Run(c.name, func(b *testing.B) {
			p := stated(c.model)
			spec := wholeRange(p, Kept)
			spec.Sweeps = 128
			for seed := int64(0); b.Loop(); seed++ {
				_, err := p.Draw(b.Context(), spec, seed, 1)
				require.NoError(b, err)
			}
			b.ReportMetric(float64(p.Work(spec)), "work/op")
		})
	}
}
