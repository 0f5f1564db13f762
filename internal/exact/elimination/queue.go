package elimination

// lastKey is the highest key of a queue.
const lastKey = 511

// queue hands out vertices by lowest key. Each key has a ring, whose head lies after the vertices.
type queue struct {
	links       []queueLink
	heads       int32
	lowest      int32 // no ring below it holds a vertex
	length      int
	newestFirst bool // among equal keys
}

type queueLink struct {
	previous, next int32
	key            int32 // plus one; 0 outside the queue
}

func newQueue(variables int, newestFirst bool) *queue {
	q := &queue{links: make([]queueLink, variables+lastKey+1), heads: int32(variables), newestFirst: newestFirst}
	for head := q.heads; int(head) < len(q.links); head++ {
		q.links[head] = queueLink{previous: head, next: head}
	}
	return q
}

func (q *queue) has(v int32) bool { return q.links[v].key != 0 }

// put adds a vertex, or changes its key.
func (q *queue) put(v, key int32) {
	if q.links[v].key == key+1 {
		return
	}
	if q.has(v) {
		q.remove(v)
	}
	previous := q.heads + key
	if !q.newestFirst {
		previous = q.links[previous].previous
	}
	next := q.links[previous].next
	q.links[v] = queueLink{previous, next, key + 1}
	q.links[previous].next, q.links[next].previous = v, v
	q.lowest, q.length = min(q.lowest, key), q.length+1
}

// pop removes a vertex of the lowest key. The queue must not be empty.
func (q *queue) pop() (v, key int32) {
	for q.links[q.heads+q.lowest].next >= q.heads {
		q.lowest++
	}
	v = q.links[q.heads+q.lowest].next
	q.remove(v)
	return v, q.lowest
}

func (q *queue) remove(v int32) {
	link := &q.links[v]
	q.links[link.previous].next, q.links[link.next].previous = link.next, link.previous
	link.key = 0
	q.length--
}
