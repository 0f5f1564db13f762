"""A stand-in for the few parts of dimod that the examples use. Debian has no package of dimod."""
import collections
import enum
import itertools
import random


class Vartype(enum.Enum):
    SPIN = frozenset({-1, 1})
    BINARY = frozenset({0, 1})


class BinaryPolynomial(collections.UserDict):
    def __init__(self, terms, vartype):
        super().__init__({frozenset(term): bias for term, bias in terms.items()})
        self.vartype = Vartype[vartype]


class QuadraticModel:
    linear, quadratic, offset = {"i": 1}, {}, 0

    def vartype(self, variable):
        return "INTEGER"


class BinaryQuadraticModel:
    def __init__(self, linear, quadratic, offset, vartype):
        self.linear, self.quadratic, self.offset = linear, quadratic, offset
        self.vartype = Vartype[vartype]
        self.values = sorted(self.vartype.value)

    def energy(self, sample):
        return (self.offset + sum(bias * sample[v] for v, bias in self.linear.items())
                + sum(bias * sample[u] * sample[v] for (u, v), bias in self.quadratic.items()))


class SampleSet:
    def __init__(self, rows):
        self.rows = rows

    def data(self, fields, sorted_by="energy"):
        assert fields == ["sample", "num_occurrences"] and sorted_by is None
        return iter(self.rows)


class GroundSampler:
    """Draws ground states fairly. It aggregates and prints, as real samplers may."""

    parameters = {"num_reads": [], "seed": []}

    def sample(self, bqm, num_reads, seed, tolerance):
        print("sampling")
        samples = [dict(zip(bqm.linear, values)) for values in itertools.product(bqm.values, repeat=len(bqm.linear))]
        lowest = min(map(bqm.energy, samples))
        ground = [sample for sample in samples if bqm.energy(sample) <= lowest + tolerance]
        counts = collections.Counter(random.Random(seed).choices(range(len(ground)), k=num_reads))
        return SampleSet([(ground[k], count) for k, count in sorted(counts.items())])
