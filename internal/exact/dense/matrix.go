package dense

import (
	"math"
	"slices"
)

// matrix is square. Products are rounded before they are added, so that every processor gives the same bits.
type matrix [][]float64

func newMatrix(n int) matrix {
	m := make(matrix, n)
	for i := range m {
		m[i] = make([]float64, n)
	}
	return m
}

func (m matrix) withDiagonal(diagonal []float64) matrix {
	other := make(matrix, len(m))
	for i, row := range m {
		other[i] = slices.Clone(row)
		other[i][i] = diagonal[i]
	}
	return other
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}

func sumOfMagnitudes(values []float64) (sum float64) {
	for _, x := range values {
		sum += math.Abs(x)
	}
	return sum
}

// factorize overwrites the lower triangle with the Cholesky factor. It fails unless m is positive definite.
func (m matrix) factorize() (ok bool) {
	for i, row := range m {
		for j := range i {
			row[j] = (row[j] - dot(row[:j], m[j])) / m[j][j]
		}
		pivot := row[i] - dot(row[:i], row)
		if !(pivot > 0) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// solve overwrites x with the inverse of the factorized matrix times x.
func (m matrix) solve(x []float64) {
	for i, row := range m {
		x[i] = (x[i] - dot(row[:i], x)) / row[i]
	}
	for i, row := range slices.Backward(m) {
		x[i] /= row[i]
		for j, entry := range row[:i] {
			x[j] -= float64(entry * x[i])
		}
	}
}

// inverse returns that of the factorized matrix.
func (m matrix) inverse() matrix {
	inverse := newMatrix(len(m))
	for i, row := range inverse {
		row[i] = 1
		m.solve(row)
	}
	return inverse
}
