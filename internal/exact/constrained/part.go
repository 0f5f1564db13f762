package constrained

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"fairenum/internal/exact/method"
)

const (
	mostEstimate = 1e30

	// grantGrowth is how much more work the next call gets, when splitting would have wasted this one's.
	grantGrowth = 4

	// cacheGain is how many times its own work a call must have saved by its cache to be kept whole.
	cacheGain = 16
)

// step is a decision on the way to the place where a search stands.
type step struct {
	literal literal
	open    bool  // the states with the steps before it and the opposite literal are still to be searched
	ways    int32 // the side that is searched first is taken to be one of so many that are alike
}

// path names the states that have all of its literals, and those that its open steps leave.
type path []step

// shared returns the number of steps before the first open one.
func (p path) shared() (count int) {
	for count < len(p) && !p[count].open {
		count++
	}
	return count
}

// shares returns how much of the tree below a depth lies before the path, and how much is left.
func (p path) shares(depth int) (finished, left float64) {
	size := 1.0
	for _, s := range p[depth:] {
		if first := size / float64(s.ways); s.open {
			left, size = left+(size-first), first
		} else {
			finished, size = finished+first, size-first
		}
	}
	return finished, left + size
}

// part is what a method.Part says. Its text is the grant, and for each step a space, its literal,
// a question mark if it is open or else a full stop, and its ways.
type part struct {
	grant int64 // the work that the next call may do, whatever its meter says
	path  path
}

var errDamagedPart = errors.New("a stored part of the search is damaged")

func (p part) encode() method.Part {
	text := fmt.Append(nil, p.grant)
	for _, s := range p.path {
		mark := '.'
		if s.open {
			mark = '?'
		}
		text = fmt.Appendf(text, " %d%c%d", s.literal, mark, s.ways)
	}
	return method.Part(text)
}

func decodePart(text method.Part, variables int) (p part, err error) {
	if text == method.Whole {
		return part{}, nil
	}
	fields := strings.Split(string(text), " ")
	_, err = fmt.Sscan(fields[0], &p.grant)
	for _, field := range fields[1:] {
		var s step
		var mark rune
		if _, err := fmt.Sscanf(field, "%d%c%d", &s.literal, &mark, &s.ways); err != nil || s.literal < 0 || s.literal.Variable() >= variables || s.ways < 2 {
			return part{}, errDamagedPart
		}
		s.open = mark == '?'
		p.path = append(p.path, s)
	}
	if err != nil || p.encode() != text {
		return part{}, errDamagedPart
	}
	return p, nil
}

// divide turns what is left of the path into pieces.
func (s *search) divide(start part, pieces int) (rest []method.Piece) {
	spent, shared := s.spent(), start.path.shared()
	next := part{grant: min(grantGrowth*s.wasted, s.limits.mostGrant)}
	stuck := slices.Equal(s.path, start.path)
	if s.allowed < s.limits.mostGrant && (stuck || 2*s.wasted > spent || s.saved > float64(cacheGain*spent)) {
		next.grant, pieces = min(grantGrowth*max(s.allowed, spent), s.limits.mostGrant), 1
	}
	if s.allowed < s.limits.splitWork {
		pieces = 1
	}
	before, _ := start.path.shares(shared)
	finished, left := s.path.shares(shared)
	estimate := float64(grantGrowth * spent)
	if finished > before {
		estimate = math.Min(float64(spent)*left/(finished-before), mostEstimate)
	}
	add := func(p path, share float64) {
		next.path = p
		rest = append(rest, method.Piece{Part: next.encode(), Work: estimate * share})
	}
	// The other side of the first open step is the largest piece that can be split off.
	share := 1.0
	for at := s.path.shared(); at < len(s.path) && len(rest) < pieces-1; at = s.path.shared() {
		first := &s.path[at]
		_, all := s.path.shares(at)
		other := share * (1 - 1/float64(first.ways)) / all
		add(append(slices.Clone(s.path[:at]), step{literal: first.literal.Negated(), ways: first.ways}), other)
		first.open, share = false, max(0, share-other)
	}
	add(s.path, share)
	return rest
}
