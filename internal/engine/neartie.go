package engine

import (
	"math"
	"math/big"

	"fairenum/internal/model"
)

// nearTie warns of a level so close above the optimum that rounding may have split a tie. That is
// a gap of a few last digits of the file, or as small as the noise of floating-point arithmetic.
func (e *enumeration) nearTie() []Note {
	m := e.setup.model
	if e.setup.excited || e.NextAbove == nil || e.NextAbove.Cmp(e.ceiling) <= 0 {
		return nil
	}
	var total, terms float64
	for _, column := range []model.Weights{m.Linear, m.Couplings} {
		for i := range column.Len() {
			if weight := math.Abs(column.Float(i)); weight > 0 {
				total, terms = total+weight, terms+1
			}
		}
	}
	gap := e.NextAbove.Sub(e.Level.Energy)
	relative := gap.Float() * terms / total
	lastDigits := m.Exponent < 0 && gap.Float() <= 4*math.Sqrt(terms) && relative <= 1e-3
	if terms == 0 || !lastDigits && relative > 1e-6 || unrounded(m) {
		return nil
	}
	width := model.Decimal{Mantissa: gap, Exponent: m.Exponent}
	return []Note{note("near-tie", "The next level, %s, is only %s from the optimum. If the file's numbers were rounded, "+
		"that may be a split tie; --tolerance %s counts both.", m.Objective(*e.NextAbove), width, width)}
}

// unrounded reports whether all weights are whole numbers or eighths, which is what integers become
// between bits and spins. Rounding does not leave such numbers.
func unrounded(m *model.Model) bool {
	if m.Exponent >= 0 {
		return true
	}
	one := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(-m.Exponent)), nil)
	for _, column := range m.Columns() {
		for i := range column.Len() {
			if eighths := column.At(i).Lsh(3).Big(); eighths.Mod(eighths, one).Sign() != 0 {
				return false
			}
		}
	}
	return true
}
