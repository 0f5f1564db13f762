package clique

import (
	"context"
	"slices"

	"fairenum/internal/graph"
)

// mostFlowPhases bounds the work on a flow. One that is not finished by then excludes nothing.
const mostFlowPhases = 64

// excludeOutweighed excludes the variables that are 0 in every optimum of the linear relaxation
// (Nemhauser and Trotter, 1975), and returns their number.
//
// Each vertex sends its weight, less the slack, to its conflicts, of which each can take its own
// weight. After a greatest flow, the receivers that could still be reached are full, from senders
// that could be reached too, and no such sender is such a receiver or conflicts with another sender.
// Any of those receivers weigh less than the senders that they conflict with can send, so a set
// gains more than the slack by exchanging the former for the latter.
func (c *conflicts) excludeOutweighed(ctx context.Context, l *graph.Lists[int32]) (count int) {
	n := c.Variables
	f := flow{
		Lists: l, supply: make([]int64, n), room: make([]int64, n), received: make([]int64, len(l.Items)),
		senderLayer: make([]int32, n), receiverLayer: make([]int32, n), opposite: make([]int32, len(l.Items)),
	}
	next := slices.Clone(l.Starts)
	for arc, u := range l.Items {
		f.opposite[arc] = next[u]
		next[u]++
	}
	for v := range int32(n) {
		f.supply[v], f.room[v] = max(c.weight(v)-c.Slack, 0), max(c.weight(v), 0)
	}
	for phase := 0; f.layer(); phase++ {
		if phase == mostFlowPhases || ctx.Err() != nil {
			return 0
		}
		f.senderArc, f.receiverArc = append(f.senderArc[:0], l.Starts...), append(f.receiverArc[:0], l.Starts...)
		for v := range int32(n) {
			f.supply[v] -= f.send(v, f.supply[v])
		}
	}
	for v, layer := range f.receiverLayer {
		if layer > 0 {
			c.excluded[v] = true
			count++
		}
	}
	return count
}

// flow is Dinic's algorithm between two copies of a graph, the senders and the receivers.
type flow struct {
	*graph.Lists[int32]
	opposite     []int32 // the same conflict, in the list of its other end
	supply, room []int64 // what each sender has left, and what each receiver can still take
	received     []int64 // by place in the receiver's list

	senderLayer, receiverLayer []int32 // the steps from a sender with supply, counted from 1; 0 if out of reach
	senderArc, receiverArc     []int32 // the first conflict that is not yet blocked in this phase
	queue                      []int32
}

// layer finds what can be reached, and reports whether any of it has room.
func (f *flow) layer() (hasRoom bool) {
	clear(f.senderLayer)
	clear(f.receiverLayer)
	f.queue = f.queue[:0]
	for v, supply := range f.supply {
		if supply > 0 {
			f.senderLayer[v], f.queue = 1, append(f.queue, int32(v))
		}
	}
	for at := 0; at < len(f.queue); at++ {
		layer := f.senderLayer[f.queue[at]]
		for _, u := range f.At(f.queue[at]) {
			if f.receiverLayer[u] > 0 {
				continue
			}
			f.receiverLayer[u], hasRoom = layer, hasRoom || f.room[u] > 0
			for arc := f.Starts[u]; arc < f.Starts[u+1]; arc++ {
				if v := f.Items[arc]; f.received[arc] > 0 && f.senderLayer[v] == 0 {
					f.senderLayer[v], f.queue = layer+1, append(f.queue, v)
				}
			}
		}
	}
	return hasRoom
}

// send moves up to amount from a sender into the next layer, and returns how much it moved.
func (f *flow) send(v int32, amount int64) (sent int64) {
	for ; sent < amount && f.senderArc[v] < f.Starts[v+1]; f.senderArc[v]++ {
		if arc := f.senderArc[v]; f.receiverLayer[f.Items[arc]] == f.senderLayer[v] {
			taken := f.receive(f.Items[arc], amount-sent)
			f.received[f.opposite[arc]] += taken
			if sent += taken; sent == amount {
				break
			}
		}
	}
	return sent
}

// receive takes up to amount, for which it may hand back what other senders can send elsewhere.
func (f *flow) receive(u int32, amount int64) (taken int64) {
	taken = min(amount, f.room[u])
	f.room[u] -= taken
	for ; taken < amount && f.receiverArc[u] < f.Starts[u+1]; f.receiverArc[u]++ {
		if arc := f.receiverArc[u]; f.senderLayer[f.Items[arc]] == f.receiverLayer[u]+1 {
			moved := f.send(f.Items[arc], min(amount-taken, f.received[arc]))
			f.received[arc] -= moved
			if taken += moved; taken == amount {
				break
			}
		}
	}
	return taken
}
