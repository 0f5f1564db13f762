package kernel

import (
	"encoding/binary"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

// Collector turns replicas into reads.
type Collector struct {
	sampler.ReadList
	gauge     *Gauge
	variables int
	stride    int
	wanted    int
	recent    [64]recentEnergy // spares most reads a map look-up, when energies have one plane
	rows      []byte
}

type recentEnergy struct {
	sum         int64
	energyPlace int32 // plus one
}

// NewCollector returns a collector of so many reads.
func NewCollector(k *Kernel, d Dynamics, variables, wanted int) *Collector {
	c := &Collector{gauge: d.Energies().Gauge(k), variables: variables, stride: d.Stride(), wanted: wanted}
	c.EnergyPlaces, c.States = make([]int32, 0, wanted), make([]byte, 0, wanted*model.StateSize(variables))
	c.rows = make([]byte, Lanes*c.rowSize())
	return c
}

func (c *Collector) rowSize() int { return (c.variables + 63) / 64 * 8 }

func (c *Collector) full() bool { return c.Len() >= c.wanted }

// Collect takes one read from each replica, until it is full.
func (c *Collector) Collect(spins []uint64) {
	size, rowSize := model.StateSize(c.variables), c.rowSize()
	for word := 0; word < c.stride && !c.full(); word++ {
		group := spins[word:]
		c.gauge.measure(group)
		c.transpose(group)
		for lane := range min(Lanes, c.wanted-c.Len()) {
			c.Add(c.rows[lane*rowSize:][:size], c.laneEnergyPlace(lane))
		}
	}
}

func (c *Collector) laneEnergyPlace(lane int) int32 {
	if c.gauge.planes > 1 {
		return c.EnergyPlace(c.gauge.exact(lane))
	}
	sum := c.gauge.totals[0][lane]
	recent := &c.recent[uint64(sum)*sampler.Golden>>58]
	if recent.energyPlace == 0 || recent.sum != sum {
		*recent = recentEnergy{sum, c.EnergyPlace(c.gauge.exact(lane)) + 1}
	}
	return recent.energyPlace - 1
}

// transpose fills rows with one state for each lane.
func (c *Collector) transpose(spins []uint64) {
	for first := 0; first < c.variables; first += 64 {
		var square [64]uint64
		for i := range min(64, c.variables-first) {
			square[63-i] = spins[(first+i)*c.stride] // a state has its first variable in the highest bit
		}
		transposeSquare(&square)
		for lane, row := range &square {
			binary.BigEndian.PutUint64(c.rows[lane*c.rowSize()+first/8:], row)
		}
	}
}

// transposeSquare exchanges bit j of word i with bit i of word j, by swapping ever smaller squares.
func transposeSquare(square *[64]uint64) {
	for size, mask := 32, uint64(1<<32-1); size > 0; size, mask = size/2, mask^mask<<(size/2) {
		for first := 0; first < 64; first += 2 * size {
			for i := first; i < first+size; i++ {
				upper, lower := &square[i&63], &square[(i+size)&63]
				difference := (*upper>>(size&63) ^ *lower) & mask
				*upper ^= difference << (size & 63)
				*lower ^= difference
			}
		}
	}
}
