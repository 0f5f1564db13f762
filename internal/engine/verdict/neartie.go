package verdict

import (
	"math"
	"math/big"

	"fairenum/internal/engine"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/model"
)

// nearTie warns of a level so close above the optimum that rounding may have split a tie. That is
// a gap of a few last digits of the file, or as small as the noise of floating-point arithmetic.
func nearTie(l *ledger.Ledger) []engine.Note {
	m := l.Model
	if l.Asked.Excited || l.NextAbove == nil || l.NextAbove.Cmp(l.Wanted.Ceiling) <= 0 {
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
	const lastDigitUnits, lastDigitShare, noiseShare = 4, 1e-3, 1e-6 // the shares are of the mean weight
	gap := l.NextAbove.Sub(l.Level.Energy)
	relative := gap.Float() * terms / total
	lastDigits := m.Exponent < 0 && gap.Float() <= lastDigitUnits*math.Sqrt(terms) && relative <= lastDigitShare
	if terms == 0 || !lastDigits && relative > noiseShare || unrounded(m) {
		return nil
	}
	width := model.Decimal{Mantissa: gap, Exponent: m.Exponent}
	return []engine.Note{engine.Notef("near-tie", "The next level, %s, is only %s from the optimum. If the file's numbers were rounded, "+
		"that may be a split tie; --tolerance %s counts both.", m.Objective(*l.NextAbove), width, width)}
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
