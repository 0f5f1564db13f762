package subgraph

import (
	"math/bits"
	"slices"

	"fairenum/internal/graph"
)

const (
	// width bounds the blocks of a scope. Two more double the cost of a sweep, and gain no more than that.
	width = 8

	// A block with more bonds is fixed, since each neighbour's elimination would go through them all.
	mostBonds = 1024

	// fixed stands for the member of a variable that does not flip.
	fixed = -1
)

// plan is a subgraph. Its members are blocks, numbered in the order of their elimination.
type plan struct {
	members []int32   // by variable
	scopes  [][]int32 // by member: the later ones that its table depends on, ascending. The first is its parent.
}

// planner always eliminates a block with the fewest neighbours. Where even those are too many, it joins or fixes some.
type planner struct {
	*Chooser
	graph.Blocks
	joins bool

	bonds    [][]bond // by block, like all that follows
	reaches  []int64
	absences []int
	gone     []bool
	adjacent [][]int32 // ascending; of a block that is gone, those that it had then

	joined graph.Forest
	heirs  []int32 // by root in joined: the block that the others of its set were joined into

	waiting [][]int32 // by degree: blocks that have or had it
	scratch []int32
}

func (c *Chooser) newPlanner(b graph.Blocks, joins bool) *planner {
	p := &planner{
		Chooser: c, Blocks: b, joins: joins,
		absences: make([]int, b.Count), heirs: make([]int32, b.Count), gone: make([]bool, b.Count), adjacent: make([][]int32, b.Count),
	}
	p.bonds, p.reaches = c.graph.outward(b)
	for v, block := range b.Of {
		p.absences[block] = max(p.absences[block], c.absences[v])
	}
	for block, reach := range p.reaches {
		p.heirs[block] = int32(block)
		p.gone[block] = reach > heaviestBlock*c.graph.reach || len(p.bonds[block]) > mostBonds
	}
	p.gone[b.Of[c.graph.variables]] = true
	if !c.graph.hasFields { // to flip all other blocks is as good as to flip this one
		p.gone[slices.Index(p.reaches, slices.Max(p.reaches))] = true
	}
	for block, bonds := range p.bonds {
		p.scratch = p.scratch[:0]
		for _, each := range bonds {
			if other := b.Of[each.J]; !p.gone[other] {
				p.scratch = append(p.scratch, other)
			}
		}
		slices.Sort(p.scratch)
		p.setAdjacent(int32(block), slices.Compact(p.scratch))
	}
	return p
}

func (p *planner) plan() plan {
	var order []int32
	for block, ok := p.next(); ok; block, ok = p.next() {
		if len(p.adjacent[block]) <= width {
			order = append(order, block)
			p.remove(block, p.adjacent[block])
			continue
		}
		p.wait(block)
		if !p.joins || !p.joinNear(block) {
			p.remove(p.busiestNear(block), nil)
		}
	}
	numbers := slices.Repeat([]int32{fixed}, p.Count)
	for number, block := range order {
		numbers[block] = int32(number)
	}
	result := plan{members: make([]int32, len(p.Of)), scopes: make([][]int32, len(order))}
	for v, block := range p.Of {
		result.members[v] = numbers[p.heir(block)]
	}
	for number, block := range order {
		scope := p.adjacent[block]
		for i, other := range scope {
			scope[i] = numbers[p.heir(other)]
		}
		slices.Sort(scope)
		result.scopes[number] = slices.DeleteFunc(slices.Compact(scope), func(member int32) bool { return member == fixed })
	}
	return result
}

func (p *planner) setAdjacent(block int32, others []int32) {
	p.adjacent[block] = append(p.adjacent[block][:0], others...)
	p.wait(block)
}

func (p *planner) wait(block int32) {
	degree := len(p.adjacent[block])
	for len(p.waiting) <= degree {
		p.waiting = append(p.waiting, nil)
	}
	p.waiting[degree] = append(p.waiting[degree], block)
}

// next returns a random block of the lowest degree.
func (p *planner) next() (block int32, ok bool) {
	for degree, list := range p.waiting {
		for len(list) > 0 {
			at, last := p.random.IntN(len(list)), len(list)-1
			block, list[at], list = list[at], list[last], list[:last]
			p.waiting[degree] = list
			if !p.gone[block] && len(p.adjacent[block]) == degree {
				return block, true
			}
		}
	}
	return 0, false
}

// remove takes a block out of the graph, and makes each of its neighbours adjacent to the given ones.
func (p *planner) remove(block int32, instead []int32) {
	p.gone[block] = true
	for _, neighbour := range p.adjacent[block] {
		p.replace(neighbour, block, instead)
	}
}

func (p *planner) replace(block, lost int32, gained []int32) {
	union, had := p.scratch[:0], p.adjacent[block]
	for len(had)+len(gained) > 0 {
		var least int32
		if len(gained) == 0 || len(had) > 0 && had[0] <= gained[0] {
			least, had = had[0], had[1:]
		} else {
			least, gained = gained[0], gained[1:]
		}
		if least != block && least != lost && (len(union) == 0 || least != union[len(union)-1]) {
			union = append(union, least)
		}
	}
	p.scratch = union
	p.setAdjacent(block, union)
}

// busiestNear returns the neighbour to fix: one with many neighbours itself, that has not been fixed of late.
func (p *planner) busiestNear(block int32) (busiest int32) {
	most := -1
	for _, other := range p.adjacent[block] {
		if score := len(p.adjacent[other]) * (1024 + p.random.IntN(512)) / (1 + p.absences[other]); score > most {
			busiest, most = other, score
		}
	}
	return busiest
}

// joinNear joins two among a block and its neighbours, by a bond that seldom changes. It reports whether any were light enough.
func (p *planner) joinNear(block int32) bool {
	near := append(slices.Clone(p.adjacent[block]), block)
	var from, into int32
	least := 0
	for i, one := range near {
		for _, each := range p.bonds[one] {
			other := p.heir(p.Of[each.J])
			if !slices.Contains(near[:i], other) || p.reaches[one]+p.reaches[other] > heaviestBlock*p.graph.reach {
				continue
			}
			differ := bits.OnesCount64(p.states[each.I] ^ p.states[each.J])
			if score := (1 + min(differ, lanes-differ)) * (1024 + p.random.IntN(1536)); least == 0 || score < least {
				from, into, least = one, other, score
			}
		}
	}
	if least > 0 {
		p.join(from, into)
	}
	return least > 0
}

func (p *planner) heir(block int32) int32 { return p.heirs[p.joined.Root(block)] }

func (p *planner) join(from, into int32) {
	p.joined.Join(from, into)
	p.heirs[p.joined.Root(into)], p.reaches[into] = into, 0
	p.bonds[into] = slices.DeleteFunc(slices.Concat(p.bonds[into], p.bonds[from]), func(b bond) bool { return p.heir(p.Of[b.J]) == into })
	for _, each := range p.bonds[into] {
		p.reaches[into] += magnitude(each)
	}
	p.remove(from, []int32{into})
	p.replace(into, from, p.adjacent[from])
}

// postorder returns the members with each subtree in one stretch, so that few tables are needed at a time.
func (p plan) postorder() []int32 {
	count := len(p.scopes)
	sizes, next, order := make([]int, count), make([]int, count), make([]int32, count)
	for member, scope := range p.scopes {
		sizes[member]++
		if len(scope) > 0 {
			sizes[scope[0]] += sizes[member]
		}
	}
	nextRoot := 0
	for member, scope := range slices.Backward(p.scopes) {
		start := &nextRoot
		if len(scope) > 0 {
			start = &next[scope[0]]
		}
		next[member], *start = *start, *start+sizes[member]
		order[*start-1] = int32(member)
	}
	return order
}
