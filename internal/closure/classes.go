package closure

import (
	"context"

	"fairenum/internal/model"
)

// Classes groups the states of a set that differ only by a symmetry of the model.
type Classes struct {
	Of         []int32 // by state: its class, numbered from 0 in order of first appearance
	Count      int
	MaySplit   bool   // states of one class may have been left apart
	Symmetries string // the order of the group found, in decimal, or empty if it is unknown
}

// Classes groups a set, which it does not change. The set must have the neighbourhood's projection.
func (nb *Neighbourhood) Classes(ctx context.Context, set *model.StateSet) (Classes, error) {
	classes := Classes{Of: make([]int32, set.Len()), MaySplit: true} // only mirrors are known
	seen := model.NewProjectedSet(nb.model.Variables(), nb.shown)
	var s model.State
	for number := range classes.Of {
		if err := ctx.Err(); err != nil {
			return Classes{}, err
		}
		s = append(s[:0], set.At(number)...)
		for _, component := range nb.mirrors {
			if nb.shown == nil && s.Bit(int(component[0])) == 1 {
				for _, v := range component {
					s.Flip(int(v))
				}
			}
		}
		class, _ := seen.Add(s)
		classes.Of[number] = int32(class)
	}
	classes.Count = seen.Len()
	return classes, nil
}
