package constrained

import "fairenum/internal/model/structure"

// feed is a variable's part in a gate.
type feed struct {
	other, output int32
	passes        [2]bool // by the other input's bit: the output changes when this input does
}

// gateSet is a structure's gates on a walker's bits.
type gateSet struct {
	gates   []structure.Gate
	feeds   [][]feed // by variable
	outputs []bool   // by variable
}

func newGateSet(gates []structure.Gate, inverted []bool) gateSet {
	s := gateSet{feeds: make([][]feed, len(inverted)), outputs: make([]bool, len(inverted))}
	for _, g := range gates {
		x, y := g.Inputs[0], g.Inputs[1]
		if inverted[x] {
			g.Table = g.Table&0b0101<<1 | g.Table&0b1010>>1
		}
		if inverted[y] {
			g.Table = g.Table&0b0011<<2 | g.Table&0b1100>>2
		}
		differs := func(a, b int) bool { return (g.Table>>a^g.Table>>b)&1 == 1 }
		s.feeds[x] = append(s.feeds[x], feed{y, g.Output, [2]bool{differs(0, 1), differs(2, 3)}})
		s.feeds[y] = append(s.feeds[y], feed{x, g.Output, [2]bool{differs(0, 2), differs(1, 3)}})
		s.gates, s.outputs[g.Output] = append(s.gates, g), true
	}
	return s
}

// withOutputs returns the variables, followed by the outputs whose due values change when they flip. An output
// that was wrong stays wrong, so the same move undoes the whole, whatever the state.
func (w *walker) withOutputs(variables []int32) []int32 {
	all := w.carried[:0]
	all = append(all, variables...)
	for i := 0; i < len(all); i++ {
		v := all[i]
		w.bits[v], w.odd[v] = w.bits[v]^1, !w.odd[v]
		for _, f := range w.feeds[v] {
			if f.passes[w.bits[f.other]&1] {
				all = append(all, f.output)
			}
		}
		w.effort.ruleTerms += 2 + len(w.feeds[v])
	}
	w.carried = all[:0]
	for _, v := range all {
		if w.odd[v] {
			w.bits[v], w.odd[v], w.carried = w.bits[v]^1, false, append(w.carried, v)
		}
	}
	return w.carried
}
