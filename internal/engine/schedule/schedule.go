// Package schedule shares a run's counted work among those who work on it: tuning, sampling and a proof.
// It sees only what each has cost and how far it has got, so its choices are the same on every machine.
package schedule

import "math"

// A party that guesses at the work left gets nearShare while that is near, and the inverse once it is farFactor times as much.
// So none is held up more than threefold by another, however wrong the guess.
const nearShare, farFactor = 2, 30

// stalledShare is that of a party whose work has led nowhere so far.
const stalledShare = 1.0 / 8

// Outlook says what a party knows of the work that it has left.
type Outlook uint8

// The outlooks.
const (
	Unknown Outlook = iota
	Guessed
	Known
	Stalled
)

// Party is one who wants a share of the work.
type Party struct {
	Spent, Next int64 // so far, and on its next job
	Outlook     Outlook
	Left        float64
}

// share is all or nothing if the party knows what it needs, so that no work goes into what will be left off.
func (p Party) share(near float64) float64 {
	switch {
	case p.Outlook == Stalled:
		return stalledShare
	case p.Outlook == Known && p.Left <= near:
		return math.Inf(1)
	case p.Outlook == Known:
		return 0
	case p.Outlook == Guessed && p.Left <= near:
		return nearShare
	case p.Outlook == Guessed && p.Left > farFactor*near:
		return 1.0 / nearShare
	}
	return 1
}

// Turn returns the party that is furthest behind its share, or the first of equals. Half of its next job counts as done, so that a
// long one waits for the others' short ones. An end is near if it takes no more than so much work.
func Turn(near float64, parties ...Party) (turn int) {
	least := math.Inf(1)
	for i, p := range parties {
		if used := float64(1+p.Spent+p.Next/2) / p.share(near); used < least {
			turn, least = i, used
		}
	}
	return turn
}
