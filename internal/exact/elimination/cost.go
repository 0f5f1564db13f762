package elimination

// What the steps cost, in about nanoseconds, with a vector kernel.
const (
	setupWork  = 350 // for each variable, once: its bucket, and its way back
	bucketWork = 60
	termWork   = 30
	entryWork  = 25 // for an entry that the way back reaches
	nodeWork   = 60 // for an entry that becomes a node

	// For each byte of a result: for each table that it sums, and for writing it if it outgrows the caches.
	summingWork = 0.012
	writingWork = 0.02
	cachedBytes = 256 << 10

	freshByteWork = 0.25 // for memory that is touched for the first time
)

// tableWork is the work of a table of so many bytes that is the sum of so many others.
func tableWork(bytes float64, inputs int) float64 {
	rate := float64(summingWork * float64(inputs))
	if bytes > cachedBytes {
		rate += writingWork
	}
	return bucketWork + float64(bytes*rate)
}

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

// checkpointing says how the way back gets its tables. A range of buckets whose tables are more than
// keptBytes is cut into segments, of which only the incoming tables are kept.
type checkpointing struct {
	keptBytes float64
	segments  int
	passes    int     // how often a table is computed
	memory    float64 // in bytes
}

// checkpointing returns the fewest passes that fit the memory, or else the least memory.
func (e estimate) checkpointing(l limits) checkpointing {
	if e.bytes <= l.keptBytes {
		return checkpointing{keptBytes: e.bytes, passes: 1, memory: e.bytes}
	}
	for passes := 2; ; passes++ {
		c := checkpointing{segments: 1, passes: passes}
		for covered := 0.0; covered < e.bytes; {
			c.segments++
			c.keptBytes = max(l.keptBytes, float64(float64(c.segments)*e.largest))
			covered = c.keptBytes
			for range passes - 1 {
				covered *= float64(c.segments)
			}
		}
		c.memory = c.keptBytes + float64(float64((passes-1)*c.segments)*e.largest)
		if c.memory <= l.plannedBytes || c.segments == 2 {
			return c
		}
	}
}
