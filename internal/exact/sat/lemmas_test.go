package sat

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

func searchOnce(t *testing.T, e enumerator, text method.Part, threshold, work int64) (outcome, []method.Piece) {
	t.Helper()
	meter := method.NewMeter(t.Context(), work)
	found := method.NewCollector(e.problem, threshold, meter)
	rest, err := e.Search(text, 3, found, meter)
	require.NoError(t, err)
	return outcome{groups: found.Groups()}, rest
}

func TestLemmasHoldInEverySolutionOfTheirPart(t *testing.T) {
	checked := 0
	for seed := range uint64(60) {
		random := seeded(seed)
		e := plan(t, threeSAT(seed, 28, 112).model(t), model.Int{})
		e.limits = smallLimits(random)
		e.limits.setUps = 0
		solutions, found := backtrack(e.problem, 0), map[string]int64{}
		for open := []method.Piece{{Part: method.Whole}}; len(open) > 0; {
			p, err := decodePart(open[0].Part, 28, 28)
			require.NoError(t, err)
			for text := range solutions {
				state := model.State(text)
				if slices.ContainsFunc(p.path[:p.path.firstOpen()], func(s step) bool { return !state.Satisfies([]literal{s.literal}) }) {
					continue
				}
				for _, c := range p.lemmas.clauses {
					require.True(t, state.Satisfies(c.literals), "seed %d", seed)
					checked++
				}
			}
			got, rest := searchOnce(t, e, open[0].Part, 0, 35_000+random.Int64N(30_000))
			for state, energy := range got.listed() {
				require.NotContains(t, found, state, "seed %d", seed)
				found[state] = energy
			}
			open = append(open[1:], rest...)
		}
		require.Equal(t, solutions, found, "seed %d", seed)
	}
	require.Greater(t, checked, 1000)
}

func TestIgnoresLemmasOfALowerBound(t *testing.T) {
	var d dimacs
	d.add(5, 1, 2)
	d.add(7, 1, 2)
	e := plan(t, d.model(t), model.Int{})
	forcing := part{ceiling: method.NoThreshold, lemmas: lemmas{clauses: []lemma{{1, []literal{positive(0)}}}}}

	for threshold, want := range []int{2, 3} {
		got, _ := searchOnce(t, e, forcing.encode(), int64(threshold), 1e9)
		require.Len(t, got.listed(), want)
	}
}

func TestRefusesDamagedLemmas(t *testing.T) {
	sound := lemmas{bound: 7, active: []literal{5, 0}, clauses: []lemma{{1, []literal{4}}, {2, []literal{0, 3, 5}}}}
	decoded, err := decodeLemmas(sound.encode(), 3)
	require.NoError(t, err)
	require.Equal(t, sound, decoded)
	for _, damaged := range []lemmas{
		{bound: -1}, {active: []literal{6}}, {clauses: []lemma{{1, nil}}}, {clauses: []lemma{{1, []literal{2, 6}}}},
		{clauses: []lemma{{1, []literal{2, 3}}}}, {clauses: []lemma{{1, []literal{4, 0}}}},
	} {
		_, err := decodeLemmas(damaged.encode(), 3)
		require.ErrorIs(t, err, errDamagedPart, "%v", damaged)
	}
}

func TestLemmasSaveWork(t *testing.T) {
	e := plan(t, pigeons(8, 7).model(t), model.Int{})
	with := drive(t, e, 0, schedule{5e6, 5e6})
	e.limits.carried = 0
	require.Less(t, 3*with.work/2, drive(t, e, 0, schedule{5e6, 5e6}).work)
	require.Less(t, with.longestPart, 50_000)
}
