// Package forest keeps disjoint sets of numbers.
package forest

// Forest is a union-find forest whose roots are the lowest numbers of their sets. In its zero value, every number stands alone.
type Forest struct{ parent []int32 }

// New returns a forest with room for n numbers.
func New(n int) *Forest { return &Forest{make([]int32, 0, n)} }

// Root returns the lowest number in the set of this one.
func (f *Forest) Root(number int32) int32 {
	for len(f.parent) <= int(number) {
		f.parent = append(f.parent, int32(len(f.parent)))
	}
	for f.parent[number] != number {
		f.parent[number] = f.parent[f.parent[number]]
		number = f.parent[number]
	}
	return number
}

// Join makes one set of those of a and b.
func (f *Forest) Join(a, b int32) {
	a, b = f.Root(a), f.Root(b)
	f.parent[max(a, b)] = min(a, b)
}

// Sets returns the set of each number below n, counted from 0 in order of first appearance.
func (f *Forest) Sets(n int) (of []int32, count int) {
	of = make([]int32, n)
	for number := range int32(n) {
		if root := f.Root(number); root < number {
			of[number] = of[root]
		} else {
			of[number] = int32(count)
			count++
		}
	}
	return of, count
}
