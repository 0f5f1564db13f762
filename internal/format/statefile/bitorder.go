package statefile

import (
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// orderCheck compares the first rows with their reverses, since tools disagree on which end of a
// string of bits is the first variable.
type orderCheck struct {
	work                 int     // terms evaluated so far
	reads, better, worse float64 // all that were compared, and those whose reverse is better or worse
}

func (c *orderCheck) add(m *model.Model, s model.State, count int64) {
	const budget = 5_000_000
	if c.work > budget {
		return
	}
	c.work += evaluationCost(m)
	n := m.Variables()
	reverse := model.NewState(n)
	for i := range n {
		if s.Bit(i) == 1 {
			reverse.Flip(n - 1 - i)
		}
	}
	c.reads += float64(count)
	switch m.Energy(reverse).Cmp(m.Energy(s)) {
	case -1:
		c.better += float64(count)
	case 1:
		c.worse += float64(count)
	}
}

// warning speaks up if the reverses win by more than chance or a poor sampler explains.
func (c *orderCheck) warning() []scan.Warning {
	const lead, fewest = 3, 10
	if c.better < fewest || c.better < lead*c.worse || lead*c.better < c.reads {
		return nil
	}
	return []scan.Warning{{Code: scan.ReversedBits, Text: fmt.Sprintf("%.0f%% of the reads would be better with their bits reversed, and %.0f%% worse; "+
		"check the order: in Qiskit's counts the last character is the first variable, and in every other format the first",
		100*c.better/c.reads, 100*c.worse/c.reads)}}
}

func evaluationCost(m *model.Model) int { return 100 + m.Size() }
