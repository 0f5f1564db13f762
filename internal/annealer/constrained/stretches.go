package constrained

import "fairenum/internal/model/structure"

// longestShifted is the most rows that a shift carries past the others.
const longestShifted = 3

// stretch is a move on consecutive rows of a chain: their reversal, or their rotation by some places.
type stretch struct{ first, length, turn int }

// source returns the place in the stretch whose column goes to place i.
func (s stretch) source(i int) int {
	switch {
	case s.turn == 0:
		return s.length - 1 - i
	case i+s.turn >= s.length:
		return i + s.turn - s.length
	}
	return i + s.turn
}

// moveStretches reverses and shifts parts of a tour. On a tour nearly all the rise is at the seams, so a move must
// first pass the Metropolis rule for those, and only then for the rest. Two such stages keep detailed balance.
func (w *walker) moveStretches(t *table, offers int) {
	n := len(t.rows)
	for range offers {
		s, ok := w.drawStretch(t)
		if !ok {
			continue
		}
		last, old := s.length-1, func(i int) int32 { return w.columnOf(t, wrap(s.first+i, n)) }
		before, after, head, tail := old(n-1), old(s.length), old(0), old(last)
		rise := -w.seam(t, s.first-1, before, head) - w.seam(t, s.first+last, tail, after)
		if s.turn == 0 {
			rise += w.seam(t, s.first-1, before, tail) + w.seam(t, s.first+last, head, after)
		} else {
			newHead, newTail := old(s.turn), old(s.turn-1)
			rise += w.seam(t, s.first-1, before, newHead) + w.seam(t, s.first+last, newTail, after) +
				w.seam(t, s.first+last-s.turn, tail, head) - w.seam(t, s.first+s.turn-1, newTail, newHead)
		}
		if rise >= w.random.allowance(w.temperature) {
			continue
		}
		w.rows, w.columns = w.rows[:0], w.columns[:0]
		for i := range s.length {
			w.rows, w.columns = append(w.rows, int32(wrap(s.first+i, n))), append(w.columns, old(s.source(i)))
		}
		w.rearrange(t, w.rows, w.columns, rise)
	}
	w.effort.stretchOffers += offers
}

// drawStretch draws a move and its inverse equally often. On a closed chain, half of it is the most that needs to move.
func (w *walker) drawStretch(t *table) (s stretch, ok bool) {
	n := len(t.rows)
	if t.chain == structure.ClosedChain {
		s.first, s.length = w.random.two(n, n/2+1)
		s.length += 2
	} else {
		a, b := w.random.two(n, n)
		s.first, s.length = min(a, b), max(a-b, b-a)+1
	}
	kind, turn := w.random.two(4, longestShifted)
	switch kind {
	case 0:
		s.turn = 1 + turn
	case 1:
		s.turn = s.length - 1 - turn
	}
	return s, s.length > 1 && (kind > 1 || s.turn > 0 && s.turn < s.length)
}

// seam returns the coupling of a row and the next in these columns. At an end of an open chain it is the one row's linear term.
func (w *walker) seam(t *table, row int, column, nextColumn int32) float64 {
	n := len(t.rows)
	if t.chain == structure.OpenChain && (row < 0 || row == n-1) {
		if row < 0 {
			row, column = 0, nextColumn
		}
		if column < 0 || t.cells[row][column] == structure.Missing {
			return 0
		}
		return w.Linear[t.cells[row][column]]
	}
	if column < 0 || nextColumn < 0 {
		return 0
	}
	if row < 0 {
		row += n
	}
	row = wrap(row, n)
	a, b := t.cells[row][column], t.cells[wrap(row+1, n)][nextColumn]
	if a == structure.Missing || b == structure.Missing {
		return 0
	}
	return w.coupling(a, b)
}

// wrap is i modulo n, for i below 2n.
func wrap(i, n int) int {
	if i >= n {
		return i - n
	}
	return i
}
