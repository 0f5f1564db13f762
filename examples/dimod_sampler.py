#!/usr/bin/env python3
"""Offer any dimod sampler to fairenum.

    worker --external 'tabu=python3 dimod_sampler.py dwave.samplers.TabuSampler timeout=5'
    enqueue --sampler tabu model.coo

The first argument names a sampler class, or a function that returns a sampler, in an installed
module or in one in the working folder. Each NAME=VALUE after it goes to the sampler's sample
method, as JSON if it is valid JSON.
"""
from __future__ import annotations

import importlib
import inspect
import json
import os
import random
import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import Protocol, TypedDict

MOST_READS_PER_CALL = 1000  # hardware refuses large requests
TRIAL_READS = 50  # in each call that tests whether calls differ
TRIAL_CALLS = 12  # a fair sampler all but never gives the same reads this often


class ModelMessage(TypedDict):
    protocol: int
    vartype: str
    offset: float
    labels: list[object]
    linear: list[float]
    quadratic: list[tuple[int, int, float]]
    clauses: list[object]


class SampleSet(Protocol):
    def data(self, fields: list[str], sorted_by: None) -> Iterable[tuple[Mapping[Hashable, int], int]]: ...


class Sampler(Protocol):
    parameters: Mapping[str, object]

    def sample(self, bqm: object, **options: object) -> SampleSet: ...


def load_sampler(path: str) -> Sampler:
    module, _, name = path.rpartition(".")
    if not module:
        raise ValueError(f"name the sampler with its module, as in my_samplers.{name}")
    sys.path.append(os.getcwd())  # Python looks only beside this program
    sampler: Sampler = getattr(importlib.import_module(module), name)()
    return sampler


def accepted_options(sampler: Sampler) -> set[str]:
    """Samplers may take options that they do not list, and composites pass theirs on."""
    names = set(getattr(sampler, "parameters", ()))
    try:
        parameters = inspect.signature(sampler.sample).parameters.values()
    except ValueError:  # compiled code may have no signature
        return names
    for parameter in parameters:
        if parameter.kind != parameter.VAR_KEYWORD:
            names.add(parameter.name)
        elif (child := getattr(sampler, "child", None)) is not None:
            names |= accepted_options(child)
    return names


def parse_option(argument: str) -> tuple[str, object]:
    name, _, value = argument.partition("=")
    if name == "seed":
        raise ValueError("a fixed seed would repeat the same reads; give --seed to enqueue instead")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def hashable(label: object) -> Hashable:
    return tuple(map(hashable, label)) if isinstance(label, list) else label


def build_model(message: ModelMessage) -> tuple[list[Hashable], object]:
    dimod = importlib.import_module("dimod")  # late, so that whatever it prints goes to stderr
    if "original" in message:
        raise ValueError("a dimod sampler takes quadratic models, not constraints or terms of higher order")
    if message["protocol"] != 1:
        raise ValueError(f"this program speaks protocol 1, not {message['protocol']}")
    if message["clauses"]:
        raise ValueError("a dimod sampler takes quadratic models, not clauses")
    labels = [hashable(label) for label in message["labels"]]
    linear = dict(zip(labels, map(float, message["linear"])))
    quadratic = {(labels[i], labels[j]): float(bias) for i, j, bias in message["quadratic"]}
    return labels, dimod.BinaryQuadraticModel(linear, quadratic, float(message["offset"]), message["vartype"].upper())


class Source:
    """Draws reads of one model."""

    def __init__(self, sampler: Sampler, options: dict[str, object], message: ModelMessage) -> None:
        self.sampler, self.options, self.accepted = sampler, options, accepted_options(sampler)
        self.labels, self.bqm = build_model(message)

    def call(self, reads: int, generator: random.Random) -> list[str]:
        offered = {"num_reads": min(reads, MOST_READS_PER_CALL), "seed": generator.getrandbits(31)}
        arguments = self.options | {name: value for name, value in offered.items() if name in self.accepted}
        states = []
        for sample, count in self.sampler.sample(self.bqm, **arguments).data(["sample", "num_occurrences"], sorted_by=None):
            states += ["".join("1" if sample[label] > 0 else "0" for label in self.labels)] * int(count)
        if not states:
            raise ValueError("the sampler returned no samples")
        return states

    def repeated_reads(self) -> list[str]:
        """Return the reads on which a few trial calls all agree, if they do. A good sampler usually needs two."""
        generator = random.Random("trial")
        first = sorted(self.call(TRIAL_READS, generator))
        return first if all(sorted(self.call(TRIAL_READS, generator)) == first for _ in range(TRIAL_CALLS - 1)) else []

    def draw(self, reads: int, seed: int) -> list[str]:
        generator = random.Random(seed)
        states: list[str] = []
        while len(states) < reads:
            states += self.call(reads - len(states), generator)
        # Samplers may sort or aggregate their reads, and the stopping rule must not see that as an order.
        generator.shuffle(states)
        return states[:reads]


def independent_source(sampler: Sampler, options: dict[str, object], message: ModelMessage) -> Source:
    source = Source(sampler, options, message)
    repeated = source.repeated_reads()
    if len(set(repeated)) == 1:  # perhaps the only ground state, so ask about a model in which all states tie
        flat = message.copy()
        flat["linear"], flat["quadratic"] = [0] * len(source.labels), [(i, j, 0) for i, j, _ in message["quadratic"]]
        repeated = Source(sampler, options, flat).repeated_reads()
    if repeated and source.labels:
        raise ValueError(f"the sampler returned the same states on {TRIAL_CALLS} calls, so it is a solver or has a fixed seed, "
                         "and the states that it lacks would never show; use a sampler whose reads are independent")
    return source


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # a sampler that prints must not disturb the replies
    sampler, options = load_sampler(sys.argv[1]), dict(map(parse_option, sys.argv[2:]))
    for line in sys.stdin.buffer:
        message = json.loads(line)
        if message["type"] == "model":
            source = independent_source(sampler, options, message)
        elif message["type"] == "sample":
            states = source.draw(message["reads"], message["seed"])
            print(json.dumps({"id": message["id"], "states": states}), file=replies, flush=True)


if __name__ == "__main__":
    main()
