#!/usr/bin/env python3
"""Offer any dimod sampler to fairenum.

    worker --external 'tabu=python3 dimod_sampler.py dwave.samplers.TabuSampler timeout=5'
    enqueue --sampler tabu model.coo

The first argument names a sampler class, or a function that returns a sampler. Each
NAME=VALUE after it goes to the sampler's sample method, as JSON if it is valid JSON.
"""
import importlib
import json
import os
import random
import sys

MOST_READS_PER_CALL = 1000  # hardware refuses large requests


def load_sampler(path):
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module), name)()


def parse_option(argument):
    name, _, value = argument.partition("=")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def hashable(label):
    return tuple(map(hashable, label)) if isinstance(label, list) else label


def build_model(message):
    import dimod  # late, so that whatever it prints goes to stderr

    if message["protocol"] != 1:
        raise ValueError(f"this program speaks protocol 1, not {message['protocol']}")
    if message["clauses"]:
        raise ValueError("a dimod sampler takes quadratic models, not clauses")
    labels = [hashable(label) for label in message["labels"]]
    linear = dict(zip(labels, map(float, message["linear"])))
    quadratic = {(labels[i], labels[j]): float(bias) for i, j, bias in message["quadratic"]}
    return labels, dimod.BinaryQuadraticModel(linear, quadratic, float(message["offset"]), message["vartype"].upper())


def draw(sampler, options, labels, bqm, reads, seed):
    generator = random.Random(seed)
    states = []
    while len(states) < reads:
        offered = {"num_reads": min(reads - len(states), MOST_READS_PER_CALL), "seed": generator.getrandbits(31)}
        arguments = {name: value for name, value in offered.items() if name in sampler.parameters}
        before = len(states)
        for sample, count in sampler.sample(bqm, **{**options, **arguments}).data(["sample", "num_occurrences"], sorted_by=None):
            states += ["".join("1" if sample[label] > 0 else "0" for label in labels)] * int(count)
        if len(states) == before:
            raise ValueError("the sampler returned no samples")
    # Samplers may sort or aggregate their reads, and the stopping rule must not see that as an order.
    generator.shuffle(states)
    return states[:reads]


def main():
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # a sampler that prints must not disturb the replies
    sampler, options = load_sampler(sys.argv[1]), dict(map(parse_option, sys.argv[2:]))
    for line in sys.stdin.buffer:
        message = json.loads(line)
        if message["type"] == "model":
            labels, bqm = build_model(message)
        elif message["type"] == "sample":
            states = draw(sampler, options, labels, bqm, message["reads"], message["seed"])
            print(json.dumps({"id": message["id"], "states": states}), file=replies, flush=True)


if __name__ == "__main__":
    main()
