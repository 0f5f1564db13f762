package elimination

import "slices"

// What the steps cost, in about nanoseconds, with a vector kernel.
const (
	setupWork  = 200 // for each variable in a search
	bucketWork = 60
	termWork   = 30
	entryWork  = 40  // for an entry that the way back reaches, and again for each child
	nodeWork   = 120 // for an entry that becomes a node

	freshByteWork = 1 // for memory that is touched for the first time
)

// tableWork is the work of a table of so many bytes that is the sum of so many others.
func tableWork(bytes float64, inputs int) float64 {
	// For each byte: to add a table, and to pass through the last cache or the main memory.
	const summingWork, cacheWork, memoryWork = 0.015, 0.025, 0.07
	rate := float64(summingWork * float64(inputs))
	if bytes > 8<<20 {
		rate += memoryWork
	} else if bytes > 2<<20 {
		rate += cacheWork
	}
	return bucketWork + float64(bytes*rate)
}

// traceWork is the usual work for each variable on the way back. Many ground states take more.
func traceWork(width int) float64 { return float64((2*entryWork + nodeWork) * (1 + width/8)) }

// estimate is what one way forward through a tree takes.
type estimate struct {
	width   int
	work    float64
	bytes   float64 // of all tables
	largest float64 // the most bytes that one bucket takes in
}

func (t *tree) estimate(laneBytes int) estimate {
	e := estimate{largest: float64(laneBytes)}
	for _, node := range t.nodes {
		inputs, taken := 1+int(node.direct)/(groupBits(int(node.width))+1), 0.0
		for child := node.firstChild; child != none; child = t.nodes[child].nextSibling {
			inputs, taken = inputs+1, taken+float64(laneBytes<<t.nodes[child].width)
		}
		bytes := float64(laneBytes << node.width)
		e.width, e.largest = max(e.width, int(node.width)), max(e.largest, taken)
		e.work += tableWork(bytes, inputs)
		e.bytes += bytes
	}
	return e
}

// excitedWork guesses what the diagrams of so many objectives take, if the weights tie often. Where two
// subtrees meet, the smaller is copied for each entry that is reached there, so a path is cheapest.
func (t *tree) excitedWork(lowest int) (work float64) {
	const mostLowest = 8
	const reachedBits, meetingBits, copiedBits = 9, 12, 3 // of the entries of one table that count
	sizes, largest := make([]int32, len(t.nodes)), make([]int32, len(t.nodes))
	for at, node := range t.nodes {
		if sizes[at]++; node.parent != none {
			if sizes[node.parent] += sizes[at]; sizes[at] > largest[node.parent] {
				largest[node.parent] = sizes[at]
			}
		}
	}
	copies := make([]int32, len(t.nodes))
	for at, node := range slices.Backward(t.nodes) {
		if node.parent == none {
			continue
		}
		if copies[at] = copies[node.parent]; sizes[at] == largest[node.parent] {
			largest[node.parent] = 0 // only one child is not copied
		} else {
			copies[at] = max(copies[at], 1<<min(t.nodes[node.parent].width, meetingBits))
		}
		work += float64(int32(1)<<min(node.width, reachedBits) + copies[at]<<min(node.width, copiedBits))
	}
	return float64(work * float64(nodeWork*min(lowest, mostLowest)))
}

// checkpointing says how the way back gets its tables. A range of buckets whose tables are more than
// keptBytes is cut into segments, of which only the incoming tables are kept.
type checkpointing struct {
	keptBytes float64
	segments  int
	passes    int     // the most times that a table is computed
	memory    float64 // in bytes
}

// checkpointing returns the cheapest that fits the memory, or else that of least memory.
// Touching fresh memory costs as much as many passes, so it seldom takes much.
func (e estimate) checkpointing(l limits) checkpointing {
	best := checkpointing{keptBytes: e.bytes, passes: 1, memory: e.bytes}
	for best.memory > l.keptBytes && best.segments != 2 {
		next := e.inPasses(best.passes+1, l.keptBytes)
		if best.memory <= l.plannedBytes && next.work(e) >= best.work(e) {
			break
		}
		best = next
	}
	return best
}

func (e estimate) inPasses(passes int, keptBytes float64) checkpointing {
	c := checkpointing{segments: 1, passes: passes}
	for covered := 0.0; covered < e.bytes; {
		c.segments++
		c.keptBytes = max(keptBytes, float64(float64(c.segments)*e.largest))
		covered = c.keptBytes
		for range passes - 1 {
			covered *= float64(c.segments)
		}
	}
	c.memory = c.keptBytes + float64(float64((passes-1)*(c.segments-1))*e.largest)
	return c
}

// work is that of all passes, and of their memory.
func (c checkpointing) work(e estimate) float64 {
	return float64(c.meanPasses()*e.work) + float64(freshByteWork*c.memory)
}

// meanPasses allows for the last segment of a range, which needs no pass to find its checkpoint.
func (c checkpointing) meanPasses() float64 {
	return float64(c.passes) - float64(c.passes-1)/float64(max(c.segments, 1))
}
