package structure

import (
	"cmp"
	"math"
	"slices"
)

// A penalty on a count couples all members alike, so a penalised group is nearly a clique of couplings within one band.
const (
	// The share of the other members to which a member must be coupled within the band. An objective that
	// falls on penalised pairs takes some out of a band of one value, but seldom out of a wide one.
	valueShare = 2.0 / 3
	wideShare  = 0.85

	// No variable outside may be coupled to these shares of the members. That rules out two stops of a tour,
	// which look like one wide clique, since the next stop is coupled to nearly half of them.
	valueOutsiderShare = 0.5
	wideOutsiderShare  = 0.35

	firstShare   = 0.55 // in the first round, when some of the voters are no true members
	votingRounds = 4

	widestBand = 3   // its strongest coupling over its weakest
	bandGap    = 1.2 // a wide band ends where the next coupling is this much weaker
	wideBands  = 2   // tried for one variable
	seedsTried = 3   // for one band
	sameWithin = 1e-9

	sampledPairs = 64 // of a large candidate, before all its members vote
)

// band is a range of couplings. One that is not wide holds a single value.
type band struct {
	low  float64
	wide bool
}

func (b band) holds(coupling float64) bool {
	if b.wide {
		return coupling >= b.low && coupling <= bandGap*bandGap*widestBand*b.low
	}
	return math.Abs(coupling-b.low) <= sameWithin*b.low
}

// clique is a group that the couplings suggest, before its count is known.
type clique struct {
	members []int32 // ascending
	band
}

// strength is about what the clique's couplings add up to at one member.
func (c clique) strength() float64 { return c.low * float64(len(c.members)-1) }

// cliqueFinder collects the cliques of a model.
type cliqueFinder struct {
	*couplings
	cliques []clique
	within  [][]int32 // by variable, its cliques; nil until there is one
	votes   []int32   // by variable; zero between uses
}

// together reports whether a clique that is known holds both variables.
func (f *cliqueFinder) together(v, other int32) bool {
	return f.within != nil && slices.ContainsFunc(f.within[v], func(c int32) bool { return slices.Contains(f.within[other], c) })
}

func (f *cliqueFinder) add(c clique) {
	if f.within == nil {
		f.within = make([][]int32, f.Variables())
	}
	for _, v := range c.members {
		f.within[v] = append(f.within[v], int32(len(f.cliques)))
	}
	f.cliques = append(f.cliques, c)
}

// unexplained returns the positive couplings of a variable that no known clique holds, strongest first.
func (f *cliqueFinder) unexplained(v int32) (neighbours []Neighbour) {
	f.eachCoupling(v, func(other int32, coupling float64) {
		if coupling > 0 && !f.together(v, other) {
			neighbours = append(neighbours, Neighbour{other, coupling})
		}
	})
	slices.SortFunc(neighbours, func(a, b Neighbour) int {
		return cmp.Or(cmp.Compare(b.Coupling, a.Coupling), cmp.Compare(a.Variable, b.Variable))
	})
	return neighbours
}

// strongestThrough returns the strongest new clique that holds the variable, if it finds any.
func (f *cliqueFinder) strongestThrough(v int32) (best clique, found bool) {
	neighbours := f.unexplained(v)
	for _, b := range bands(neighbours) {
		inBand := slices.DeleteFunc(slices.Clone(neighbours), func(n Neighbour) bool { return !b.holds(n.Coupling) })
		for try := range min(seedsTried, len(inBand)) {
			seed := inBand[try*len(inBand)/min(seedsTried, len(inBand))].Variable
			if b.low*float64(len(inBand)) <= best.strength() {
				break
			}
			if c := (clique{f.grow(v, seed, inBand, b), b}); c.strength() > best.strength() {
				best = c
			}
		}
	}
	return best, best.members != nil
}

// bands returns those that a variable's couplings suggest: the strongest value, the commonest, and the strongest down to a gap.
// A wide band is measured from the second strongest coupling, since the strongest may belong to a group of two.
func bands(neighbours []Neighbour) (list []band) {
	var commonest band
	var wide []band
	most, first := 1, 0
	for i, n := range neighbours {
		value := band{low: neighbours[first].Coupling}
		last := i+1 == len(neighbours)
		if !last && value.holds(neighbours[i+1].Coupling) {
			continue
		}
		if count := i + 1 - first; count > 1 && first == 0 {
			list, most = append(list, value), count
		} else if count > most {
			commonest, most = value, count
		}
		if first > 0 && widestBand*n.Coupling >= neighbours[1].Coupling && (last || n.Coupling >= bandGap*neighbours[i+1].Coupling) {
			wide = append(wide, band{low: n.Coupling / bandGap, wide: true})
		}
		first = i + 1
	}
	if commonest.low > 0 {
		list = append(list, commonest)
	}
	return append(list, wide[max(0, len(wide)-wideBands):]...)
}

// grow starts from two variables and their common neighbours, and lets the members vote on who belongs until that is settled.
func (f *cliqueFinder) grow(v, seed int32, inBand []Neighbour, b band) []int32 {
	members := []int32{v, seed}
	for _, n := range inBand {
		if b.holds(f.coupling(seed, n.Variable)) {
			members = append(members, n.Variable)
		}
	}
	slices.Sort(members)
	if len(members) < 3 || !f.denseEnough(members, b) {
		return nil
	}
	share, memberShare, outsiderShare := firstShare, valueShare, valueOutsiderShare
	if b.wide {
		memberShare, outsiderShare = wideShare, wideOutsiderShare
	}
	for round := range votingRounds {
		elected, outsider := f.vote(members, b, share)
		switch {
		case len(elected) < 3 || !slices.Contains(elected, v):
			return nil
		case round > 0 && slices.Equal(elected, members):
			if outsider >= outsiderShare || !slices.Contains(members, seed) || f.repeats(members, b) {
				return nil
			}
			return members
		}
		members, share = elected, memberShare
	}
	return nil
}

// repeats reports whether a known clique holds more of the members than a group that crosses theirs would.
func (f *cliqueFinder) repeats(members []int32, b band) bool {
	if f.within == nil {
		return false
	}
	shared := map[int32]int{}
	for _, v := range members {
		for _, c := range f.within[v] {
			if shared[c]++; shared[c] > 1 && (b.wide || 3*shared[c] > len(members)) {
				return true
			}
		}
	}
	return false
}

// denseEnough spares a dense model without groups the cost of a vote.
func (f *cliqueFinder) denseEnough(members []int32, b band) bool {
	size, held := len(members), 0
	if size*size < 16*sampledPairs {
		return true
	}
	for i := range sampledPairs {
		first := i * size / sampledPairs
		if b.holds(f.coupling(members[first], members[(first+1+i*i%(size-1))%size])) {
			held++
		}
	}
	return float64(held) >= valueShare*sampledPairs
}

// vote returns the variables that are coupled within the band to this share of the members, and the highest share of any other.
func (f *cliqueFinder) vote(members []int32, b band, share float64) (elected []int32, outsider float64) {
	var voted []int32
	for _, member := range members {
		f.eachCoupling(member, func(other int32, coupling float64) {
			if b.holds(coupling) {
				if f.votes[other]++; f.votes[other] == 1 {
					voted = append(voted, other)
				}
			}
		})
	}
	for _, v := range voted {
		voters := len(members)
		if _, member := slices.BinarySearch(members, v); member {
			voters--
		}
		if got := float64(f.votes[v]) / float64(voters); got >= share {
			elected = append(elected, v)
		} else {
			outsider = max(outsider, got)
		}
		f.votes[v] = 0
	}
	slices.Sort(elected)
	return elected, outsider
}
