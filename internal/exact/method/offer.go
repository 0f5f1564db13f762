package method

import "fairenum/internal/model/diagram"

// OfferSet offers a diagram of so many variables, as a list if that is the smaller. It returns the
// work of having built the diagram and of listing it.
func OfferSet(found *Collector, states *diagram.Diagram, variables int, energy int64) (work int) {
	work = 500 + 80*states.Nodes()
	if count := states.Count(); !count.IsInt64() || count.Int64() > int64(4*states.Nodes()/(1+variables)) {
		found.OfferAll(states, energy)
		return work
	}
	for state := range states.States() {
		work += 10 * variables
		found.Offer(state, energy)
	}
	return work
}
