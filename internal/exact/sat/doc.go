// Package sat finds all the cheapest states of a formula by a clause-learning search with components.
package sat
