package sat

import "math/bits"

const (
	activityGrowth = 1 / 0.9 // of what a conflict adds, from one to the next
	activityLimit  = 1e100
)

// The places of a variable that is not in the heap.
const (
	outOfScope = -2
	taken      = -1
)

// order ranks the variables in scope by their part in recent conflicts.
type order struct {
	activity  []float64
	increment float64
	heap      []int32
	places    []int32 // by variable
	scope     []int32
}

// newOrder starts with the variables that occur most.
func newOrder(f *formula) order {
	o := order{activity: make([]float64, f.variables), increment: 1, places: make([]int32, f.variables)}
	for v := range int32(f.variables) {
		occurrences := f.implied.Starts[2*v+2] - f.implied.Starts[2*v] + f.occurring.Starts[2*v+2] - f.occurring.Starts[2*v]
		o.activity[v], o.places[v] = float64(occurrences)/(1<<20), outOfScope
	}
	return o
}

// reset makes the unassigned ones of these variables the only ones that next returns.
func (o *order) reset(scope []int32, values []int8) {
	for _, v := range o.scope {
		o.places[v] = outOfScope
	}
	o.heap = o.heap[:0]
	for _, v := range scope {
		if values[positive(v)] == unassigned {
			o.places[v], o.heap = int32(len(o.heap)), append(o.heap, v)
		}
	}
	o.scope = append(o.scope[:0], o.heap...)
	for at := len(o.heap)/2 - 1; at >= 0; at-- {
		o.sink(at, o.heap[at])
	}
}

// next returns the most active variable that is unassigned.
func (o *order) next(values []int8, work *int) (v int32, found bool) {
	for len(o.heap) > 0 {
		v, last := o.heap[0], o.heap[len(o.heap)-1]
		if values[positive(v)] == unassigned {
			return v, true
		}
		if o.heap = o.heap[:len(o.heap)-1]; len(o.heap) > 0 {
			o.sink(0, last)
		}
		o.places[v] = taken
		*work += 8 * bits.Len(uint(len(o.heap)))
	}
	return 0, false
}

func (o *order) restore(v int32) {
	if o.places[v] == taken {
		o.heap = append(o.heap, v)
		o.rise(len(o.heap)-1, v)
	}
}

func (o *order) bump(v int32) {
	if o.activity[v] += o.increment; o.places[v] > 0 {
		o.rise(int(o.places[v]), v)
	}
}

func (o *order) decay() {
	if o.increment = float64(o.increment * activityGrowth); o.increment > activityLimit {
		o.increment /= activityLimit
		for v := range o.activity {
			o.activity[v] /= activityLimit
		}
	}
}

func (o *order) rise(at int, v int32) {
	heap, activity := o.heap, o.activity[v]
	for at > 0 && o.activity[heap[(at-1)/2]] < activity {
		parent := (at - 1) / 2
		heap[at], o.places[heap[parent]] = heap[parent], int32(at)
		at = parent
	}
	heap[at], o.places[v] = v, int32(at)
}

func (o *order) sink(at int, v int32) {
	heap, activity := o.heap, o.activity
	for child := 2*at + 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) && activity[heap[child+1]] > activity[heap[child]] {
			child++
		}
		if activity[heap[child]] <= activity[v] {
			break
		}
		heap[at], o.places[heap[child]] = heap[child], int32(at)
		at = child
	}
	heap[at], o.places[v] = v, int32(at)
}
