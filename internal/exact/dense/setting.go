package dense

import (
	"fmt"
	"math/big"
	"strings"

	"fairenum/internal/exact/method"
)

const mostSpins = 128

// setting has a bit for each spin before some depth, with the earliest spin highest.
type setting struct{ high, low uint64 }

// then appends the bits of fewer than 64 more spins.
func (s setting) then(spins int, bits uint64) setting {
	return setting{s.high<<(spins&63) | s.low>>1>>(^spins&63), s.low<<(spins&63) | bits}
}

func (s setting) withoutLast() setting { return setting{s.high >> 1, s.high<<63 | s.low>>1} }

func (s setting) less(other setting) bool {
	return s.high < other.high || s.high == other.high && s.low < other.low
}

func (s setting) number() *big.Int {
	number := new(big.Int).SetUint64(s.high)
	return number.Lsh(number, 64).Or(number, new(big.Int).SetUint64(s.low))
}

func settingOf(number *big.Int) setting {
	return setting{new(big.Int).Rsh(number, 64).Uint64(), new(big.Int).And(number, setting{low: 1<<64 - 1}.number()).Uint64()}
}

// interval is the settings of all spins from first up to but not including end. As a part it reads "first-end".
type interval struct{ first, end *big.Int }

var one = big.NewInt(1)

func parseInterval(part method.Part, spins int) (interval, error) {
	whole := interval{new(big.Int), new(big.Int).Lsh(one, uint(spins-1))}
	if part == method.Whole {
		return whole, nil
	}
	firstText, endText, _ := strings.Cut(string(part), "-")
	first, firstOK := new(big.Int).SetString(firstText, 16)
	end, endOK := new(big.Int).SetString(endText, 16)
	if !firstOK || !endOK || first.Cmp(end) >= 0 || end.Cmp(whole.end) > 0 {
		return interval{}, fmt.Errorf("the part %q is no interval of settings of %d spins", part, spins)
	}
	return interval{first, end}, nil
}

func (r interval) part() method.Part { return method.Part(fmt.Sprintf("%x-%x", r.first, r.end)) }

// after returns what lies beyond a setting that leaves so many spins free.
func (r interval) after(s setting, free int) interval {
	first := s.number()
	return interval{first.Lsh(first.Add(first, one), uint(free)), r.end}
}

// split cuts the interval into at most so many of nearly equal length, none of them empty.
func (r interval) split(count int) (pieces []interval) {
	for first := r.first; count > 0; count-- {
		end := new(big.Int).Sub(r.end, first)
		end.Add(first, end.Quo(end, big.NewInt(int64(count))))
		if end.Cmp(first) > 0 {
			pieces, first = append(pieces, interval{first, end}), end
		}
	}
	return pieces
}

// ends holds, for each depth, the lowest and the highest setting with which one of an interval begins.
type ends [mostSpins + 1]struct{ lowest, highest setting }

func (e *ends) set(r interval, spins int) {
	lowest, highest := settingOf(r.first), settingOf(new(big.Int).Sub(r.end, one))
	for depth := spins; depth >= 0; depth-- {
		e[depth].lowest, e[depth].highest = lowest, highest
		lowest, highest = lowest.withoutLast(), highest.withoutLast()
	}
}

func (e *ends) hold(depth int, s setting) bool {
	return !s.less(e[depth].lowest) && !e[depth].highest.less(s)
}
