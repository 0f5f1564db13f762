//go:build !noasm

package kernel

import "golang.org/x/sys/cpu"

func vectorKernels() (usable []*Kernel) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW {
		usable = append(usable, &Kernel{
			name: "avx512", maskWork: 1,
			fill: fillAVX512, gatherNibbles: gatherNibblesAVX512, sum: sumAVX512, pack: packAVX512,
			sweep: [layouts][formats]sweepFunc{
				masked:      {sweepTableAVX512, sweepTiersAVX512, sweepWordsAVX512, sweepDwordsAVX512, sweepLongAVX512},
				maskedBytes: {words: sweepBytesAVX512},
				quads:       {sweepQuadTableAVX512, sweepQuadTiersAVX512, sweepQuadWordsAVX512, sweepQuadDwordsAVX512},
				quadBytes:   {words: sweepQuadBytesAVX512},
				sliced:      {sweepSlicedTableAVX512, sweepSlicedTiersAVX512, sweepSlicedWordsAVX512},
			},
		})
	}
	if cpu.X86.HasAVX2 {
		usable = append(usable, &Kernel{
			name: "avx2", maskWork: 1.4,
			fill: fillAVX2, gatherNibbles: gatherNibblesAVX2, sum: sumAVX2, pack: packAVX2,
			sweep: [layouts][formats]sweepFunc{
				masked:      {sweepTableAVX2, sweepTiersAVX2, sweepWordsAVX2, sweepDwordsAVX2, sweepLongAVX2},
				maskedBytes: {words: sweepBytesAVX2},
				quads:       {sweepQuadTableAVX2, sweepQuadTiersAVX2, sweepQuadWordsAVX2, sweepQuadDwordsAVX2},
				quadBytes:   {words: sweepQuadBytesAVX2},
				sliced:      {sweepSlicedTableAVX2, sweepSlicedTiersAVX2, sweepSlicedWordsAVX2},
			},
		})
	}
	return usable
}
