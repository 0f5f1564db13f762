package enum

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Ordered is Algorithm 2 of Mizuno, Ali and Komatsuzaki (arXiv:2412.00284): Sequential, with deadlines so much
// longer that ε also covers a stop above the optimum. It assumes that states of equal cost are equally
// likely, and cheaper ones at least as likely.
const Ordered Kind = "ordered"

// stepwise reports whether every number of states is a checkpoint.
func (k Kind) stepwise() bool { return k == Sequential || k == Ordered }

func orderedAlpha(epsilon float64) float64 { return -math.Log(epsilon) - 1 }

// orderedKappa returns the κ₂ of the deadline ⌈m ln(κ₂m/ε)⌉. It falls towards 2 as ε does:
//
//	κ₂ = 4^α / (1 − e^−β) · Σ_{k≥6} k^−2α + (2 − r) / (1 − r)²
func orderedKappa(epsilon float64) float64 {
	alpha := orderedAlpha(epsilon)
	beta := alpha * (1/math.E - math.Log(3)/3) / (1/math.E - 1.0/3)
	r := math.Exp(-alpha / (math.E - 1))
	return float64(math.Pow(4, alpha)/-math.Expm1(-beta)*mathext.Zeta(2*alpha, 6)) + (2-r)/((1-r)*(1-r))
}

func (c Config) validateOrdered() error {
	switch {
	case c.Rule != Ordered:
	case orderedAlpha(c.Epsilon) <= 0.5: // the sum in κ₂ has no end
		return fmt.Errorf("the ordered rule needs an epsilon below e^-1.5 (0.2231), not %g", c.Epsilon)
	case c.Counting():
		return errors.New("the ordered rule bounds the failure of a list, not of a count; use another rule with --count")
	}
	return nil
}
