package structure

import (
	"math"
	"slices"

	"fairenum/internal/model"
)

const (
	inspectedMembers = 16

	descentSweeps = 500
	descentShare  = 0.9 // of the largest gain, which a sweep of the descent asks for

	// A side of a table is one-hot, and not at-most-one, if this share of its groups seem to be.
	filledShare = 0.7
)

// counter works out how many members of each clique are meant to be set. The penalty P/2 × (Σ bits − k)² gives each member
// the linear term −P × (k − ½), which says so exactly unless the objective has linear terms too. A low state says it roughly.
type counter struct {
	*cliqueFinder
	inverted  bool      // the groups count clear bits
	rewards   []float64 // by variable: what setting it alone gains
	set       []bool    // a low state
	penalties []float64 // by clique

	exact map[string]bool // by a group's key: its rewards give its count exactly
}

func newCounter(f *cliqueFinder) *counter {
	c := &counter{cliqueFinder: f, exact: map[string]bool{}}
	c.descend()
	set, nearlyFull := 0, false
	for _, clique := range f.cliques {
		count := c.count(clique.members)
		set, nearlyFull = set+2*count-len(clique.members), nearlyFull || count > 1 && count >= len(clique.members)-1
		c.penalties = append(c.penalties, c.penalty(clique))
	}
	if c.inverted = set > 0 && nearlyFull; c.inverted {
		c.descend()
	}
	return c
}

// penalty returns the coupling that most pairs of a clique have, or else its weakest.
func (c *counter) penalty(q clique) float64 {
	if !q.wide {
		return q.low
	}
	var values []float64
	for i, v := range q.members[:min(len(q.members), inspectedMembers)] {
		for _, other := range q.members[i+1:] {
			if coupling := c.coupling(v, other); q.holds(coupling) {
				values = append(values, coupling)
			}
		}
	}
	if len(values) == 0 {
		return q.low
	}
	slices.Sort(values)
	median := values[len(values)/2]
	if values[min(len(values)-1, slices.Index(values, median)+len(values)/2)] == median {
		return median
	}
	return values[0]
}

// descend finds the rewards, and a low state, by setting variables while that gains anything.
func (c *counter) descend() {
	c.rewards, c.set = make([]float64, c.Variables()), make([]bool, c.Variables())
	for v := range c.rewards {
		c.rewards[v] = -c.linear(int32(v), c.inverted)
	}
	gains := slices.Clone(c.rewards)
	// Taking the large gains first keeps the state from conflicts that no single flip could undo.
	for least, sweep := slices.Max(gains), 0; least > 0 && sweep < descentSweeps; sweep++ {
		least = 0
		for v, gain := range gains {
			if !c.set[v] {
				least = max(least, descentShare*gain)
			}
		}
		for v := range gains {
			if !c.set[v] && gains[v] > least {
				c.set[v] = true
				c.eachCoupling(int32(v), func(other int32, coupling float64) { gains[other] -= coupling })
			}
		}
	}
}

func (c *counter) count(members []int32) (count int) {
	for _, v := range members {
		if c.set[v] {
			count++
		}
	}
	return count
}

// groups returns a group for each clique. One that takes one member at most has the lower bound 1 only if that is exact.
func (c *counter) groups() (groups []Group) {
	singles, largestSingle := 0, 0
	for _, q := range c.cliques {
		if c.count(q.members) <= 1 {
			singles, largestSingle = singles+1, max(largestSingle, len(q.members))
		}
	}
	for i, q := range c.cliques {
		g := Group{Penalty: c.penalties[i], Low: c.count(q.members)}
		for _, v := range q.members {
			g.Members = append(g.Members, model.NewLiteral(int(v), !c.inverted))
		}
		if k, exact := c.exactCount(int32(i)); exact {
			g.Low, c.exact[g.key()] = k, true
		} else if g.Low == 1 || 2*singles > len(c.cliques) && len(q.members) <= largestSingle { // a higher count is taken for a fault of the low state
			g.Low = 0
		}
		if g.High = max(g.Low, 1); g.High < len(g.Members) {
			groups = append(groups, g)
		}
	}
	return groups
}

// exactCount returns the count that the rewards of most members give, with or without a one-hot group across each.
func (c *counter) exactCount(place int32) (count int, exact bool) {
	members, seen := c.cliques[place].members, c.count(c.cliques[place].members)
	for _, across := range []float64{0.5, 0} {
		votes := map[int]int{}
		for _, v := range members {
			other := 0.0
			if i := slices.IndexFunc(c.within[v], func(q int32) bool { return q != place }); i >= 0 {
				other = c.penalties[c.within[v][i]]
			}
			k := 0.5 + (c.rewards[v]-float64(across*other))/c.penalties[place]
			whole := math.Round(k)
			// A group across that takes several members has a large reward of its own.
			if math.Abs(k-whole) > sameWithin*whole || whole < 1 || whole >= float64(len(members)) || other > 0 && whole > 1 && seen <= 1 {
				continue
			}
			if votes[int(whole)]++; 2*votes[int(whole)] > len(members) {
				return int(whole), true
			}
		}
	}
	return 0, false
}

// settle sets the lower bounds, which depend on where a group lies in a table, and lists the groups that Broken checks.
func (c *counter) settle(s *Structure) {
	for i := range s.Groups {
		c.settleSide(s.Groups[i:i+1], 1)
		if g := s.Groups[i]; c.exact[g.key()] {
			s.doubtless = append(s.doubtless, g)
		} else if g.High > 1 {
			s.doubtless = append(s.doubtless, c.widened(g)...)
		}
	}
	for _, t := range s.Tables {
		c.settleSide(t.Rows, room(t.Columns))
		c.settleSide(t.Columns, len(t.Rows))
		permutation := len(t.Rows) == len(t.Columns) && room(t.Columns) == len(t.Rows) &&
			!slices.ContainsFunc(t.Rows, func(row Group) bool { return len(row.Members) < len(t.Columns) })
		for _, g := range slices.Concat(t.Rows, t.Columns) {
			if permutation {
				g.Low = 1
			}
			if permutation && len(t.Rows) > 3 || c.exact[g.key()] {
				s.doubtless = append(s.doubtless, g)
			}
		}
	}
}

func room(groups []Group) (members int) {
	for _, g := range groups {
		members += g.High
	}
	return members
}

// settleSide gives one lower bound to the groups that take one member at most.
func (c *counter) settleSide(side []Group, roomAcross int) {
	filled, single := 0, 0
	for _, g := range side {
		if g.High == 1 && g.Penalty > 0 {
			if single++; g.Low == 1 || slices.ContainsFunc(g.Members, func(member model.Literal) bool { return c.set[member.Variable()] }) {
				filled++
			}
		}
	}
	for i := range side {
		if g := &side[i]; g.High == 1 && g.Penalty > 0 {
			if g.Low = 0; float64(filled) >= filledShare*float64(single) && single <= roomAcross {
				g.Low = 1
			}
		}
	}
}

// widened returns a cardinality with room for every count that can have been meant: the one that the rewards give if they
// are all the penalty's, and the one that is best in random states. It returns none if the penalty has no one value,
// or if a member may have been overlooked.
func (c *counter) widened(g Group) []Group {
	size := float64(len(g.Members))
	var rewards, couplings, penalised, outside float64
	for _, member := range g.Members {
		v := int32(member.Variable())
		rewards += c.rewards[v]
		c.eachCoupling(v, func(other int32, coupling float64) {
			if _, inside := slices.BinarySearch(g.Members, model.NewLiteral(int(other), member.Value())); inside {
				if couplings += coupling; (band{low: g.Penalty}).holds(coupling) {
					penalised++
				}
			} else {
				outside += max(coupling, 0)
			}
		})
	}
	if penalised < valueShare*size*(size-1) || couplings <= 0 || 4*outside > g.Penalty*size {
		return nil
	}
	plain, best := 0.5+rewards/size/g.Penalty, 0.5+rewards*(size-1)/couplings
	g.Low, g.High = int(max(0, math.Round(min(plain, best)))), int(min(size, math.Round(max(plain, best))))
	return []Group{g}
}
