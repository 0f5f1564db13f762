package constrained

// effort counts the steps that a walker has taken.
type effort struct {
	flipOffers, pairOffers, rowOffers, stretchOffers int
	toggles, flips                                   int
	ruleTerms, sparseTerms, denseTerms               int
}

// work returns about the nanoseconds that the steps take.
func (e effort) work() float64 {
	tenths := 45*e.flipOffers + 60*e.pairOffers + 110*e.rowOffers + 400*e.stretchOffers +
		60*e.toggles + 160*e.flips + 28*e.ruleTerms + 8*e.sparseTerms + 2*e.denseTerms
	return float64(tenths) / 10
}
