package annealer

import (
	"cmp"
	"slices"
)

const (
	swapsPerVariable = 3
	swapSearchTerms  = 20_000_000 // bounds the time spent looking for swaps
	swapAdvantage    = 0.7        // a swap's variance, relative to its two flips', must be below this
)

// swaps returns moves that flip both ends of a coupling and keep it as it is: the exchange of
// two members of a one-hot group, or the turn of a strongly bound pair. It keeps those that
// meet a much smaller field than the two flips do alone.
func (l *landscape) swaps() []move {
	searched := 0
	for v := range l.Variables() {
		searched += len(l.incidence.Pairs(v)) * len(l.incidence.Pairs(v))
	}
	if len(l.ClauseEnds) > 0 || searched > swapSearchTerms {
		return nil
	}
	type candidate struct {
		move
		ratio float64
	}
	var candidates []candidate
	maker := fieldMaker{landscape: l}
	for k, pair := range l.Pairs {
		swap := move{pair.I, pair.J, l.Couplings.Float(k) < 0}
		together := maker.field(swap, l.grain).spread()
		first, second := maker.first.spread(), maker.second.spread()
		if ratio := float64(together*together) / (float64(first*first) + float64(second*second)); ratio < swapAdvantage {
			candidates = append(candidates, candidate{swap, ratio})
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.ratio, b.ratio) })
	moves := make([]move, min(len(candidates), swapsPerVariable*l.Variables()))
	for i := range moves {
		moves[i] = candidates[i].move
	}
	return moves
}
