package model

// Limits on a model. Together they keep every energy below 10^70, well inside an Int.
const (
	MaxVariables = 10_000_000
	MaxTerms     = 100_000_000 // couplings, conflicting pairs of a graph, or literals
	MaxExponent  = 400

	// MaxDigits bounds one number, and the span from the first digit of a model's
	// largest coefficient to the last digit of its finest.
	MaxDigits = 60

	// MaxConstraintLiterals bounds the constraints and their literals together.
	MaxConstraintLiterals = 10_000_000

	// MaxLiteralPairs bounds the sum of the squared lengths of clauses and products, which is what one sweep costs.
	MaxLiteralPairs = 500_000_000
)
