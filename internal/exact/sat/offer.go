package sat

import (
	"fairenum/internal/exact/method"
	"fairenum/internal/model/diagram"
)

// offer hands over states that cover every variable.
func (s *search) offer(all states) {
	if all.node == diagram.Empty {
		return
	}
	s.work += 2 * s.builder.Nodes()
	s.work += method.OfferSet(s.found, s.builder.Build(all.node), s.originals, all.energy+s.offset)
}

// renewBuilder drops a large builder between cubes, since each offer scans all of it.
func (s *search) renewBuilder() {
	if s.builder.Nodes() > s.limits.sharedNodes {
		s.builder, s.cache, s.cacheBytes = diagram.NewBuilder(s.originals), map[string]compiled{}, 0
	}
}
