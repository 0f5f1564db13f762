package frontier

import (
	"errors"
	"math/bits"

	"fairenum/internal/exact/method"
	"fairenum/internal/model/diagram"
)

// walk goes through the steps and back.
type walk struct {
	threshold int64
	meter     *method.Meter

	layers [][][2]int32 // by step, setting and value: the next setting, counted from 1, if no way there is cheaper; or 0
	energy int64        // of the ground states
}

// Search works on the whole problem at once.
func (m *Method) Search(_ method.Part, _ int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	w := walk{threshold: found.Threshold(), meter: meter}
	if feasible, has := m.problem.Model.HighestFeasible(); has && m.problem.Threshold(feasible) < w.threshold {
		w.threshold = m.problem.Threshold(feasible)
		if ended := w.forward(m.steps); ended && w.energy > w.threshold {
			w.threshold = found.Threshold()
			w.forward(m.steps)
		}
	} else {
		w.forward(m.steps)
	}
	switch {
	case meter.Cancelled():
		return []method.Piece{{}}, nil
	case len(w.layers) < len(m.steps):
		return nil, errors.New("its frontier has more settings than it can keep")
	case w.energy <= w.threshold:
		method.OfferSet(found, w.back(m.steps), len(m.steps), w.energy)
	}
	return nil, nil
}

// forward reports whether it came to the end. Every ground state passes only through the cheapest ways to its settings.
func (w *walk) forward(steps []step) (ended bool) {
	now, next, count := new(table), new(table), 0
	now.reset(1)
	now.reach(0, 0)
	var ways [][2]int64 // the energies by which the layer's choices arrive
	w.layers = nil
	for i := range steps {
		if count += len(now.settings); count > mostSettings || !w.meter.Spend(settingWork*len(now.settings)) && w.meter.Cancelled() {
			return false
		}
		s, layer := &steps[i], make([][2]int32, len(now.settings))
		next.reset(2 * len(layer))
		ways = append(ways[:0], make([][2]int64, len(layer))...)
		for place, setting := range now.settings {
			for value, full := range [2]uint64{setting, setting | s.bit} {
				energy := now.energies[place] + charge(s.ending, full)
				if energy+s.least <= w.threshold && energy+s.least+charge(s.doomed, full) <= w.threshold {
					layer[place][value], ways[place][value] = next.reach(full&s.kept, energy), energy
				}
			}
		}
		for place := range layer {
			for value, to := range layer[place] {
				if to > 0 && ways[place][value] > next.energies[to-1] {
					layer[place][value] = 0
				}
			}
		}
		w.layers, now, next = append(w.layers, layer), next, now
	}
	w.energy = append(now.energies, method.NoThreshold+1)[0] // the last frontier is empty
	return true
}

func (w *walk) back(steps []step) *diagram.Diagram {
	b, later := diagram.NewBuilder(len(steps)), []diagram.Node{diagram.Empty, diagram.Unit}
	for i := len(steps) - 1; i >= 0; i-- {
		nodes := make([]diagram.Node, 1, 1+len(w.layers[i]))
		for _, next := range w.layers[i] {
			nodes = append(nodes, b.Decide(steps[i].variable, later[next[0]], later[next[1]]))
		}
		later, w.layers[i] = nodes, nil
	}
	return b.Build(later[1])
}

// table holds the settings of a frontier, with the lowest energy of the terms that have ended.
type table struct {
	settings []uint64
	energies []int64
	slots    []int32 // open addressing: a place counted from 1, or 0
}

func (t *table) reset(most int) {
	t.settings, t.energies, t.slots = t.settings[:0], t.energies[:0], append(t.slots[:0], make([]int32, 2<<bits.Len(uint(most)))...)
}

// reach notes a way to a setting, and returns its place counted from 1.
func (t *table) reach(setting uint64, energy int64) int32 {
	const golden = 0x9e3779b97f4a7c15
	mask := uint64(len(t.slots) - 1)
	for at := setting * golden >> bits.LeadingZeros64(mask); ; at = (at + 1) & mask {
		switch place := t.slots[at]; {
		case place == 0:
			t.settings, t.energies = append(t.settings, setting), append(t.energies, energy)
			t.slots[at] = int32(len(t.settings))
			return t.slots[at]
		case t.settings[place-1] == setting:
			t.energies[place-1] = min(t.energies[place-1], energy)
			return place
		}
	}
}
