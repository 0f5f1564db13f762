package engine

import (
	"fmt"
	"math"
	"math/big"

	"github.com/dustin/go-humanize"
)

// Log2 returns the binary logarithm of a positive number of any size, rounded down a little.
func Log2(n *big.Int) float64 {
	const mantissaBits = 53
	shift := max(0, n.BitLen()-mantissaBits)
	return float64(shift) + math.Log2(float64(new(big.Int).Rsh(n, uint(shift)).Int64()))
}

// BigCount writes a number for people: in full while that is readable, and otherwise by its first digits.
func BigCount(n *big.Int) string {
	const mostDigits = 30
	digits := n.String()
	if len(digits) > mostDigits {
		return fmt.Sprintf("%s.%se%d", digits[:1], digits[1:6], len(digits)-1)
	}
	return humanize.BigComma(new(big.Int).Set(n))
}
