package structuretest

import (
	"math/rand/v2"
	"slices"
)

// Grid returns rows that each choose one column, with no objective. Variable r × columns + c is row r in column c.
// Each column takes one row, or at most one if there are more columns than rows.
func Grid(rows, columns int) Puzzle {
	p := Puzzle{Variables: rows * columns}
	for r := range rows {
		p.Counts = append(p.Counts, Count{every(r*columns, 1, columns), 1, 1})
	}
	for c := range columns {
		p.Counts = append(p.Counts, Count{every(c, columns, rows), rows / columns, 1})
	}
	return p
}

func every(first, step, count int) (members []int) {
	for i := range count {
		members = append(members, first+i*step)
	}
	return members
}

// Tour returns a round trip with distances from 1 to longest. Rows are cities and columns are stops.
// From home, it starts and ends at one more city, which has no variables.
func Tour(random *rand.Rand, cities, longest int, fromHome bool) Puzzle {
	p, legs := Grid(cities, cities), cities
	if fromHome {
		legs--
	}
	for a := range cities {
		if home := 1 + random.IntN(longest); fromHome {
			p.Terms = append(p.Terms, Term{a * cities, a * cities, home}, Term{a*cities + legs, a*cities + legs, home})
		}
		for b := range a {
			distance := 1 + random.IntN(longest)
			for stop := range legs {
				next := (stop + 1) % cities
				p.Terms = append(p.Terms, Term{a*cities + stop, b*cities + next, distance}, Term{b*cities + stop, a*cities + next, distance})
			}
		}
	}
	return p
}

// Assignment returns a quadratic assignment to places on a grid that is three wide, with flows from 0 to 3.
func Assignment(random *rand.Rand, facilities, places int) Puzzle {
	p := Grid(facilities, places)
	for f := range facilities {
		for g := range f {
			flow := random.IntN(4)
			for a := range places {
				for b := range places {
					distance := max(a/3-b/3, b/3-a/3) + max(a%3-b%3, b%3-a%3)
					p.Terms = append(p.Terms, Term{f*places + a, g*places + b, flow * distance})
				}
			}
		}
	}
	return p
}

// Crystal returns a ring of sites that hold so many atoms of each species, with energies up to 9 between any two.
func Crystal(random *rand.Rand, sites int, atoms ...int) Puzzle {
	species, all := len(atoms), 0
	p := Puzzle{Variables: sites * species}
	for s, count := range atoms {
		p.Counts, all = append(p.Counts, Count{every(s, species, sites), count, count}), all+count
	}
	for site := range sites {
		p.Counts = append(p.Counts, Count{every(site*species, 1, species), all / sites, 1})
	}
	energies := map[[3]int]int{}
	for i := range p.Variables {
		for j := range i - i%species {
			apart := i/species - j/species
			key := [3]int{min(apart, sites-apart), min(i%species, j%species), max(i%species, j%species)}
			if _, known := energies[key]; !known {
				energies[key] = random.IntN(10)
			}
			p.Terms = append(p.Terms, Term{i, j, energies[key]})
		}
	}
	return p
}

// Bisection returns the cut of a random graph, with twice as many edges as vertices, into halves.
func Bisection(random *rand.Rand, vertices int) Puzzle {
	p := Puzzle{Variables: vertices, Counts: []Count{{every(0, 1, vertices), vertices / 2, vertices / 2}}}
	for range 2 * vertices {
		ends := random.Perm(vertices)
		p.Terms = append(p.Terms, Term{ends[0], ends[0], 1}, Term{ends[1], ends[1], 1}, Term{ends[0], ends[1], -2})
	}
	return p
}

// Colouring returns the colouring of a random graph with fewest edges whose ends are alike.
func Colouring(random *rand.Rand, vertices, colours, edges int) Puzzle {
	p := Grid(vertices, colours)
	p.Counts = p.Counts[:vertices]
	for range edges {
		ends := random.Perm(vertices)
		for c := range colours {
			p.Terms = append(p.Terms, Term{ends[0]*colours + c, ends[1]*colours + c, 1})
		}
	}
	return p
}

// Queens returns n queens of which none attacks another.
func Queens(n int) Puzzle {
	p := Grid(n, n)
	for length := 2; length <= n; length++ {
		p.Counts = append(p.Counts, Count{every(n-length, n+1, length), 0, 1}, Count{every(length-1, n-1, length), 0, 1})
		if length < n {
			p.Counts = append(p.Counts, Count{every((n-length)*n, n+1, length), 0, 1}, Count{every((n-length+1)*n-1, n-1, length), 0, 1})
		}
	}
	return p
}

// Without returns the puzzle without these variables, as if they were clear.
func (p Puzzle) Without(variables ...int) Puzzle {
	places, left := make([]int, p.Variables), Puzzle{}
	for v := range places {
		if places[v] = -1; !slices.Contains(variables, v) {
			places[v] = left.Variables
			left.Variables++
		}
	}
	for _, term := range p.Terms {
		if places[term.I] >= 0 && places[term.J] >= 0 {
			left.Terms = append(left.Terms, Term{places[term.I], places[term.J], term.Weight})
		}
	}
	for _, count := range p.Counts {
		var members []int
		for _, member := range count.Members {
			if places[member] >= 0 {
				members = append(members, places[member])
			}
		}
		left.Counts = append(left.Counts, Count{members, count.Low, count.High})
	}
	return left
}

// Reduced returns random terms of third and fourth order on n bits, made quadratic by a helper variable
// for each product of two, which the penalty ties to them.
func Reduced(random *rand.Rand, n, terms, penalty int) Puzzle {
	p, helpers := Puzzle{Variables: n}, map[[2]int]int{}
	product := func(x, y int) int {
		key := [2]int{min(x, y), max(x, y)}
		if _, known := helpers[key]; !known {
			z := p.Variables
			helpers[key], p.Variables = z, z+1
			p.Terms = append(p.Terms, Term{z, z, 3 * penalty}, Term{x, z, -2 * penalty}, Term{y, z, -2 * penalty}, Term{x, y, penalty})
		}
		return helpers[key]
	}
	for range terms {
		v := random.Perm(n)
		first, last := product(v[0], v[1]), v[2]
		if random.IntN(2) == 0 {
			first, last = product(first, v[2]), v[3]
		}
		p.Terms = append(p.Terms, Term{first, last, random.IntN(7) - 3}, Term{v[0], v[0], random.IntN(3) - 1})
	}
	return p
}
