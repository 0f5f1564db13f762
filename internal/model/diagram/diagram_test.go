package diagram

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// example holds the states of four variables in which the first two differ and the last is set.
func example() *Diagram {
	b := NewBuilder(4)
	b.Fix(2, 1, Unit) // not reached
	differ := b.Decide(0, b.Fix(1, 1, Unit), b.Fix(1, 0, Unit))
	return b.Build(b.Product(differ, b.Product(b.Decide(2, Unit, Unit), b.Product(Unit, b.Fix(3, 1, Unit)))))
}

func lines(d *Diagram) (all []string) {
	for state := range d.States() {
		all = append(all, state.Bits(d.variables))
	}
	return all
}

func TestDiagramListsAndCounts(t *testing.T) {
	d := example()
	require.Equal(t, []string{"0101", "0111", "1001", "1011"}, lines(d))
	require.EqualValues(t, 4, d.Count().Int64())
	require.Equal(t, 9, d.Nodes())
}

func TestEncodingSurvivesATripAndNoticesACut(t *testing.T) {
	for _, d := range []*Diagram{example(), NewBuilder(0).Build(Unit), NewBuilder(3).Build(Empty)} {
		data, err := d.MarshalBinary()
		require.NoError(t, err)
		var decoded Diagram
		require.NoError(t, decoded.UnmarshalBinary(data))
		require.Equal(t, d.nodes, decoded.nodes)
		require.Equal(t, d.Count(), decoded.Count())
		for size := range data {
			require.Error(t, decoded.UnmarshalBinary(data[:size]))
		}
	}
}
