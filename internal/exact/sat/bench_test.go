package sat

import (
	"testing"

	"fairenum/internal/model"
)

// BenchmarkSearch also reports the counted work, which should be near the time in nanoseconds.
func BenchmarkSearch(b *testing.B) {
	for _, c := range []struct {
		name    string
		formula dimacs
	}{
		{"random-200", threeSAT(1, 200, 852)},
		{"random-250-unsatisfiable", threeSAT(2, 250, 1065)},
		{"colouring-100", colouring(1, 100, 239)},
		{"all-intervals-10", allIntervals(10)},
		{"queens-12", queens(12)},
		{"pigeons-9", pigeons(9, 8)},
		{"parities-200", parities(2, 200, 182)},
		{"sorting-6-unsatisfiable", sorting(6, 14)},
		{"union-of-20", copies(20, queens(8))},
		{"closest-50", dimacs{}.withRandom(seeded(1), 50, 300, 3, 1)},
		{"weighted-150", threeSAT(1, 150, 550).withRandom(seeded(2), 150, 150, 2, 5)},
	} {
		b.Run(c.name, func(b *testing.B) {
			e := plan(b, c.formula.model(b), model.Int{})
			var work int64
			for b.Loop() {
				work = drive(b, e, c.formula.threshold(), runSchedule).work
			}
			b.ReportMetric(float64(work), "work/op")
		})
	}
}
