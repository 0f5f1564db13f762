package graph

import "slices"

// StrongBlocks divides the vertices of a directed graph into sets in which each can reach every other (Tarjan, 1972).
func StrongBlocks(successors *Lists[int32]) Blocks {
	n := successors.Len()
	b := Blocks{Of: slices.Repeat([]int32{-1}, n)}
	numbers, lowest, next := make([]int32, n), make([]int32, n), slices.Clone(successors.Starts) // numbers count visits from 1
	var path, open []int32
	var visits int32
	visit := func(v int32) {
		visits++
		numbers[v], lowest[v], path, open = visits, visits, append(path, v), append(open, v)
	}
	for start := range int32(n) {
		if numbers[start] == 0 {
			visit(start)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if next[v] < successors.Starts[v+1] {
				u := successors.Items[next[v]]
				if numbers[u] == 0 {
					visit(u) // and this arc comes again when that is done
					continue
				}
				if next[v]++; b.Of[u] < 0 {
					lowest[v] = min(lowest[v], lowest[u])
				}
				continue
			}
			if path = path[:len(path)-1]; lowest[v] == numbers[v] {
				for b.Of[v] < 0 {
					b.Of[open[len(open)-1]], open = int32(b.Count), open[:len(open)-1]
				}
				b.Count++
			}
		}
	}
	return b
}
