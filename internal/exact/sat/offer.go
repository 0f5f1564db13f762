package sat

import "fairenum/internal/model/diagram"

// offer hands over states that cover every variable: as a list, if that is the smaller.
func (s *search) offer(all states) {
	if all.node == diagram.Empty {
		return
	}
	d := s.builder.Build(all.node)
	s.work += 500 + 2*s.builder.Nodes() + 80*d.Nodes()
	if count := d.Count(); !count.IsInt64() || count.Int64() > int64(4*d.Nodes()/(1+s.originals)) {
		s.found.OfferAll(d, all.energy)
		return
	}
	for state := range d.States() {
		s.work += 10 * s.originals
		s.found.Offer(state, all.energy)
	}
}

// renewBuilder drops a large builder between cubes, since each offer scans all of it.
func (s *search) renewBuilder() {
	if s.builder.Nodes() > s.limits.sharedNodes {
		s.builder, s.cache, s.cacheBytes = diagram.NewBuilder(s.originals), map[string]compiled{}, 0
	}
}
