package clique

// A search aims for at most aimWorkPerPair for each pair of vertices, and for at most mostAimWork.
const aimWorkPerPair, mostAimWork = 400, 200_000_000

// aim is the attempt, before the search proper, to find a set that nearly reaches the number of
// colours. Such a high need prunes so well that a planted set turns up at once, where a search from
// a low threshold would first list countless ties. An aim offers nothing, and may stop anywhere.
type aim struct {
	size   int64 // of the set that it looks for; 0 once it has ended
	budget int64 // the work that is left for it
}

func newAim(k *kernel) aim {
	return aim{int64(k.colours), min(mostAimWork, aimWorkPerPair*int64(k.size())*int64(k.size()))}
}

// pursue lowers the aim until a set reaches it, or it is near the best weight so far, or its budget
// is spent. It returns with the aim still set if the meter runs out first.
func (s *search) pursue(at position, best int64) position {
	k := s.kernel
	if at.aim.size == 0 {
		return at
	}
	s.report = func(_ []int32, weight int64) int64 {
		at.known, at.aim.size = max(at.known, weight), 0
		return unreachable
	}
	for at.aim.size > 0 && at.aim.budget > 0 && at.aim.size > best/k.unit+(int64(k.colours)-best/k.unit)/4 {
		before := s.meter.Spent()
		s.need, s.pauseAt = at.aim.size*k.unit, before+at.aim.budget
		at.rest = s.run(at.rest)
		at.aim.budget -= s.meter.Spent() - before
		if !s.interrupted {
			at.aim.size -= 1 + (int64(k.colours)-at.aim.size)/4
		}
		if at.aim.size > 0 && at.aim.budget > 0 && !s.meter.Spend(0) {
			return at
		}
	}
	return position{known: at.known}
}
