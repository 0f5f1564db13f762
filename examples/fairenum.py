"""Find all ground states of a Python model with fairenum's commands; see docs/python.md.

    result = fairenum.solve({("a", "b"): 1, ("b", "c"): 1, ("a", "c"): 1}, "spin")
    print(result.total, result.objective, result.verdict, result.states)

It needs Python 3.9 or newer, and nothing but the standard library.
"""
from __future__ import annotations

import json
import numbers
import re
import shutil
import subprocess
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Literal, SupportsFloat, TypedDict, TypeVar

Label = TypeVar("Label", bound=Hashable)
State = dict[Hashable, int]
Term = tuple[tuple[Hashable, ...], object]  # the variables that are multiplied, and the coefficient

PLAIN_NAME = re.compile(r"[A-Za-z_]\w*(\[\d+\])*", re.ASCII)
FAILED, BAD_INPUT, IN_DOUBT = 1, 2, 3  # exit statuses


class Error(Exception):
    """fairenum could not answer. The message is its own."""


class InputError(Error, ValueError):
    """The model or an option was refused."""


class DoubtfulResult(Error):
    """The verdict is suspect or truncated. What the run found is in the attribute result."""

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message, result)  # both, so that it can be pickled between processes
        self.result = result

    def __str__(self) -> str:
        return str(self.args[0])


class ModelWarning(UserWarning):
    """Something about the model is odd, such as a variable that no term uses."""


@dataclass(frozen=True)
class Result:
    """The answer of one run."""

    answer: str
    verdict: Literal["proved", "likely", "suspect", "truncated"]
    run_id: int
    seed: int
    objective: Decimal | None = field(repr=False)  # None if no state was found
    total: int = field(repr=False)  # can be more than len(states)
    states: list[State] = field(repr=False)
    objectives: list[Decimal] = field(repr=False)  # of each state
    spectrum: dict[Decimal, int] = field(repr=False)  # the number of states at each objective, with lowest or tolerance
    spectrum_partial: bool = field(default=False, repr=False)  # it lacks some of the answer's states


@dataclass(frozen=True)
class Model:
    """A sum of terms, in spins or bits or with that left open."""

    terms: list[Term]
    vartype: str | None = None
    from_matrix: bool = False


class _Note(TypedDict):
    code: str
    text: str


def ising(h: Mapping[Label, SupportsFloat] | Iterable[SupportsFloat], J: Mapping[tuple[Label, Label], SupportsFloat],
          offset: SupportsFloat = 0) -> Model:
    """Return the model offset + Σ h[i] s[i] + Σ J[i, j] s[i] s[j], for solve. h is a dict or a list."""
    for pair in J:
        if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise InputError(f"a key of J must be a pair of different spins, not {pair!r}")
    fields: Iterable[tuple[Hashable, object]] = list(h.items()) if hasattr(h, "items") else list(enumerate(h))
    return Model([((), offset), *(((label,), weight) for label, weight in fields), *J.items()], "spin")


def solve(model: object, vartype: Literal["spin", "binary"] | None = None, *, count: bool = False, lowest: int | None = None,
          tolerance: SupportsFloat | None = None, project: Iterable[Hashable] | None = None, maximize: bool = False,
          epsilon: float | None = None, seed: int | None = None, max_time: str | None = None, flags: Sequence[str] = ()) -> Result:
    """Return the ground states of a dict, a matrix, a dimod model or ising(h, J).

    The options are enqueue's flags of the same names, and flags holds any others, such as ["--prove", "off"].
    A result is returned only if it is proved or likely. Any other comes inside a DoubtfulResult.
    """
    source = _as_model(model)
    if vartype and source.vartype and vartype != source.vartype:
        raise InputError(f"the model's variables are {source.vartype}, not {vartype}")
    if not (vartype or source.vartype):
        raise InputError('say whether the variables are "spin" (-1 and 1) or "binary" (0 and 1), as in solve(model, "spin")')
    names = _names(label for labels, _ in source.terms for label in labels)
    shown = list(names) if project is None else list(project)
    if project is not None and (isinstance(project, str) or not shown or any(label not in names for label in shown)):
        raise InputError(f"project must be a list of the model's variables, not {project!r}")
    keys = {label: names[label].strip('"') for label in shown}  # as the commands print them

    options = {
        "vartype": vartype or source.vartype, "lowest": lowest, "epsilon": epsilon, "seed": seed, "max-time": max_time,
        "tolerance": None if tolerance is None else _number(tolerance), "project": None if project is None else ",".join(keys.values()),
    }
    arguments = [f"--{name}={value}" for name, value in options.items() if value is not None]
    arguments += ["--count"] * bool(count) + ["--maximize"] * bool(maximize)
    text = "".join(f"({''.join(names[label] + ',' for label in labels)}): {_number(weight)},\n" for labels, weight in source.terms)
    lines = _command("enqueue", "--wait", "--json", "--format=dict", *arguments, *flags, "-", stdin="{" + text + "}")
    if len(lines) != 1 or "verdict" not in (run := _JSON.decode(lines[0])):
        raise InputError(f"solve makes exactly one run, which the flags {list(flags)} do not")

    notes: list[_Note] = run["warnings"]
    for note in notes:
        if not (source.from_matrix and note["code"] == "summed-duplicates"):
            warnings.warn(note["text"], ModelWarning, stacklevel=2)
    states, objectives = [], []
    for row in map(_JSON.decode, _command("report", "states", str(run["run_id"]), "--format=jsonl")):
        states.append({label: row["values"][key] for label, key in keys.items()})
        objectives.append(Decimal(row["objective"]))
    spectrum = {Decimal(line["objective"]): line["count"] for line in run["spectrum"] or ()}
    if not spectrum and (lowest or tolerance is not None):
        spectrum = dict(sorted(Counter(objectives).items(), reverse=run["maximize"]))
    result = Result(
        run["answer"], run["verdict"], run["run_id"], run["seed"], None if run["objective"] is None else Decimal(run["objective"]),
        run["total"], states, objectives, spectrum, run["spectrum_partial"])
    if result.verdict not in ("proved", "likely"):
        reasons = " ".join(note["text"] for note in run["doubts"])
        raise DoubtfulResult(f"{result.verdict}: {result.answer} {reasons} See 'report audit {result.run_id}'.", result)
    return result


def _as_model(model: object) -> Model:
    if isinstance(model, Model):
        return model
    vartype = getattr(model, "vartype", None)
    if callable(vartype) or hasattr(model, "constraints"):
        raise InputError("a dimod model with constraints or mixed variables goes through a file: save it with dimod.lp.dump, for enqueue")
    vartype = None if vartype is None else str(getattr(vartype, "name", vartype)).lower()
    if isinstance(model, Mapping):
        return Model([(_factors(key), weight) for key, weight in model.items()], vartype)
    if hasattr(model, "linear") and hasattr(model, "quadratic"):
        return Model(ising(model.linear, model.quadratic, getattr(model, "offset", 0)).terms, vartype)
    return _matrix_model(model)


def _factors(key: Hashable) -> tuple[Hashable, ...]:
    if isinstance(key, frozenset):
        return tuple(sorted(key, key=repr))  # a set's own order changes between processes, and a seed must repeat its run
    return key if isinstance(key, tuple) else (key,)


def _matrix_model(matrix: object) -> Model:
    labels = list(getattr(matrix, "columns", ()))
    if labels and labels != list(getattr(matrix, "index", ())):
        raise InputError("the rows and the columns of a data frame must have the same labels, in the same order")
    for convert in "to_numpy", "toarray", "tolist":  # pandas, SciPy, NumPy
        if hasattr(matrix, convert):
            matrix = getattr(matrix, convert)()
    if not isinstance(matrix, (list, tuple)) or any(isinstance(row, (Mapping, str)) or not hasattr(row, "__len__") for row in matrix):
        raise InputError("the model must be a dict, a square matrix, a dimod model or ising(h, J)")
    if any(len(row) != len(matrix) for row in matrix):
        raise InputError(f"the matrix is not square: it has {len(matrix)} rows, but not as many entries in each")
    labels = labels or list(range(len(matrix)))
    if len(set(labels)) < len(labels):
        raise InputError("the data frame has a label twice")
    terms: list[Term] = [((label,), row[i]) for i, (label, row) in enumerate(zip(labels, matrix))]
    terms += [((a, b), weight) for a, row in zip(labels, matrix) for b, weight in zip(labels, row) if a != b and weight != 0]
    return Model(terms, from_matrix=True)


def _names(labels: Iterable[Hashable]) -> dict[Hashable, str]:
    """Return the JSON that stands for each label in the database: the label itself, or a number if any label is not plain."""
    names = {label: _plain_json(label) for label in dict.fromkeys(labels)}
    return names if all(names.values()) else {label: str(number) for number, label in enumerate(names)}


def _plain_json(label: object) -> str:
    """Return "" for a label that could be changed, or mistaken for another, on its way through the commands."""
    if isinstance(label, tuple):
        parts = [_plain_json(part) for part in label]
        return f"[{','.join(parts)}]" if parts and all(parts) else ""
    if isinstance(label, numbers.Integral):
        return str(int(label)) if abs(int(label)) < 10**15 else ""
    return f'"{label}"' if isinstance(label, str) and PLAIN_NAME.fullmatch(label) and label != "all" else ""  # --project=all is special


def _number(value: object) -> str:
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, numbers.Rational) and value.denominator == 1:
        return str(int(value.numerator))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    raise InputError(f"{value!r} is not a real number")


def _command(name: str, *arguments: str, stdin: str = "") -> list[str]:
    """Run one of the commands, from the PATH or else from the bin folder beside examples, and return its lines."""
    enqueue = shutil.which("enqueue") or shutil.which("enqueue", path=Path(__file__).resolve().parent.parent / "bin")
    if not enqueue:
        raise Error("the command enqueue was not found; put fairenum's bin folder on the PATH")
    done = subprocess.run([Path(enqueue).with_name(name), *arguments], input=stdin, capture_output=True, encoding="utf-8")
    if done.returncode == FAILED and name == "enqueue" and done.stdout:
        run = _JSON.decode(done.stdout.splitlines()[0])
        raise Error(f"run {run['run_id']} ended as {run['status']}. {run['error'] or ''}".strip())
    if done.returncode not in (0, IN_DOUBT):
        raise (InputError if done.returncode == BAD_INPUT else Error)(done.stderr.strip() or f"{name} ended with status {done.returncode}")
    return done.stdout.splitlines()


# int() refuses text of more than 4,300 digits, and a total can have more.
_JSON = json.JSONDecoder(parse_float=Decimal, parse_int=lambda digits: int(digits) if len(digits) < 100 else int(Decimal(digits)))
