"""Samplers that a user keeps in the working folder."""
import dimod


class Unlisted(dimod.GroundSampler):
    """Takes a seed without listing it, as dimod's RandomSampler does."""

    parameters = {"num_reads": []}

    def sample(self, bqm, num_reads, seed=None):
        return super().sample(bqm, num_reads, seed, 1e-9)


class Composite:
    parameters = {}
    child = Unlisted()

    def sample(self, bqm, **options):
        return self.child.sample(bqm, **options)


class Solver:
    """Returns the same states on every call."""

    parameters = {}

    def sample(self, bqm, states):
        return Unlisted().sample(bqm, states, 1)


def factory():
    return Composite()
