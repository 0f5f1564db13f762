package annealer

import (
	"fairenum/internal/model"
)

// Reads is a list of states with their exact energies. Equal energies are stored once.
type Reads struct {
	Energies []model.Int // distinct, in order of first appearance
	Codes    []int32     // for each read, its place in Energies
	States   []byte      // for each read, a state of equal size
}

// Len returns the number of reads.
func (r *Reads) Len() int { return len(r.Codes) }

// Energy returns the energy of read i.
func (r *Reads) Energy(i int) model.Int { return r.Energies[r.Codes[i]] }

// State returns the state of read i.
func (r *Reads) State(i int) model.State {
	size := len(r.States) / len(r.Codes)
	return r.States[i*size : (i+1)*size]
}

// Select returns the reads at the given places, in that order.
func (r *Reads) Select(places []int32) Reads {
	var list readList
	for _, place := range places {
		list.add(r.State(int(place)), list.code(r.Energy(int(place))))
	}
	return list.Reads
}

// Evaluate returns states that came from outside as reads, computing each energy itself.
func Evaluate(m *model.Model, states []model.State) Reads {
	var list readList
	for _, s := range states {
		list.add(s, list.code(m.Energy(s)))
	}
	return list.Reads
}

// readList builds Reads. Its zero value is empty.
type readList struct {
	Reads
	codes map[model.Int]int32
}

func (l *readList) code(energy model.Int) int32 {
	code, known := l.codes[energy]
	if !known {
		if l.codes == nil {
			l.codes = map[model.Int]int32{}
		}
		code = int32(len(l.Energies))
		l.codes[energy], l.Energies = code, append(l.Energies, energy)
	}
	return code
}

func (l *readList) add(s model.State, code int32) {
	l.Codes, l.States = append(l.Codes, code), append(l.States, s...)
}
