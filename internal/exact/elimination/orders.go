package elimination

import (
	"cmp"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/graph"
)

// Sweeps returns orders of a graph's vertices in which few of those that have come have neighbours still to come. None passes the width.
func Sweeps(neighbours graph.Lists[int32], width int) (orders [][]int32) {
	g := &termGraph{vertices: make([]int32, neighbours.Len()), adjacent: neighbours}
	for v := range g.vertices {
		g.vertices[v] = int32(v)
	}
	for _, style := range sweepStyles {
		if order := sweep(g, nil, style, 0, width); order != nil {
			slices.Reverse(order) // the front of a sweep lies ahead of it
			orders = append(orders, order)
		}
	}
	return orders
}

// mostFillSteps bounds the squared degrees of a graph whose depths are sought.
const mostFillSteps = 50_000_000

// Depths returns for each variable how far from the middle of a tree decomposition it first occurs, or nil if none
// within the width is found. Deciding the shallow variables first splits a problem into components.
func Depths(p *method.Problem, width int) []int32 {
	g, steps := newTermGraph(p, width), 0
	for v := 0; g != nil && v < p.Variables; v++ {
		steps += g.degree(int32(v)) * max(g.degree(int32(v)), width)
	}
	if g == nil || steps > mostFillSteps {
		return nil
	}
	f := newFillGraph(g, width, nil)
	if f.scopes = make([][]int32, p.Variables); !f.eliminateUpTo(lastKey - 1) {
		return nil
	}
	places, sizes, adjacent := make([]int, p.Variables), make([]int, p.Variables), make([][]int32, p.Variables)
	for place, v := range f.order {
		places[v] = place
	}
	var roots []int32
	for _, v := range f.order {
		if sizes[v]++; len(f.scopes[v]) == 0 {
			roots = append(roots, v)
			continue
		}
		parent := slices.MinFunc(f.scopes[v], func(a, b int32) int { return places[a] - places[b] })
		sizes[parent], adjacent[parent], adjacent[v] = sizes[parent]+sizes[v], append(adjacent[parent], v), append(adjacent[v], parent)
	}
	depths, distances := make([]int32, p.Variables), make([]int32, p.Variables) // both from 1; distances are those of the bags
	for _, root := range roots {
		middle := root
		for heavy := 0; heavy >= 0; {
			if heavy = slices.IndexFunc(adjacent[middle], func(u int32) bool { return sizes[u] < sizes[middle] && 2*sizes[u] > sizes[root] }); heavy >= 0 {
				middle = adjacent[middle][heavy]
			}
		}
		distances[middle] = 1
		for queue := []int32{middle}; len(queue) > 0; queue = queue[1:] {
			bag := queue[0]
			for _, v := range append(f.scopes[bag], bag) {
				depths[v] = cmp.Or(depths[v], distances[bag])
			}
			for _, next := range adjacent[bag] {
				if distances[next] == 0 {
					distances[next], queue = distances[bag]+1, append(queue, next)
				}
			}
		}
	}
	return depths
}
