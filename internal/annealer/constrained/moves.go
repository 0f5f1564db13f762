package constrained

// A loose sweep offers a flip to one in so many of the variables that a group binds. Nearly all such flips fail.
const boundStride = 3

// In a long move, a variable's couplings are looked up by neighbour once the move has this many times as many variables.
const sparseAmong = 4

// sweep offers a round of moves of each kind.
func (w *walker) sweep(exchanges bool) {
	w.look()
	if w.halted {
		w.effort.skippedSweeps++
		return
	}
	w.effort.sweeps++
	w.flipEach(w.flippable, 0, 1)
	if w.loose {
		w.flipEach(w.bound, w.random.below(boundStride), boundStride)
	}
	if exchanges {
		w.exchangeInRules()
	}
	for _, g := range w.lone {
		w.exchangeInGroup(g)
	}
	for t := range w.tables {
		w.sweepTable(&w.tables[t])
	}
}

func (w *walker) flipEach(variables []int32, first, stride int) {
	for i := first; i < len(variables); i += stride {
		v := variables[i]
		bit, groups := w.bits[v]&1, w.groupsOf[v]
		rise := direction[bit]*w.fields[v] + w.counts[groups[0]].rise[bit] + w.counts[groups[1]].rise[bit]
		allowance := w.random.allowance(w.temperature)
		switch {
		case !w.hopeful(rise, allowance):
		case w.entangled[v]:
			w.offer(rise, allowance, v)
		case rise+w.ruleRise(v) < allowance:
			w.flip(v)
		}
	}
	w.effort.flipOffers += len(variables) / stride
}

// ruleRise returns what a flip would add to the rules' costs, for a variable that is not entangled.
func (w *walker) ruleRise(v int32) (rise float64) {
	sign := 1 - 2*int64(w.bits[v])
	for _, a := range w.addends[v] {
		r := &w.sums[a.rule]
		rise += r.costAt(r.sum+sign*a.weight) - r.cost
	}
	w.effort.ruleTerms += len(w.addends[v])
	return rise
}

// exchangeInRules flips two variables of a rule whose changes to its sum have opposite signs.
func (w *walker) exchangeInRules() {
	for range w.exchangeable {
		set := &w.exchangeSets[w.random.below(len(w.exchangeSets))]
		i, j := w.random.two(len(set.variables), len(set.variables))
		a, b := set.variables[i], set.variables[j]
		if w.bits[a]^set.negative[i] == w.bits[b]^set.negative[j] {
			continue
		}
		signA, signB := direction[w.bits[a]&1], direction[w.bits[b]&1]
		w.offer(signA*w.fields[a]+signB*w.fields[b]+signA*signB*w.coupling(a, b), w.random.allowance(w.temperature), a, b)
	}
	w.effort.pairOffers += 2 * w.exchangeable
}

// exchangeInGroup clears one member and sets another.
func (w *walker) exchangeInGroup(place int32) {
	g := &w.groups[place]
	members, count := w.order[g.first:][:len(g.members)], int(w.counts[place].count)
	set, unset := members[:count], members[count:]
	if len(set) == 0 || len(unset) == 0 {
		return
	}
	for range members {
		i, j := w.random.two(len(set), len(unset))
		a, b := set[i], unset[j]
		rise, allowance := w.fields[b]-w.fields[a]-w.coupling(a, b), w.random.allowance(w.temperature)
		if w.hopeful(rise, allowance) {
			w.offer(rise, allowance, a, b)
		}
	}
	w.effort.pairOffers += len(members)
}

// quadraticRise returns what flipping all the variables would add to the linear terms and couplings.
func (w *walker) quadraticRise(variables []int32) (rise float64) {
	for i, v := range variables {
		field := w.fields[v]
		if neighbours := w.Neighbours[v]; sparseAmong*len(neighbours) < i {
			for _, neighbour := range neighbours {
				if w.odd[neighbour.Variable] {
					field += direction[w.bits[neighbour.Variable]&1] * neighbour.Coupling
				}
			}
			w.effort.sparseTerms += 2 * len(neighbours)
		} else {
			for _, earlier := range variables[:i] {
				field += direction[w.bits[earlier]&1] * w.coupling(v, earlier)
			}
			w.effort.sparseTerms += 2 * i
		}
		rise, w.odd[v] = rise+direction[w.bits[v]&1]*field, true
	}
	for _, v := range variables {
		w.odd[v] = false
	}
	w.effort.sparseTerms += 4 * len(variables)
	return rise
}
