package sat

import (
	"math"
	"slices"

	"fairenum/internal/exact/method"
)

const (
	mostEstimate = 1e30

	// grantGrowth is how much more work the next call gets, when splitting would have wasted this one's.
	grantGrowth = 4

	// carriedGrowth replaces it where lemmas save much of this call's work for the next.
	carriedGrowth = 2

	// Parts that share more steps than this are many, and each carries fewer lemmas.
	fewSharedSteps = 4

	// cacheGain is how many times its own work a call must have saved by its cache to be kept whole.
	cacheGain = 16
)

// divide turns what is left of the path into pieces.
func (s *search) divide(start part, pieces int) []method.Piece {
	spent, shared := s.spent()-s.began, start.path.firstOpen()
	next := part{ceiling: start.ceiling, tried: max(start.tried, s.allowed)}
	if s.energy < method.NoThreshold {
		next.ceiling = min(next.ceiling, s.energy+s.slack)
	}
	growth := int64(grantGrowth)
	if s.carries() && s.mostlyRefuting() {
		next.lemmas = s.bestLemmas(s.limits.carried * fewSharedSteps / max(shared, fewSharedSteps))
		if s.learnsWell() {
			growth = carriedGrowth
		}
	}
	whole := s.allowed < s.limits.mostGrant && s.splittingWastes(start, spent)
	if next.grant = min(grantGrowth*s.wasted, s.limits.mostGrant); whole {
		next.grant = min(growth*s.allowed, s.limits.mostGrant)
	}
	short := s.allowed < s.limits.splitWork
	if whole || short {
		pieces = 1
	}
	// To come to an end, a call that has not moved must lead to a longer call or a longer path.
	paths := []path{s.path}
	if growing := whole || short && s.allowed > start.tried; !growing && slices.Equal(s.path, start.path) {
		paths = s.deepen(paths, 0)
	}
	perShare := s.estimate(start.path, spent) / s.path.share(shared)
	paths = s.multiply(paths, pieces, shared)
	rest := make([]method.Piece, len(paths))
	for i, p := range paths {
		next.path = p
		rest[i] = method.Piece{Part: next.encode(), Work: min(perShare*p.share(shared), mostEstimate)}
	}
	return rest
}

// multiply splits the largest of the paths, which share so many steps, until there are enough.
func (s *search) multiply(paths []path, pieces, shared int) []path {
	for len(paths) > 0 && len(paths) < pieces {
		largest := 0
		for i, p := range paths {
			if p.share(shared) > paths[largest].share(shared) {
				largest = i
			}
		}
		p := paths[largest]
		if at := p.firstOpen(); at < len(p) {
			paths = append(paths, append(slices.Clone(p[:at]), step{literal: p[at].literal ^ 1}))
			p[at].open = false
		} else if count := len(paths); len(p) >= s.originals {
			break
		} else if paths = s.deepen(paths, largest); len(paths) < count {
			pieces-- // so that refuting one piece after another does not go on for long
		}
	}
	return paths
}

// learnsWell reports whether the call has mostly learnt clauses that hold far beyond their cubes.
func (s *search) learnsWell() bool { return s.mostlyRefuting() && s.overall.local() }

// splittingWastes reports whether each piece would have to repeat most of this call's work.
func (s *search) splittingWastes(start part, spent int64) bool {
	learning := s.effort.local() && slices.Equal(s.path, start.path) && s.allowed >= s.limits.splitWork
	return learning || s.scattered || 2*s.wasted > spent || s.saved > float64(cacheGain*spent)
}

// deepen adds an open step to one of the paths, or drops the path if it is refuted.
func (s *search) deepen(paths []path, i int) []path {
	p := paths[i]
	defer s.retract()
	consistent := s.assume(p.literals()...)
	if !consistent && p.firstOpen() == len(p) {
		return slices.Delete(paths, i, i+1)
	}
	l, found := p.spare(s.originals)
	if consistent {
		if half, unassigned := s.lookAhead(s.scope); unassigned {
			l = half
		}
	}
	if found {
		paths[i] = append(p, step{l, true})
	}
	return paths
}

// estimate guesses the work that is left, from the share of the tree that this call has finished.
// If that is none, it goes by the depth of the conflicts.
func (s *search) estimate(start path, spent int64) float64 {
	shared, left := start.firstOpen(), float64(grantGrowth)
	if done := s.path.finished(shared) - start.finished(shared); done > 0 {
		left = max(s.path.share(shared)/done, 0.25)
	} else if len(s.path) >= s.limits.keptDepth {
		left = mostEstimate
	} else if e := s.effort; e.conflicts > 0 {
		depth := len(s.path) - len(start) + min(e.depths, e.glues+e.glues/2)/e.conflicts
		left = max(math.Ldexp(1, min(depth, 64))/float64(e.conflicts), 2)
	}
	if s.learnsWell() { // then the size of the tree says little
		left = min(left, grantGrowth)
	}
	return min(float64(spent)*left, mostEstimate)
}
