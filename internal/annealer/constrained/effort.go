package constrained

// termsBetweenLooks at the context and the limit, within a sweep.
const termsBetweenLooks = 1 << 18

// effort counts the steps that a walker has taken.
type effort struct {
	flipOffers, pairOffers, rowOffers, stretchOffers int
	toggles, flips                                   int
	ruleTerms, sparseTerms, denseTerms               int

	sweeps, skippedSweeps int
}

// work returns about the nanoseconds that the steps take.
func (e *effort) work() float64 {
	tenths := 45*e.flipOffers + 60*e.pairOffers + 110*e.rowOffers + 400*e.stretchOffers +
		60*e.toggles + 160*e.flips + 28*e.ruleTerms + 8*e.sparseTerms + 2*e.denseTerms
	return float64(tenths) / 10
}

// fullWork is the work if no sweep had been skipped.
func (e *effort) fullWork() float64 {
	return e.work() + e.work()*float64(e.skippedSweeps)/float64(max(e.sweeps, 1))
}

// look halts the walker if its context has ended or its work has passed the limit.
func (w *walker) look() {
	w.nextLook = w.effort.ruleTerms + w.effort.sparseTerms + termsBetweenLooks
	w.halted = w.ctx.Err() != nil || w.effort.work() > w.limit
}

// mayMove reports whether the walker has not halted. One sweep can take the square of the model's size,
// as when every move flips the hub of a star, so it looks in between too.
func (w *walker) mayMove() bool {
	if w.effort.ruleTerms+w.effort.sparseTerms >= w.nextLook {
		w.look()
	}
	return !w.halted
}
