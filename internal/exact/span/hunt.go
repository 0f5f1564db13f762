package span

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

const (
	// A ball has from smallestBall to twice that many variables.
	smallestBall = 10

	// A ball may cost this many times the span itself, or leastBallWork.
	ballWorkFactor = 8
	leastBallWork  = 2_000_000

	// mostHuntDraws bounds the search for a new state in a wider span, and so the growth that can go unnoticed.
	mostHuntDraws = 4096
)

// Hunt looks for choices that the states of the patterns' span never make. It releases a ball of
// variables at a time, which lets every bond in it break, and solves the contraction again. It returns
// one state for each ball that gave any new ones, and the patterns take them in. The last may be below
// the level. It ends after so much work, or once its balls have covered the model that many times.
func (p *Patterns) Hunt(ctx context.Context, span *Span, level Energies, random *rand.Rand, rounds int, work int64) (_ []model.State, spent int64, _ error) {
	h := hunt{Patterns: p, fixOnly: span.fixOnly, span: span, level: level, random: random, incidence: p.model.Incidence(), left: work}
	if span.Work > work {
		return nil, 0, nil
	}
	for range rounds {
		covered := make([]bool, p.problem.Variables)
		for _, centre := range random.Perm(len(covered)) {
			if covered[centre] {
				continue
			}
			ball := h.ball(centre)
			for _, v := range ball[:(len(ball)+1)/2] { // the outer half has bonds that stay contracted
				covered[v] = true
			}
			if more, err := h.release(ctx, ball); !more || err != nil {
				return h.found, work - h.left, err
			}
		}
	}
	return h.found, work - h.left, nil
}

type hunt struct {
	*Patterns
	fixOnly   bool
	level     Energies
	random    *rand.Rand
	incidence *model.Incidence
	left      int64

	span  *Span // of the patterns as they are; nil once they have changed
	found []model.State
}

// ball returns variables around the centre, the nearest first.
func (h *hunt) ball(centre int) []int32 {
	size := smallestBall + h.random.IntN(smallestBall+1)
	ball := []int32{int32(centre)}
	var neighbours []int32
	for i := 0; i < len(ball) && len(ball) < size; i++ {
		neighbours = neighbours[:0]
		h.incidence.Neighbours(h.model, int(ball[i]), func(v int) { neighbours = append(neighbours, int32(v)) })
		h.random.Shuffle(len(neighbours), func(a, b int) { neighbours[a], neighbours[b] = neighbours[b], neighbours[a] })
		for _, v := range neighbours {
			if len(ball) < size && !slices.Contains(ball, v) {
				ball = append(ball, v)
			}
		}
	}
	return ball
}

// release tries one ball, and reports whether the hunt goes on.
func (h *hunt) release(ctx context.Context, ball []int32) (more bool, err error) {
	if h.span == nil {
		var spent int64
		h.span, spent, err = h.Contract(h.fixOnly, nil).Solve(ctx, h.level, h.left)
		if h.left -= spent; err != nil {
			return false, ignoreWidth(err)
		}
		if h.span.Lower != nil {
			h.found = append(h.found, h.span.Lower)
			return false, nil
		}
	}
	wider, spent, err := h.Contract(h.fixOnly, ball).Solve(ctx, h.level, max(min(ballWorkFactor*h.span.Work, h.left), leastBallWork))
	switch h.left -= spent; {
	case err != nil:
		return h.left > 0, ignoreWidth(err)
	case wider.Lower != nil:
		h.found = append(h.found, wider.Lower)
		return false, nil
	case wider.Total.Cmp(h.span.Total) > 0:
		if s := h.newState(wider); s != nil {
			h.Add(s)
			h.found, h.span = append(h.found, s), nil
		}
	}
	return h.left > 0, nil
}

// newState draws from a wider span until a state lies outside the present one, if that is likely to happen.
func (h *hunt) newState(wider *Span) model.State {
	growth := new(big.Int).Sub(wider.Total, h.span.Total)
	if growth.Mul(growth, big.NewInt(mostHuntDraws)).Cmp(wider.Total) < 0 {
		return nil
	}
	drawer := diagram.NewDrawer(&wider.reduced, wider.Blocks())
	for range mostHuntDraws {
		h.left -= int64(5 * len(wider.blocks))
		if s := wider.Expand(drawer.Draw(h.random)); !h.span.Obeys(s) {
			return s
		}
	}
	return nil
}

func ignoreWidth(err error) error {
	if errors.Is(err, ErrTooWide) {
		return nil
	}
	return err
}
