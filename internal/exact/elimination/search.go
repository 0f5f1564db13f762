package elimination

import (
	"errors"

	"fairenum/internal/exact/kernel"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/settings"
)

// Search works through a range of settings of the fixed variables, and always finishes at least one.
// Without a slack, it offers one diagram.
func (m *Method) Search(part method.Part, pieces int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	left, err := settings.Parse(part, m.settings())
	if err != nil {
		return nil, err
	}
	whole := left
	switch m.laneBytes {
	case 1:
		err = search[int8](m, &left, found, meter)
	case 2:
		err = search[int16](m, &left, found, meter)
	case 4:
		err = search[int32](m, &left, found, meter)
	default:
		err = search[int64](m, &left, found, meter)
	}
	if errors.Is(err, errCancelled) {
		left = whole // since what was found has not been offered
	} else if err != nil {
		return nil, err
	}
	return left.Split(pieces, m.step()), nil
}

// search takes settings off the front of the range.
func search[T kernel.Lane](m *Method, left *settings.Range, found *method.Collector, meter *method.Meter) error {
	s := m.schedule()
	t := &tracer[T]{checkpointing: m.checkpointing(m.limits), problem: m.problem, mostEntries: m.limits.mostEntries}
	t.schedule, t.meter, t.minimizer.Kernel, t.pool.mostBytes = s, meter, m.kernel, m.limits.mostBytes
	t.values, t.gains, t.steps = make([][]T, s.root()), make([]int64, s.root()), make([]traceStep, s.root())
	meter.Spend(setupWork * len(s.buckets))
	best, listed := groundStates{Method: m, found: found, meter: meter}, lister{Method: m, found: found, meter: meter}
	for more := true; more; more = left.First < left.End && meter.Spend(0) {
		t.setting, t.threshold = left.First, best.threshold()
		err := t.run(m.settings() > 1)
		switch {
		case errors.Is(err, errAboveThreshold):
			err = nil
		case err != nil:
		case t.excited:
			if err = m.offerExcited(&t.trace, t.setting, found, meter); errors.Is(err, errManyEnergies) {
				err = listed.list(&t.trace, t.setting)
			}
		default:
			err = best.add(&t.trace, t.setting)
		}
		if err != nil {
			return err
		}
		left.First++
	}
	best.offer()
	return nil
}

// run finds the trace of the setting. If that is unlikely to be wanted, a pass that keeps no tables,
// and so stays in the caches, finds the optimum first.
func (t *tracer[T]) run(unlikely bool) error {
	defer t.releaseAll()
	if unlikely {
		if err := t.advance(0, t.root()); err != nil {
			return err
		}
		if t.tables.optimum() > t.threshold {
			return errAboveThreshold
		}
		t.releaseAll()
	}
	clear(t.steps)
	return t.follow(0, t.root())
}
