// Package constrained draws reads from a model that has constraints, whether it states them or was penalised by hand.
//
// # Moves
//
// A walker holds one state. Its moves keep the counts of a structure's groups: the exchange of a set and a clear
// member, the exchange of two rows of a table, and the reversal or shift of a stretch of a tour. A loose walker also flips
// single members, at the cost of the group's penalty. The outputs of gates move with their inputs.
// Every move obeys detailed balance.
//
// # Energy
//
// A walker's energy is a float64 of three parts: couplings, the costs of groups, and rules, which stand for every other
// constraint, clause and product. A broken hard rule costs a penalty of about the objective's own size, which grows with the
// distance from keeping it. So states that keep all hard rules have their true weights, and the others are paths between them.
// The quench raises the penalty to the true one. Energies of reads never come from a walker, but from the model.
//
// # Vector kernels
//
// A walker is one replica, since each replica would move other variables. Where couplings and clauses can express every
// constraint, as in covers and packings, a lowered model with the same penalties can run on the vector kernels instead.
package constrained
