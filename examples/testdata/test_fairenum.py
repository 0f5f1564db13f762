"""Tests of fairenum.py against the built commands. e2e/python_test.go runs them, with a database."""
import itertools
import math
import os
import pickle
import random
import subprocess
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from decimal import Decimal
from fractions import Fraction
from unittest import mock

import dimod
import fairenum
import numpy
import pandas

TRIANGLE = {("a", "b"): 1, ("b", "c"): 1, ("a", "c"): 1}


def brute_force(terms, values):
    """Returns the states at each energy."""
    labels = list(dict.fromkeys(label for key in terms for label in key))
    levels = {}
    for choice in itertools.product(values, repeat=len(labels)):
        state = dict(zip(labels, choice))
        levels.setdefault(sum(weight * math.prod(state[label] for label in key) for key, weight in terms.items()), []).append(state)
    return levels


class SolveTest(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("error", fairenum.ModelWarning)

    def check(self, result, terms, values):
        levels = brute_force(terms, values)
        self.assertEqual((result.verdict, result.objective, result.total), ("proved", min(levels), len(levels[min(levels)])))
        self.assertCountEqual(result.states, levels[min(levels)])

    def test_dicts_of_any_order_and_any_labels(self):
        generator = random.Random(1)
        for vartype, values, labels in [
            ("spin", (-1, 1), [9, 3, 7, 0, 12]),
            ("binary", (0, 1), [("Fe", 1), (0, (1, 2)), "x[0][1]", -4, "offset"]),
            ("spin", (-1, 1), [1, "1", "\u00e9", "e\u0301", 'a, "b"\n', frozenset("q"), 2.5, None]),
        ]:
            terms = {key: generator.choice([-1, 1]) for order in (0, 2, 3, 4) for key in itertools.combinations(labels, order)}
            self.check(fairenum.solve(terms, vartype), terms, values)

    def test_plain_labels_reach_the_database(self):
        result = fairenum.solve({(("Fe", 1), "b"): 1, 7: 1}, "spin")
        self.assertCountEqual(result.states, [{("Fe", 1): s, "b": -s, 7: -1} for s in (-1, 1)])
        table = subprocess.check_output(["report", "states", str(result.run_id), "--format=csv"], text=True)
        self.assertTrue(table.startswith('"[""Fe"",1]",b,7,'), table)

    def test_fields_and_couplings(self):
        self.check(fairenum.solve(fairenum.ising({(0, 1): 2}, {((0, 1), (1, 1)): -1}, 5)), {((0, 1),): 2, ((0, 1), (1, 1)): -1, (): 5}, (-1, 1))
        self.check(fairenum.solve(fairenum.ising(numpy.array([1, 0]), {(0, 1): 3})), {(0,): 1, (0, 1): 3}, (-1, 1))

    def test_matrices(self):
        rows = [[-1, 1, 0], [1, -1, 0], [0, 0, -2]]
        for matrix in rows, numpy.array(rows, dtype=numpy.float32):
            self.check(fairenum.solve(matrix, "binary"), {(0,): -1, (1,): -1, (2,): -2, (0, 1): 2}, (0, 1))
        frame = pandas.DataFrame(rows, index=list("zyx"), columns=list("zyx"))
        self.check(fairenum.solve(frame, "spin"), {("z",): -1, ("y",): -1, ("x",): -2, ("z", "y"): 2}, (-1, 1))

    def test_dimod_models(self):
        bqm = dimod.BinaryQuadraticModel({(0, 1): numpy.float64(-1), "b": -1}, {((0, 1), "b"): 2}, 0.5, "BINARY")
        self.check(fairenum.solve(bqm), {((0, 1),): -1, ("b",): -1, ((0, 1), "b"): 2, (): Decimal("0.5")}, (0, 1))
        terms = {("a", "b", "c"): 1, (): 2}
        self.check(fairenum.solve(dimod.BinaryPolynomial(terms, "SPIN")), terms, (-1, 1))

    def test_objectives_are_exact(self):
        terms = {("a",): Decimal("-0.10000000000000000000001"), (): -10**20}
        self.assertEqual(fairenum.solve(terms, "binary").objective, Decimal("-100000000000000000000.10000000000000000000001"))

    def test_rounded_floats_tie(self):
        with self.assertWarnsRegex(fairenum.ModelWarning, "round"):
            result = fairenum.solve({"a": -(0.1 + 0.2), "b": Fraction(-3, 10), ("a", "b"): 1}, "binary")
        self.assertCountEqual(result.states, [{"a": 1, "b": 0}, {"a": 0, "b": 1}])

    def test_totals_of_any_size(self):
        result = fairenum.solve({(2 * i, 2 * i + 1): 1 for i in range(9100)}, "binary", count=True, seed=1)
        self.assertTrue(result.total == 3**9100)  # more digits than Python prints
        self.assertIn("proved", repr(result))

    def test_options(self):
        terms = {**TRIANGLE, ("a",): Decimal("0.25")}
        levels = brute_force(terms, (-1, 1))
        for options, energies in ({"lowest": 3}, sorted(levels)[:3]), ({"tolerance": 0.5, "maximize": True}, sorted(levels)[-2:]):
            result = fairenum.solve(terms, "spin", **options)
            self.assertEqual(result.spectrum, {energy: len(levels[energy]) for energy in energies})
            self.assertCountEqual(zip(result.objectives, result.states), [(e, state) for e in energies for state in levels[e]])
        result = fairenum.solve(TRIANGLE, "spin", seed=5, flags=["--prove", "off"])
        self.assertEqual((result.verdict, result.seed, result.total), ("likely", 5, 6))

    def test_projection(self):
        for a, b in (("s", 1), -2), ("x,y", "*"):
            result = fairenum.solve({(a, b): 1, (b, "c"): 1, (a, "c"): 1}, "spin", project=[b, a])
            self.assertCountEqual(result.states, [{a: s, b: t} for s in (-1, 1) for t in (-1, 1)])
        self.assertCountEqual(fairenum.solve({("all", "b"): 1}, "binary", project=["all"]).states, [{"all": 0}, {"all": 1}])

    def test_doubt_is_raised(self):
        with self.assertRaisesRegex(fairenum.DoubtfulResult, r"^truncated: .*report audit \d+") as caught:
            fairenum.solve(TRIANGLE, "spin", flags=["--rule=paper", "--checkpoints=2"])
        result = pickle.loads(pickle.dumps(caught.exception)).result
        self.assertEqual((result.verdict, result.objective), ("truncated", -1))
        self.assertGreaterEqual(len(result.states), 2)

    def test_bad_input(self):
        for message, model, vartype, options in [
            ("say whether", TRIANGLE, None, {}),
            ("are spin, not binary", fairenum.ising([1], {}), "binary", {}),
            ("not square", [[1, 2]], "spin", {}),
            ("must be a dict", ({"a": 1}, TRIANGLE), "spin", {}),
            ("must be a dict", "model.coo", "spin", {}),
            ("same labels", pandas.DataFrame([[1]], columns=["a"]), "spin", {}),
            ("dimod.lp.dump", dimod.QuadraticModel(), None, {}),
            ("not a real number", {"a": 1j}, "spin", {}),
            ("project must be", TRIANGLE, "spin", {"project": ["d"]}),
            ("project must be", TRIANGLE, "spin", {"project": []}),
            ("(?i)nan", {"a": math.nan}, "spin", {}),
            ("no terms", {}, "spin", {}),
            ("epsilon", TRIANGLE, "spin", {"epsilon": 0.9}),
            ("exactly one run", TRIANGLE, "spin", {"flags": ["--dry-run"]}),
        ]:
            with self.subTest(message), self.assertRaisesRegex(fairenum.InputError, message):
                fairenum.solve(model, vartype, **options)
        with self.assertRaisesRegex(fairenum.InputError, "different spins"):
            fairenum.ising({}, {(1, 1): 1})

    def test_failures_are_no_input_errors(self):
        for message, variables in ("was not found", {"PATH": ""}), ("not a directory", {"FAIRENUM_DATABASE_URL": "", "FAIRENUM_HOME": __file__}):
            with mock.patch.dict(os.environ, variables), self.assertRaisesRegex(fairenum.Error, message) as caught:
                fairenum.solve(TRIANGLE, "spin")
            self.assertIs(type(caught.exception), fairenum.Error)

    def test_a_cancelled_run_is_an_error(self):
        with ThreadPoolExecutor() as pool:
            # No worker offers this sampler, so the run waits.
            call = pool.submit(fairenum.solve, TRIANGLE, "spin", flags=["--sampler=absent", "--batch=waiting"])
            while not wait([call], timeout=0.2).done:
                subprocess.run(["report", "cancel", "waiting"], capture_output=True)
        self.assertRaisesRegex(fairenum.Error, r"^run \d+ ended as cancelled", call.result)


if __name__ == "__main__":
    unittest.main()
