package constrained

// effort counts the steps that a walker has taken.
type effort struct {
	flipOffers, pairOffers, rowOffers, stretchOffers int
	toggles, flips                                   int
	ruleTerms, sparseTerms, denseTerms               int
}

// work returns about the nanoseconds that the steps take.
func (e effort) work() float64 {
	tenths := 35*e.flipOffers + 55*e.pairOffers + 90*e.rowOffers + 250*e.stretchOffers +
		40*e.toggles + 120*e.flips + 20*e.ruleTerms + 6*e.sparseTerms + 4*e.denseTerms
	return float64(tenths) / 10
}
