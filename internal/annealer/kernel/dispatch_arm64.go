//go:build !noasm

package kernel

// Every processor that Go runs on as arm64 has NEON.
func vectorKernels() []*Kernel {
	return []*Kernel{{
		name: "neon", maskWork: 1.5,
		fill: fillNEON, gatherNibbles: gatherNibblesNEON, sum: sumNEON, pack: packNEON,
		sweep: [layouts][formats]sweepFunc{
			masked:      {sweepTableNEON, sweepTiersNEON, sweepWordsNEON, sweepDwordsNEON, sweepLongNEON},
			maskedBytes: {words: sweepBytesNEON},
			quads:       {sweepQuadTableNEON, sweepQuadTiersNEON, sweepQuadWordsNEON, sweepQuadDwordsNEON},
			quadBytes:   {words: sweepQuadBytesNEON},
			sliced:      {sweepSlicedTableNEON, sweepSlicedTiersNEON, sweepSlicedWordsNEON},
		},
	}}
}
