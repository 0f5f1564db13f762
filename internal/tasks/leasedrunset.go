package tasks

import (
	"maps"
	"slices"
	"sync"
)

// leasedRunSet is the runs that a worker holds, by lease token. Its zero value is empty.
type leasedRunSet struct {
	mutex sync.Mutex
	runs  map[int64]*leasedRun
}

func (s *leasedRunSet) add(r *leasedRun) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.runs == nil {
		s.runs = map[int64]*leasedRun{}
	}
	s.runs[r.lease.Token] = r
}

func (s *leasedRunSet) remove(r *leasedRun) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.runs, r.lease.Token)
}

func (s *leasedRunSet) tokens() []int64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Collect(maps.Keys(s.runs))
}

// with calls act on the run with this token, if there is one.
func (s *leasedRunSet) with(token int64, act func(*leasedRun)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if r, found := s.runs[token]; found {
		act(r)
	}
}
