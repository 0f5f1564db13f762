package annealer

import "math/bits"

// streams is eight xoshiro256++ generators: word w of generator g is at 8w + g.
type streams = [32]uint64

// DeriveSeed returns a seed that is unrelated to those of other seeds and indexes. It is not negative.
func DeriveSeed(seed, index int64) int64 {
	return int64(splitMix(splitMix(uint64(seed))+golden*uint64(index)) >> 1)
}

const golden = 0x9e3779b97f4a7c15

func splitMix(x uint64) uint64 {
	x += golden
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func newStreams(seed int64) (random streams) {
	start := splitMix(uint64(seed))
	for i := range random {
		random[i] = splitMix(start + golden*uint64(i))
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
