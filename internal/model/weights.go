package model

// PlaneBits is the width of one digit of a weight.
const PlaneBits = 31

// Weights is a column of exact integers, cut into planes of 31-bit digits that carry their
// number's sign. Most models need one plane. A sum over one plane cannot overflow an int64,
// so energies of any width are added up with machine integers, plane by plane.
type Weights [][]int32

func newWeights(length int) Weights { return Weights{make([]int32, length)} }

// Len returns the number of weights.
func (w Weights) Len() int { return len(w[0]) }

// At returns weight i.
func (w Weights) At(i int) Int {
	value := NewInt(int64(w[0][i]))
	for plane := 1; plane < len(w); plane++ {
		value = value.Add(PlaneValue(int64(w[plane][i]), plane))
	}
	return value
}

// Float returns weight i, rounded.
func (w Weights) Float(i int) float64 {
	if len(w) == 1 {
		return float64(w[0][i])
	}
	return w.At(i).Float()
}

// PlaneValue returns what a sum of digits of the given plane is worth.
func PlaneValue(sum int64, plane int) Int { return NewInt(sum).Lsh(uint(plane * PlaneBits)) }

// set fills weight i, which must still be zero.
func (w *Weights) set(i int, value Int) {
	sign, magnitude := int32(value.Sign()), value.Abs().bits
	planes := (magnitude.BitLen() + PlaneBits - 1) / PlaneBits
	w.widen(planes)
	for plane, digits := range (*w)[:planes] {
		word, shift := plane*PlaneBits/64, plane*PlaneBits%64
		digit := magnitude[word] >> shift
		if word+1 < len(magnitude) {
			digit |= magnitude[word+1] << (64 - shift)
		}
		digits[i] = sign * int32(digit&(1<<PlaneBits-1))
	}
}

func (w *Weights) widen(planes int) {
	for len(*w) < planes {
		*w = append(*w, make([]int32, w.Len()))
	}
}

func (w Weights) truncate(length int) {
	for plane := range w {
		w[plane] = w[plane][:length]
	}
}
