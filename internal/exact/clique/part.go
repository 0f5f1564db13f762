package clique

import (
	"errors"
	"slices"
	"strings"

	"fairenum/internal/exact/method"
)

// A part is a row of numbers. Each is written in base 32, lowest digit first, and its last digit
// comes from the first half of these characters, none of which JSON escapes.
const digits = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_"

// position is all that a part says.
type position struct {
	known int64 // the weight of some compatible set
	aim   aim
	rest  remainder // of the aim while that lasts, and then all sets are still to be searched
}

func (at position) part(k *kernel) method.Part {
	var w partWriter
	w.number(at.known)
	w.number(at.aim.size)
	w.number(at.aim.budget)
	w.remainder(k, at.rest)
	return method.Part(w.text)
}

func readPosition(k *kernel, part method.Part) (position, error) {
	if part == method.Whole {
		return position{known: k.known, aim: newAim(k)}, nil
	}
	r := partReader{text: string(part)}
	at := position{r.number(unreachable), aim{r.number(int64(k.colours) + 1), r.number(mostAimWork + 1)}, r.remainder(k)}
	if r.damaged || r.text != "" {
		return position{}, errors.New("a stored part of the search is damaged, or is of another model")
	}
	return at, nil
}

type partWriter struct{ text []byte }

func (w *partWriter) number(value int64) {
	for ; value >= 32; value /= 32 {
		w.text = append(w.text, digits[32+value%32])
	}
	w.text = append(w.text, digits[value])
}

// subset writes which vertices of a set are in a subset, as the lengths of runs that are out and in by turns.
func (w *partWriter) subset(subset, set vertexSet) {
	inside, run := false, int64(0)
	for v := range set.all() {
		if subset.has(v) != inside {
			w.number(run + 1)
			inside, run = !inside, 0
		}
		run++
	}
	w.number(0) // the last run takes the rest
}

// remainder writes the forks from the top, each with the vertices that lead to it. Sets are
// written as subsets of what the fork above allows, which keeps them short.
func (w *partWriter) remainder(k *kernel, r remainder) {
	w.number(int64(len(r.forks)))
	allowed, depth := k.fill(k.newSet()), 0
	for _, l := range slices.Backward(r.forks) {
		w.number(int64(l.depth - depth))
		for ; depth < l.depth; depth++ {
			w.number(int64(r.path[depth]))
			k.keepCompatible(allowed, int(r.path[depth]))
		}
		w.subset(l.candidates, allowed)
		w.subset(l.branches, l.candidates)
		copy(allowed, l.candidates)
	}
}

// keepCompatible removes v and its conflicts from a set.
func (g *conflictMatrix) keepCompatible(set vertexSet, v int) {
	set.setDifference(set, g.conflicts(v))
	set.remove(v)
}

type partReader struct {
	text    string
	damaged bool
}

// number reads a number that must be below limit. From a damaged part, it reads zeros.
func (r *partReader) number(limit int64) int64 {
	var value uint64
	for shift := 0; shift < 60 && r.text != "" && !r.damaged; shift += 5 {
		digit := strings.IndexByte(digits, r.text[0])
		r.text, value = r.text[1:], value|uint64(digit&31)<<shift
		if digit < 0 || value >= uint64(limit) {
			break
		}
		if digit < 32 {
			return int64(value)
		}
	}
	r.damaged = true
	return 0
}

func (r *partReader) subset(set vertexSet) vertexSet {
	subset, limit := make(vertexSet, len(set)), int64(64*len(set)+1)
	inside, run := false, r.number(limit)-1
	for v := range set.all() {
		for run == 0 {
			inside, run = !inside, r.number(limit)-1
		}
		if run--; inside {
			subset.add(v)
		}
	}
	r.damaged = r.damaged || run >= 0
	return subset
}

func (r *partReader) remainder(k *kernel) (read remainder) {
	allowed, size := k.fill(k.newSet()), int64(k.size())
	for range r.number(size + 1) {
		for range r.number(size + 1) {
			v := int(r.number(size))
			read.path = append(read.path, int32(v))
			k.keepCompatible(allowed, v)
		}
		candidates := r.subset(allowed)
		read.forks = append(read.forks, fork{len(read.path), candidates, r.subset(candidates)})
		copy(allowed, candidates)
	}
	slices.Reverse(read.forks)
	return read
}
