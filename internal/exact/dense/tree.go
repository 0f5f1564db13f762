package dense

import (
	"cmp"
	"slices"
)

const (
	keyRows    = 6 // more rule out more settings, but each doubles the look-ups
	leafPoints = 8

	fewestTreeSpins = 10 // a smaller tree saves next to nothing

	pointWork, splitWork = 6, 12
	buildWork            = 15 // for each point and depth
)

// point is a setting of the tree's spins, with what it adds to the root of each key row.
type point struct {
	rises [keyRows]float64
	bits  uint64
}

// tree holds every setting of the spins from depth first up to but not including end. Its key rows are the last of those depths.
type tree struct {
	squares    *squares
	first, end int
	keys       int
	points     []point
	splits     []float64 // by node: the first has the number 1, and the children of i have 2i and 2i + 1
}

// branch is a setting with the sum of its squares.
type branch struct {
	setting
	sum float64
}

func newTree(s *squares, first, end, keys int) *tree {
	spins := end - first
	t := &tree{squares: s, first: first, end: end, keys: keys, points: make([]point, 1<<spins), splits: make([]float64, 1<<spins/leafPoints)}
	for i := range t.points {
		p := &t.points[i]
		p.bits = uint64(i)
		for key := range keys {
			p.rises[key] = s.rise(end-keys+key, end, p.bits)
		}
	}
	t.build(t.points, 1, 0)
	return t
}

func treeWork(spins int) float64 { return float64(buildWork * spins << spins) }

func (t *tree) nextKey(key int) int {
	if key+1 == t.keys {
		return 0
	}
	return key + 1
}

func (t *tree) build(points []point, node, key int) {
	if len(points) <= leafPoints {
		return
	}
	half := len(points) / 2
	placeMedian(points, key)
	t.splits[node] = points[half].rises[key]
	t.build(points[:half], 2*node, t.nextKey(key))
	t.build(points[half:], 2*node+1, t.nextKey(key))
}

// placeMedian leaves no higher point before the middle one, and no lower one after it.
func placeMedian(points []point, key int) {
	middle := len(points) / 2
	for low, high := 0, len(points)-1; low < high; {
		pivot, i, j := points[middle].rises[key], low, high
		for i <= j {
			for points[i].rises[key] < pivot {
				i++
			}
			for points[j].rises[key] > pivot {
				j--
			}
			if i <= j {
				points[i], points[j] = points[j], points[i]
				i, j = i+1, j-1
			}
		}
		if j < middle {
			low = i
		}
		if i > middle {
			high = j
		}
	}
}

// lookup searches a tree, for one goroutine.
type lookup struct {
	*tree
	roots    [keyRows]float64 // with the tree's spins clear
	gaps     [keyRows]float64 // the least square of each key row within the present node
	room     float64
	matches  []match
	branches []branch
	work     int
}

// match is a point's bits, with the sum of the key rows' squares.
type match struct {
	bits uint64
	sum  float64
}

// find returns, in ascending order, the ways to go on from a setting of the earlier spins, whose squares have
// the given sum, without exceeding the limit. They are valid until the next call.
func (l *lookup) find(earlier setting, sum, limit float64) (_ []branch, work int) {
	l.room, l.matches, l.branches, l.work = limit-sum, l.matches[:0], l.branches[:0], l.keys*rowWork
	for key := range l.keys {
		row := l.end - l.keys + key
		l.roots[key] = l.squares.root(row, earlier.then(row+1-l.first, 0))
	}
	l.visit(l.points, 1, 0, 0)
	for _, m := range l.matches {
		total := sum + m.sum
		for row := l.end - l.keys - 1; row >= l.first && total <= limit; row-- {
			root := l.squares.root(row, earlier.then(row+1-l.first, m.bits>>(l.end-1-row)))
			total, l.work = total+float64(root*root), l.work+rowWork/2
		}
		if total <= limit {
			l.branches = append(l.branches, branch{earlier.then(l.end-l.first, m.bits), total})
		}
	}
	slices.SortFunc(l.branches, func(a, b branch) int { return cmp.Compare(a.low, b.low) })
	return l.branches, l.work + len(l.branches)*matchWork
}

// visit takes a node in which the squares add up to at least the given sum.
func (l *lookup) visit(points []point, node, key int, least float64) {
	for ; len(points) > leafPoints; key = l.nextKey(key) {
		l.work += splitWork
		half, root := len(points)/2, l.roots[key]+l.splits[node]
		near, far := 0, 1
		if root < 0 {
			near, far = 1, 0
		}
		gap, before := float64(root*root), l.gaps[key]
		if farLeast := least - before + gap; farLeast <= l.room {
			l.gaps[key] = gap
			l.visit(points[far*half:][:half], 2*node+far, l.nextKey(key), farLeast)
			l.gaps[key] = before
		}
		points, node = points[near*half:][:half], 2*node+near
	}
	l.work += pointWork * len(points)
	for i := range points {
		var sum float64
		for key := range keyRows {
			root := l.roots[key] + points[i].rises[key]
			sum += float64(root * root)
		}
		if sum <= l.room {
			l.matches = append(l.matches, match{points[i].bits, sum})
		}
	}
}
