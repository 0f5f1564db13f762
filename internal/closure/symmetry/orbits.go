package symmetry

import (
	"context"

	"fairenum/internal/graph"
	"fairenum/internal/model"
)

// Grouping is counted in units of about a nanosecond.
const (
	mostGroupingWork = 3e9
	mostOutsideWork  = 1e8 // on states that the set lacks
	mostOutsideBytes = 32 << 20
	imageWork        = 80
	mappingWork      = 2

	leastTabledStates = 1 << 14
	mostTables        = 64
)

// Orbits is a set's states, grouped by a Group.
type Orbits struct {
	Of       []int32 // by state: its orbit, numbered from 0 in order of first appearance
	Count    int
	MaySplit bool // the work ran out, and states of one orbit may have been left apart
	Closed   bool // the set is known to hold every image of its states, or a mirror image of that
}

// grouping joins states with their images. It numbers those of the set first, and then the images that the
// set lacks, through which two of its states may be related.
type grouping struct {
	*Group
	pivots          []int // by mirror: the variable that is clear in a reduced state
	tables          []byteTable
	inside, outside *model.StateSet
	orbits          *graph.Forest
	open            []int32 // states with an image that was not looked at
	work            int64

	images  []byte // that wait to be looked up together
	sources []int32
}

// Orbits groups the states of a set that has the group's projection, and does not change it.
func (g *Group) Orbits(ctx context.Context, set *model.StateSet) (Orbits, error) {
	w := &grouping{Group: g, inside: set, outside: model.NewStateSet(g.variables), orbits: graph.NewForest(set.Len())}
	reduced, err := w.reduceAll(ctx, set)
	if err == nil && len(g.Generators) > 0 {
		err = w.joinImages(ctx)
	}
	if err != nil {
		return Orbits{}, err
	}
	blocks := w.orbits.Blocks(w.inside.Len())
	result := Orbits{Of: blocks.Of, Count: blocks.Count, Closed: w.outside.Len()+len(w.open) == 0}
	for _, number := range w.open { // only two orbits that were both left unfinished can be parts of one
		result.MaySplit = result.MaySplit || w.orbits.Root(number) != w.orbits.Root(w.open[0])
	}
	if reduced != nil {
		for number, place := range reduced {
			reduced[number] = result.Of[place]
		}
		result.Of = reduced
	}
	return result, nil
}

// reduce makes states equal that differ only by mirrors and hidden variables.
func (w *grouping) reduce(s model.State) {
	for i, pivot := range w.pivots {
		if s.Bit(pivot) == 0 {
			continue
		} else if len(w.Mirrors[i]) == w.variables {
			s.FlipAll(w.variables)
			continue
		}
		for _, v := range w.Mirrors[i] {
			s.Flip(int(v))
		}
	}
	for i, mask := range w.shown {
		s[i] &= mask
	}
}

// reduceAll puts the reduced states inside, and returns the number of each. It returns nil if there is nothing to reduce.
func (w *grouping) reduceAll(ctx context.Context, set *model.StateSet) (numbers []int32, err error) {
	if len(w.Mirrors) == 0 && w.shown == nil {
		return nil, ctx.Err()
	}
	for _, mirror := range w.Mirrors {
		w.pivots = append(w.pivots, firstShown(mirror, w.shown))
	}
	w.inside, numbers = model.NewStateSet(w.variables), make([]int32, set.Len())
	var s model.State
	for number := range numbers {
		if number%model.WarmStates == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s = append(s[:0], set.At(number)...)
		w.reduce(s)
		place, _ := w.inside.Add(s)
		numbers[number] = int32(place)
	}
	return numbers, nil
}

func (w *grouping) joinImages(ctx context.Context) error {
	size := model.StateSize(w.variables)
	if size <= tableBytes && w.inside.Len() >= leastTabledStates && len(w.Generators) <= mostTables {
		for _, generator := range w.Generators {
			w.tables = append(w.tables, generator.byteTable(size))
		}
	}
	limit := int64(mostGroupingWork)
	for number := 0; number < w.inside.Len()+w.outside.Len(); number++ { //nolint:intrange // the outside grows meanwhile
		if number%model.WarmStates == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if number == w.inside.Len() {
			limit = min(limit, w.work+mostOutsideWork)
		}
		w.addImages(int32(number), limit)
		if number+1 == w.inside.Len()+w.outside.Len() {
			w.lookUpImages()
		}
	}
	return nil
}

func (w *grouping) addImages(number int32, limit int64) {
	var s model.State
	if outside := int(number) - w.inside.Len(); outside < 0 {
		s = w.inside.At(int(number))
	} else {
		s = w.outside.At(outside)
	}
	for i, generator := range w.Generators {
		if w.work > limit {
			w.open = append(w.open, number)
			return
		}
		if w.tables != nil {
			w.images = w.tables[i].appendImage(w.images, s)
		} else if w.work += mappingWork * int64(len(generator)); generator.Changes(s) {
			w.images = generator.AppendImage(w.images, s)
		} else {
			continue
		}
		w.reduce(w.images[len(w.images)-len(s):])
		w.work += int64(imageWork + 2*len(s) + len(w.pivots))
		if w.sources = append(w.sources, number); len(w.sources) == model.WarmStates {
			w.lookUpImages()
		}
	}
}

func (w *grouping) lookUpImages() {
	size := model.StateSize(w.variables)
	w.inside.Warm(w.images)
	for i, source := range w.sources {
		image := w.images[i*size:][:size]
		number, found := w.inside.Find(image)
		if !found {
			if number, found = w.outside.Find(image); !found && w.outside.Len()*(size+imageWork) < mostOutsideBytes {
				number, found = w.outside.Add(image)
			}
			number += w.inside.Len()
		}
		if found {
			w.orbits.Join(source, int32(number))
		} else if len(w.open) == 0 || w.open[len(w.open)-1] != source {
			w.open = append(w.open, source)
		}
	}
	w.images, w.sources = w.images[:0], w.sources[:0]
}
