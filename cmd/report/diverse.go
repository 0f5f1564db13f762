package main

import (
	"context"
	"iter"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
)

const (
	mostDiverse = 1000

	// The states are chosen among candidates: so many draws from a stored set, or a list's random part of at most so many states and bytes.
	diverseDraws, mostCandidates, mostCandidateBytes = 20_000, 100_000, 64 << 20
)

// mostDifferent yields the rows for --diverse, the same on each pass.
func (p *statePrinter) mostDifferent(ctx context.Context, rows iter.Seq2[statefile.Row, error]) iter.Seq2[statefile.Row, error] {
	room := max(p.diverse, min(mostCandidates, mostCandidateBytes/max(1, model.StateSize(p.run.Variables))))
	chosen, err := randomPart(rows, room)
	if err == nil {
		chosen, err = farthestFirst(ctx, p.layout.Model, p.projection(), chosen, p.diverse)
	}
	return func(yield func(statefile.Row, error) bool) {
		if err != nil {
			yield(statefile.Row{}, err)
			return
		}
		for _, row := range chosen {
			if !yield(row, nil) {
				return
			}
		}
	}
}

func randomPart(rows iter.Seq2[statefile.Row, error], size int) (part []statefile.Row, _ error) {
	random, seen := rand.New(rand.NewPCG(0, 0)), 0
	for row, err := range rows {
		if err != nil {
			return nil, err
		}
		row.State = slices.Clone(row.State)
		if seen++; seen <= size {
			part = append(part, row)
		} else if place := random.IntN(seen); place < size {
			part[place] = row
		}
	}
	return part, nil
}

// farthestFirst starts with a best candidate, and adds the one that is farthest from all chosen so far.
// Their least distance is then at least half of what any choice could reach (Gonzalez, 1985).
func farthestFirst(ctx context.Context, m *model.Model, shown model.Projection, candidates []statefile.Row, count int) (chosen []statefile.Row, _ error) {
	slices.SortStableFunc(candidates, func(a, b statefile.Row) int { return m.EnergyReaching(a.Objective).Cmp(m.EnergyReaching(b.Objective)) })
	// A gap is twice the distance to the nearest chosen state. That of a mirror image is one more, so that it is chosen last, but not never.
	gaps := slices.Repeat([]int{math.MaxInt}, len(candidates))
	for len(chosen) < min(count, len(candidates)) && slices.Max(gaps) > 0 && ctx.Err() == nil {
		next := candidates[slices.Index(gaps, slices.Max(gaps))]
		chosen = append(chosen, next)
		mirror := slices.Clone(next.State)
		mirror.FlipAll(m.Variables())
		ties := m.Energy(mirror).Cmp(m.Energy(next.State)) == 0
		for i, candidate := range candidates {
			if gaps[i] = min(gaps[i], 2*distance(candidate.State, next.State, shown)); ties {
				gaps[i] = min(gaps[i], 2*distance(candidate.State, mirror, shown)+1)
			}
		}
	}
	return chosen, ctx.Err()
}

// distance returns the number of shown variables in which two states differ.
func distance(a, b model.State, shown model.Projection) (differing int) {
	for i := range a {
		difference := a[i] ^ b[i]
		if shown != nil {
			difference &= shown[i]
		}
		differing += bits.OnesCount8(difference)
	}
	return differing
}
