package method

import "context"

// cancelCheckWork is the work between two looks at the context.
const cancelCheckWork = 1 << 20

// Meter counts a method's work, in units of about a nanosecond on the reference core.
type Meter struct {
	ctx          context.Context
	limit, spent int64
	nextCheck    int64
	cancelled    bool
}

// NewMeter returns a meter that runs out after so much work, or when ctx ends.
func NewMeter(ctx context.Context, limit int64) *Meter { return &Meter{ctx: ctx, limit: limit} }

// Spend counts work, and reports whether any is left.
func (m *Meter) Spend(work int) bool {
	if m.spent += int64(work); m.spent >= m.nextCheck {
		m.nextCheck, m.cancelled = m.spent+cancelCheckWork, m.ctx.Err() != nil
	}
	return m.spent < m.limit && !m.cancelled
}

// Spent returns the work so far.
func (m *Meter) Spent() int64 { return m.spent }

// Left returns the work that may still be done.
func (m *Meter) Left() int64 { return max(0, m.limit-m.spent) }

// Cancelled reports whether Spend has seen the context end. A step that cannot be split may go on
// after the meter has run out, but not after this.
func (m *Meter) Cancelled() bool { return m.cancelled }
