package sampler

// DeriveSeed returns a seed that is unrelated to those of other seeds and indexes. It is not negative.
func DeriveSeed(seed, index int64) int64 {
	return int64(SplitMix(SplitMix(uint64(seed))+Golden*uint64(index)) >> 1)
}

// Golden is 2^64 over the golden ratio, whose multiples are spread evenly.
const Golden = 0x9e3779b97f4a7c15

// SplitMix scrambles the bits of x.
func SplitMix(x uint64) uint64 {
	x += Golden
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
