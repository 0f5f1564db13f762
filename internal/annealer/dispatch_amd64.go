//go:build !noasm

package annealer

import "golang.org/x/sys/cpu"

func vectorKernels() (usable []*kernel) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW {
		usable = append(usable, &kernel{
			name: "avx512",
			fill: fillAVX512,
			sweep: [formats]sweepFunc{
				sweepTableAVX512, sweepTiersAVX512, sweepBytesAVX512, sweepQuadsAVX512, sweepWordsAVX512, sweepDwordsAVX512, sweepLongAVX512,
			},
			sum:  sumAVX512,
			pack: packAVX512,
		})
	}
	if cpu.X86.HasAVX2 {
		usable = append(usable, &kernel{
			name: "avx2",
			fill: fillAVX2,
			sweep: [formats]sweepFunc{
				sweepTableAVX2, sweepTiersAVX2, sweepBytesAVX2, sweepQuadsAVX2, sweepWordsAVX2, sweepDwordsAVX2, sweepLongAVX2,
			},
			sum:  sumAVX2,
			pack: packAVX2,
		})
	}
	return usable
}
