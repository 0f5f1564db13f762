package diagram

import "math/big"

// Count returns the number of states.
func (d *Diagram) Count() *big.Int {
	d.counted.Do(func() { d.count = d.countAnew() })
	return new(big.Int).Set(d.count)
}

// countAnew drops a count after its last use, since on a long chain one number per node would take
// quadratic memory. Nested products are multiplied at once, in a balanced tree.
func (d *Diagram) countAnew() *big.Int {
	if d.root == Empty {
		return new(big.Int)
	}
	c := counter{Diagram: d, counts: make([]count, len(d.nodes)), uses: make([]int32, len(d.nodes))}
	isFactor := make([]bool, len(d.nodes))
	for _, n := range d.nodes[Unit+1:] {
		for _, child := range n.children {
			c.uses[child]++
			isFactor[child] = n.variable == product
		}
	}
	c.counts[Unit] = count{value: one}
	for at := Unit + 1; at <= d.root; at++ {
		switch n := d.nodes[at]; {
		case n.variable != product:
			c.counts[at] = c.take(n.children[0]).plus(c.take(n.children[1]))
		case c.uses[at] > 1 || !isFactor[at]:
			c.counts[at] = c.multiply(n.children)
		}
	}
	return c.counts[d.root].shifted(0)
}

// count is value × 2^doublings, so that a free variable costs nothing. The value never changes, and nil is zero.
type count struct {
	value     *big.Int
	doublings uint
}

var one = big.NewInt(1)

// shifted returns a new number, the count in units of 2^doublings.
func (a count) shifted(doublings uint) *big.Int {
	return new(big.Int).Lsh(a.value, a.doublings-doublings)
}

func (a count) plus(b count) count {
	switch {
	case a.value == nil:
		return b
	case b.value == nil:
		return a
	case a == b:
		return count{a.value, a.doublings + 1}
	case a.doublings < b.doublings:
		a, b = b, a
	}
	sum := a.shifted(b.doublings)
	return count{sum.Add(sum, b.value), b.doublings}
}

type counter struct {
	*Diagram
	counts  []count // empty for a product that is left to its only parent
	uses    []int32 // that are still to come
	nested  []Node
	factors []*big.Int
}

func (c *counter) take(at Node) count {
	taken := c.counts[at]
	if c.uses[at]--; c.uses[at] == 0 {
		c.counts[at] = count{}
	}
	return taken
}

func (c *counter) multiply(factors [2]Node) (all count) {
	c.factors = c.factors[:0]
	for c.nested = append(c.nested, factors[:]...); len(c.nested) > 0; {
		at := pop(&c.nested)
		factor := c.take(at)
		if all.doublings += factor.doublings; factor.value == nil {
			c.nested = append(c.nested, c.nodes[at].children[:]...)
		} else if factor.value != one {
			c.factors = append(c.factors, factor.value)
		}
	}
	all.value = balancedProduct(c.factors)
	return all
}

func balancedProduct(factors []*big.Int) *big.Int {
	switch len(factors) {
	case 0:
		return one
	case 1:
		return factors[0]
	}
	return new(big.Int).Mul(balancedProduct(factors[:len(factors)/2]), balancedProduct(factors[len(factors)/2:]))
}

func pop[T any](stack *[]T) T {
	last := len(*stack) - 1
	top := (*stack)[last]
	*stack = (*stack)[:last]
	return top
}
