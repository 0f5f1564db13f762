package clique

import (
	"math/rand/v2"
	"slices"
)

const (
	// probeShare is the part of a call's work that goes into estimating what is left.
	probeShare = 24

	// depthRatio is a guess at how much less work a branch is than one of the fork above it.
	depthRatio = 4

	// A probe may always take probeWork. One that is cut short counts as if its last number of
	// branches went on to the depth guessedDepth.
	probeWork, guessedDepth = 250_000, 4

	// peekedBranches is the most branches of which a probe looks at each before it picks one.
	peekedBranches = 8

	// largestEstimate keeps estimates and their sums finite.
	largestEstimate = 1e100
)

// probe follows one random path down the search tree. The work at each set, divided by the chance
// of reaching it, adds up to an unbiased estimate of the whole tree's work (Knuth, 1975).
type probe struct {
	random  *rand.Rand
	stands  float64 // for how many sets the current one stands
	total   float64
	spent   int64 // what the meter showed when total was brought up to date
	shares  []float64
	saved   []uint64
	peeking bool  // the probe only asks whether a set has branches, and clears this if it has
	cutAt   int64 // the reading of the meter at which a path is followed no further
}

func (p *probe) count(spent int64) {
	p.total, p.spent = min(largestEstimate, p.total+float64(p.stands*float64(spent-p.spent))), spent
}

// guessShares appends a guess at the relative work of each branch, in the order of the search.
func guessShares(shares []float64, g *conflictMatrix, candidates, branches vertexSet) (_ []float64, total float64) {
	for v := branches.last(); v >= 0; v = branches.last() {
		branches.remove(v)
		candidates.remove(v)
		share := float64(candidates.countOutside(g.conflicts(v)) + 8)
		for range 3 { // work grows steeply with the number of candidates
			share = float64(share * share)
		}
		shares, total = append(shares, share), total+share
	}
	return shares, total
}

// pick returns the index of the share in which a point of their sum falls.
func pick(shares []float64, point float64) (at int) {
	for i, share := range shares {
		if share > 0 && point >= 0 {
			at, point = i, point-share
		}
	}
	return at
}

// branchAtRandom is branch for a probe.
func (s *search) branchAtRandom(g *conflictMatrix, f *frame, weight int64) {
	p := s.probe
	if p.peeking {
		p.peeking = false
		return
	}
	p.count(s.meter.Spent())
	var total float64
	p.shares, total = s.shares(p.shares[:0], g, f)
	p.spent = s.meter.Spent()
	if p.spent > p.cutAt {
		for range guessedDepth {
			p.total = min(largestEstimate, p.total*float64(len(p.shares)))
		}
		return
	}
	if len(p.shares) <= peekedBranches {
		if total = s.dropLeaves(g, f, weight); total == 0 {
			return
		}
	}
	at := pick(p.shares, float64(p.random.Float64()*total))
	p.stands = min(largestEstimate, p.stands*(total/p.shares[at]))
	s.chooseBranch(g, f, at, weight)
}

// dropLeaves counts the branches that end at once, takes their shares away, and returns the sum of
// the others. Otherwise hardly any probe would get far down a deep and narrow tree.
func (s *search) dropLeaves(g *conflictMatrix, f *frame, weight int64) (total float64) {
	p := s.probe
	p.saved = append(append(p.saved[:0], f.candidates...), f.branches...)
	for at, share := range p.shares {
		p.peeking = true
		s.chooseBranch(g, f, at, weight)
		if p.peeking {
			p.shares[at] = 0
			p.count(s.meter.Spent())
		} else {
			p.spent, total = s.meter.Spent(), total+share
		}
		copy(f.candidates, p.saved)
		copy(f.branches, p.saved[g.words:])
	}
	p.peeking = false
	return total
}

func (s *search) shares(shares []float64, g *conflictMatrix, f *frame) (_ []float64, total float64) {
	s.columns = append(append(s.columns[:0], f.candidates...), f.branches...)
	shares, total = guessShares(shares, g, s.columns[:g.words], s.columns[g.words:])
	s.meter.Spend(len(shares) * (8 + g.words))
	return shares, total
}

// chooseBranch skips so many of the frame's branches, and searches the next.
func (s *search) chooseBranch(g *conflictMatrix, f *frame, skipped int, weight int64) {
	var v int
	for range skipped + 1 {
		v = f.branches.last()
		f.branches.remove(v)
		f.candidates.remove(v)
	}
	s.choose(g, f.candidates, v, weight)
}

func ignoreSets([]int32, int64) int64 { return -unreachable }

// estimate returns the work of each branch of a remainder, in the order of the search. It ends the search.
func (s *search) estimate(r remainder, budget int64) []float64 {
	s.probe = &probe{random: rand.New(rand.NewPCG(uint64(s.meter.Spent()), uint64(len(r.path))))}
	s.report = ignoreSets
	end := s.meter.Spent() + budget
	var works []float64
	var perBranch float64
	for _, l := range slices.Backward(r.forks) {
		f, _ := s.enter(r.path, l)
		shares, total := s.shares(nil, &s.kernel.conflictMatrix, f)
		work := perBranch / depthRatio * float64(len(shares))
		if left := end - s.meter.Spent(); left > 0 || works == nil {
			work = s.probeFork(r.path, l, shares, total, left-left/3)
		}
		perBranch = work / float64(len(shares))
		for j := range shares {
			shares[j] = float64(work*(shares[j]/total)) + nodeWork
		}
		works = append(shares, works...)
	}
	return works
}

// estimateWhole returns the work of searching all sets. It ends the search.
func (s *search) estimateWhole(budget int64) (total float64) {
	s.pauseAt, s.report = 0, ignoreSets
	for _, work := range s.estimate(s.run(remainder{}), budget) {
		total += work
	}
	return total
}

// probeFork returns the mean of as many probes as the budget allows, and of at least one.
func (s *search) probeFork(path []int32, l fork, shares []float64, total float64, budget int64) float64 {
	const goldenRatio = 0.6180339887498949 // its multiples spread the probes evenly over the branches
	p, end := s.probe, s.meter.Spent()+budget
	for sum, probes, point := 0.0, 1.0, p.random.Float64(); ; probes++ {
		if point += goldenRatio; point >= 1 {
			point--
		}
		at := pick(shares, float64(point*total))
		f, weight := s.enter(path, l)
		s.meter.Spend(nodeWork + 4*at)
		p.total, p.stands, p.spent, p.cutAt = 0, total/shares[at], s.meter.Spent(), s.meter.Spent()+max(budget, probeWork)
		s.chooseBranch(&s.kernel.conflictMatrix, f, at, weight)
		p.count(s.meter.Spent())
		if sum += p.total; s.meter.Spent() >= end || s.meter.Cancelled() {
			return sum / probes
		}
	}
}
