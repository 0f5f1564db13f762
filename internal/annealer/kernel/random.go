package kernel

import (
	"math/bits"

	"fairenum/internal/annealer/sampler"
)

// streams is eight xoshiro256++ generators: word w of generator g is at 8w + g.
type streams = [32]uint64

func newStreams(seed int64) (random streams) {
	start := sampler.SplitMix(uint64(seed))
	for i := range random {
		random[i] = sampler.SplitMix(start + sampler.Golden*uint64(i))
	}
	return random
}

// fill writes random bits to noise, whose length is a multiple of 8.
func fill(random *streams, noise []uint64) {
	for g := range 8 {
		s0, s1, s2, s3 := random[g], random[8+g], random[16+g], random[24+g]
		for i := g; i < len(noise); i += 8 {
			noise[i] = bits.RotateLeft64(s0+s3, 23) + s0
			shifted := s1 << 17
			s2 ^= s0
			s3 ^= s1
			s1 ^= s2
			s0 ^= s3
			s2 ^= shifted
			s3 = bits.RotateLeft64(s3, 45)
		}
		random[g], random[8+g], random[16+g], random[24+g] = s0, s1, s2, s3
	}
}
