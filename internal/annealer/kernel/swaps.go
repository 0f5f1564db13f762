package kernel

import (
	"cmp"
	"slices"
)

const (
	swapsPerVariable = 3
	swapSearchTerms  = 20_000_000 // bounds the time spent looking for swaps
	swapAdvantage    = 0.7        // a swap's variance, relative to its two flips', must be below this
)

// swaps returns moves that flip two variables of a coupling or a parity and keep it as it is: the exchange of
// two members of a one-hot group, or the turn of a strongly bound pair. It keeps those that
// meet a much smaller field than the two flips do alone.
func (l *landscape) swaps() []move {
	if len(l.ClauseEnds) > 0 && len(l.Constraints) == 0 {
		return nil
	}
	searched := 0
	for v := range l.Variables() {
		couplings := len(l.incidence.Pairs(v))
		searched += (couplings + 4*len(l.incidence.Constraints(v))) * (couplings + l.higherDegree(v))
	}
	if searched > swapSearchTerms {
		return nil
	}
	type candidate struct {
		move
		ratio float64
	}
	var candidates []candidate
	maker, alone := fieldMaker{landscape: l}, make([]float64, l.Variables())
	for v := range int32(len(alone)) {
		alone[v] = maker.field(move{v, v, true}, l.Grain).spread()
	}
	for swap := range l.possibleSwaps {
		together, first, second := maker.field(swap, l.Grain).spread(), alone[swap.variable], alone[swap.partner]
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

// possibleSwaps yields the swap of each coupling, and both swaps of each variable of a parity with the next.
func (l *landscape) possibleSwaps(yield func(move) bool) {
	for k, pair := range l.Pairs {
		if !yield(move{pair.I, pair.J, l.Couplings.Float(k) < 0}) {
			return
		}
	}
	for _, literals := range l.higher.parities {
		for i := 1; i < len(literals); i++ {
			first, second := int32(literals[i-1].Variable()), int32(literals[i].Variable())
			if !yield(move{first, second, true}) || !yield(move{first, second, false}) {
				return
			}
		}
	}
}
