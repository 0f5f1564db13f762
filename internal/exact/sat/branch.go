package sat

import (
	"slices"

	"fairenum/internal/exact/elimination"
	"fairenum/internal/exact/method"
	"fairenum/internal/tunable"
)

const (
	pairLink  = 1024 // the weight of a clause with two unassigned literals
	leastLink = 16   // keeps a variable that occurs only one way from scoring nothing

	conflictsPerDecision = 4    // above so many, refuting takes more of the work than compiling
	activityShare        = 0.01 // of a score, for each recent conflict
	thinShare            = 8    // a thin layer has less than one in so many of a component's variables
)

func (s *search) mostlyRefuting() bool { return int(s.conflicts) > conflictsPerDecision*s.decisions }

// chooseBranch picks the shown variable of the queue to decide first. To refute, that is one in many clauses
// and recent conflicts. Otherwise it is one in short clauses both ways, and of equals the lowest, so
// that different branches arrive at the same components.
func (s *search) chooseBranch() int32 {
	// The queue starts with its lowest variable, which is no indicator.
	best, top, refuting, candidates := s.splitter.queue[0], 0.0, s.mostlyRefuting(), s.splitter.candidates()
	if depths := s.depths(); depths != nil && s.projection == nil {
		candidates = s.shallowest(depths)
	}
	if s.projection != nil && !slices.ContainsFunc(candidates, s.shows) {
		candidates = s.splitter.queue
	}
	for _, v := range candidates {
		whenClear, whenSet := float64(s.splitter.links[2*v]+leastLink), float64(s.splitter.links[2*v+1]+leastLink)
		score := whenClear * whenSet
		if refuting {
			score = (whenClear + whenSet) * (1/activityShare + s.order.activity[v]/s.order.increment)
		}
		if s.shows(v) && (score > top || score == top && v < best) {
			best, top = v, score
		}
	}
	return best
}

// A tree decomposition guides the search if its width is at most one in so many of the variables, and at most mostWidth.
const widthOneIn, mostWidth = 5, 200

var decomposing = tunable.Technique("tree-decomposition")

func depthsOf(p *method.Problem) []int32 {
	if !decomposing.On() {
		return nil
	}
	return elimination.Depths(p, min(p.Variables/widthOneIn, mostWidth))
}

// shallowest returns the variables of the queue that lie nearest to the middle of the tree decomposition.
func (s *search) shallowest(depths []int32) (variables []int32) {
	s.work += 2 * len(s.splitter.queue)
	for _, v := range s.splitter.queue {
		switch {
		case int(v) >= s.originals:
		case len(variables) == 0 || depths[v] == depths[variables[0]]:
			variables = append(variables, v)
		case depths[v] < depths[variables[0]]:
			variables = append(variables[:0], v)
		}
	}
	return variables
}

// candidates returns the queue, or just a thin layer near its middle, since deciding that splits it.
func (p *splitter) candidates() []int32 {
	best, size := p.queue, len(p.queue)
	lowest := size * size / thinShare
	for i, end := range p.layerEnds[1:] {
		start := p.layerEnds[i]
		offCentre := max(start+end-size, size-start-end)
		if thickness := (end - start) * (size + 2*offCentre); thickness < lowest && start > size/4 && end < size-size/4 {
			best, lowest = p.queue[start:end], thickness
		}
	}
	return best
}
