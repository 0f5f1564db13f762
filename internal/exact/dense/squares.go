package dense

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// roundingShare of the magnitudes involved bounds all rounding in a sum of squares and in its limit.
	// With 128 spins, no number passes through more than 2^10 roundings of 2^-53 each.
	roundingShare = 0x1p-40

	// A pivot below leastPivot of its diagonal is rounding noise.
	leastPivot = 1e-13
)

// squares bounds the quadratic form of some couplings from below:
//
//	Σ_ij couplings[i][j] s_i s_j ≥ Σ_k (Σ_{j ≤ k} rows[k][j] s_order[j])² − shift
//
// That holds for the squares as they are computed, too.
type squares struct {
	order []int // the spin at each depth
	rows  matrix
	shift float64
	sums  [][][256]float64 // by row, then by byte of a setting: what those eight spins add
	work  int              // of making all this
}

func newSquares(couplings matrix) *squares {
	n := len(couplings)
	diagonal, steps := leastDiagonal(couplings)
	s := &squares{order: make([]int, n), rows: newMatrix(n), work: (steps + 4) * n * n * n}
	rest, bySpin, done := couplings.withDiagonal(diagonal), make(matrix, n), make([]bool, n)
	for depth := n - 1; depth >= 0; depth-- {
		spin := lightestSpin(rest, done)
		s.order[depth], done[spin] = spin, true
		bySpin[depth] = takeSquare(rest, spin, float64(leastPivot*diagonal[spin]))
	}
	for depth, row := range s.rows {
		for j, spin := range s.order[:depth+1] {
			row[j] = bySpin[depth][spin]
		}
		s.sums = append(s.sums, tabulate(row[:depth+1]))
	}
	s.shift = s.safeShift(couplings)
	return s
}

// lightestSpin returns the spin whose square is least on average. It is set last, which leaves the most to the earlier squares.
func lightestSpin(rest matrix, done []bool) int {
	lightest, least := slices.Index(done, false), math.Inf(1)
	for spin, row := range rest {
		if mean := dot(row, row) / row[spin]; !done[spin] && row[spin] > 0 && mean < least {
			lightest, least = spin, mean
		}
	}
	return lightest
}

// takeSquare removes a spin from the quadratic form by completing its square, whose coefficients it returns.
func takeSquare(rest matrix, spin int, noise float64) []float64 {
	square := make([]float64, len(rest))
	if pivot := rest[spin][spin]; pivot > noise {
		for i, entry := range rest[spin] {
			square[i] = entry / math.Sqrt(pivot)
		}
	}
	for i, row := range rest {
		for j := range row {
			row[j] -= float64(square[i] * square[j])
		}
		row[spin] = 0
	}
	clear(rest[spin])
	return square
}

// safeShift multiplies the rows out again, so that nothing rests on how they were found.
func (s *squares) safeShift(couplings matrix) float64 {
	var trace, mismatch, magnitude float64
	for i, first := range s.order {
		for j, second := range s.order {
			var product float64
			for _, row := range s.rows {
				product += float64(row[i] * row[j])
			}
			if i == j {
				trace += product
			} else {
				mismatch += math.Abs(couplings[first][second] - product)
			}
		}
		reach := sumOfMagnitudes(s.rows[i])
		magnitude += float64(reach*reach) + sumOfMagnitudes(couplings[i])
	}
	return trace + float64(2*mismatch) + float64(roundingShare*magnitude)
}

// tabulate returns the sums of the coefficients for each byte of a setting, whose lowest bit is the last spin.
func tabulate(coefficients []float64) [][256]float64 {
	tables := make([][256]float64, (len(coefficients)+7)/8)
	for i, coefficient := range slices.Backward(coefficients) {
		bit := len(coefficients) - 1 - i
		for value := range 256 {
			if value>>(bit%8)&1 == 1 {
				tables[bit/8][value] += coefficient
			} else {
				tables[bit/8][value] -= coefficient
			}
		}
	}
	return tables
}

// root returns what is squared in a row, for a setting of the spins up to its own.
func (s *squares) root(row int, at setting) (sum float64) {
	tables, bits := s.sums[row], at.low
	for i := range tables {
		if i == 8 {
			bits = at.high
		}
		sum += tables[i][uint8(bits)]
		bits >>= 8
	}
	return sum
}

// next adds a row's square to the sum of the earlier ones, with the row's own spin clear and set.
func (s *squares) next(row int, earlier setting, sum float64) (whenClear, whenSet float64) {
	low := s.root(row, earlier.then(1, 0))
	high := low + float64(2*s.rows[row][row])
	return sum + float64(low*low), sum + float64(high*high)
}

// rise returns what a row's root gains when the spins before the depth end go from clear to these bits.
func (s *squares) rise(row, end int, set uint64) (sum float64) {
	for ; set != 0; set &= set - 1 {
		sum += s.rows[row][end-1-bits.TrailingZeros64(set)]
	}
	return 2 * sum
}

// weakRows returns the rows up to the last whose mean square is below a share of the largest. It leaves at least one.
func (s *squares) weakRows(share float64) (count int) {
	var largest float64
	for _, row := range s.rows {
		largest = max(largest, dot(row, row))
	}
	for depth, row := range s.rows[:len(s.rows)-1] {
		if dot(row, row) < share*largest {
			count = depth + 1
		}
	}
	return count
}
