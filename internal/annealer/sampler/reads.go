package sampler

import (
	"fairenum/internal/model"
)

// Reads is a list of states with their exact energies. Equal energies are stored once.
type Reads struct {
	Energies     []model.Int // distinct, in order of first appearance
	EnergyPlaces []int32     // for each read, its place in Energies
	States       []byte      // for each read, a state of equal size
}

// Len returns the number of reads.
func (r *Reads) Len() int { return len(r.EnergyPlaces) }

// Energy returns the energy of read i.
func (r *Reads) Energy(i int) model.Int { return r.Energies[r.EnergyPlaces[i]] }

// State returns the state of read i.
func (r *Reads) State(i int) model.State {
	size := len(r.States) / len(r.EnergyPlaces)
	return r.States[i*size : (i+1)*size]
}

// Select returns the reads at the given places, in that order.
func (r *Reads) Select(places []int32) Reads {
	var list ReadList
	for _, place := range places {
		list.Add(r.State(int(place)), list.EnergyPlace(r.Energy(int(place))))
	}
	return list.Reads
}

// ReadList builds Reads. Its zero value is empty.
type ReadList struct {
	Reads
	places map[model.Int]int32
}

// EnergyPlace returns the place of an energy in Energies, where it is added if it is new.
func (l *ReadList) EnergyPlace(energy model.Int) int32 {
	energyPlace, known := l.places[energy]
	if !known {
		if l.places == nil {
			l.places = map[model.Int]int32{}
		}
		energyPlace = int32(len(l.Energies))
		l.places[energy], l.Energies = energyPlace, append(l.Energies, energy)
	}
	return energyPlace
}

// Add appends a read.
func (l *ReadList) Add(s model.State, energyPlace int32) {
	l.EnergyPlaces, l.States = append(l.EnergyPlaces, energyPlace), append(l.States, s...)
}

// Evaluate returns count states that lie one after the other as reads, with the model's own energies.
func Evaluate(m *model.Model, states []byte, count int) Reads {
	list, size := ReadList{}, model.StateSize(m.Variables())
	for i := range count {
		state := states[i*size:][:size]
		list.Add(state, list.EnergyPlace(m.Energy(state)))
	}
	return list.Reads
}
