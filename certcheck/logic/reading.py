"""The value of a theorem's term on a real instance and schedule. No solver is involved.

This is how a formula that is proved is held against the code that is tested.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import product
from math import prod
from random import Random
from typing import Any, NamedTuple

import z3

from certcheck.kernel.model import Instance, Run, Runs, Train
from certcheck.logic.checker import Premise, Theorem
from certcheck.logic.existence import Existence
from certcheck.logic.notation import DEFINITIONS
from certcheck.logic.terms import Term, subterms, symbols

Meaning = int | Callable[..., int]

OF_THE_INSTANCE = frozenset({"N", "n", "origin", "destination", "external"})
OF_THE_SCHEDULE = frozenset({"place", "finish"})
OF_A_TRAIN = (OF_THE_INSTANCE | OF_THE_SCHEDULE) - {"N", "n"}

_DEPTH = 100  # calls of defined functions that may wait on Python's stack

_INFIX = {
    z3.Z3_OP_AND: "and",
    z3.Z3_OP_OR: "or",
    z3.Z3_OP_EQ: "==",
    z3.Z3_OP_LE: "<=",
    z3.Z3_OP_LT: "<",
    z3.Z3_OP_GE: ">=",
    z3.Z3_OP_GT: ">",
    z3.Z3_OP_ADD: "+",
    z3.Z3_OP_SUB: "-",
    z3.Z3_OP_MUL: "*",
}
_FORMS = {
    z3.Z3_OP_TRUE: "True",
    z3.Z3_OP_FALSE: "False",
    z3.Z3_OP_NOT: "not {0}",
    z3.Z3_OP_IMPLIES: "not {0} or {1}",
    z3.Z3_OP_UMINUS: "-{0}",
    z3.Z3_OP_ITE: "{1} if {0} else {2}",
    z3.Z3_OP_IDIV: "divide({0}, {1})",
    z3.Z3_OP_MOD: "{0} - {1} * divide({0}, {1})",
}


def _divide(top: int, bottom: int) -> int:
    """Z3's division, whose remainder is never negative. It leaves division by 0 open."""
    if bottom == 0:
        return 0
    return (top - top % abs(bottom)) // bottom


def _python(term: Term, variables: Mapping[str, str]) -> str:
    """The term as an expression of Python, in which `read` gives the value of a symbol."""
    if z3.is_int_value(term):
        return f"({term.as_long()})"
    operator = term.decl()
    parts = [_python(part, variables) for part in term.children()]
    if operator.kind() == z3.Z3_OP_UNINTERPRETED:
        if not parts and operator.name() in variables:
            return variables[operator.name()]
        return f"read({', '.join([repr(operator.name()), *parts])})"
    if operator.kind() == z3.Z3_OP_DISTINCT:
        return f"(len({{{', '.join(parts)}}}) == {len(parts)})"
    if not parts and operator.kind() in _INFIX:
        return str(operator.kind() == z3.Z3_OP_AND)
    if operator.kind() in _INFIX:
        return "(" + f" {_INFIX[operator.kind()]} ".join(parts) + ")"
    return "(" + _FORMS[operator.kind()].format(*parts) + ")"


Formula = Callable[..., int]


def compiled(term: Term, variables: Sequence[Term] = ()) -> Formula:
    """The term in the form that a `Reading` takes, with values for these variables."""
    names = {variable.decl().name(): f"x{n}" for n, variable in enumerate(variables)}
    source = f"lambda {', '.join(['read', *names.values()])}: {_python(term, names)}"
    formula: Formula = eval(source, {"divide": _divide})
    return formula


@cache
def _body(name: str) -> Formula:
    equation = DEFINITIONS[name].equation
    return compiled(equation.formula.arg(1), equation.variables)


def open_symbols(term: Term, variables: Sequence[Term] = ()) -> frozenset[str]:
    """The symbols that need a meaning for the term to have a value, also through definitions."""
    found = set(symbols(term)) - {variable.decl().name() for variable in variables}
    todo = list(found & DEFINITIONS.keys())
    while todo:
        [definition] = DEFINITIONS[todo.pop()].equation.premises
        todo += (definition.fixed - found) & DEFINITIONS.keys()
        found |= definition.fixed
    return frozenset(found - DEFINITIONS.keys())


class Sentence(NamedTuple):
    """A formula for all values of its variables, ready to be read. Some stand for `trains`."""

    formula: Formula
    variables: tuple[str, ...]
    trains: tuple[bool, ...]
    needs: frozenset[str]

    @staticmethod
    def of(variables: Sequence[Term], formula: Term) -> "Sentence":
        """A variable stands for a train if the formula asks for its origin, place or the like."""
        asked = [part.arg(0) for part in subterms(formula) if part.decl().name() in OF_A_TRAIN]
        return Sentence(
            compiled(formula, variables),
            tuple(variable.decl().name() for variable in variables),
            tuple(any(map(variable.eq, asked)) for variable in variables),
            open_symbols(formula, variables),
        )

    def naming(self, values: Sequence[int]) -> str:
        """These values of the variables, to end a message."""
        pairs = [f"{name} = {value}" for name, value in zip(self.variables, values, strict=True)]
        return f", for {', '.join(pairs)}" if pairs else ""


@cache
def sentence(claim: Theorem | Existence | Premise) -> Sentence:
    """The formula of a theorem or of an assumption."""
    return Sentence.of(claim.variables, claim.formula)


class _TooDeepError(Exception):
    """The call in `args` is to be worked out first, on an empty stack."""


class Reading:
    """The rules' symbols as an instance and a schedule give them, and `others` by name."""

    def __init__(
        self, instance: Instance, schedule: Runs | None = None, /, **others: Meaning
    ) -> None:
        trains = instance.trains
        self._meanings: dict[str, Meaning] = {
            "N": instance.last_station,
            "n": len(trains),
            "origin": by_train([train.origin for train in trains]),
            "destination": by_train([train.destination for train in trains]),
            "external": by_train([train.external for train in trains]),
            **others,
        }
        if schedule is not None:
            self._meanings["finish"] = by_train([_finish(runs) for runs in schedule])
            self._meanings["place"] = lambda i, t: (
                _place(trains[i], schedule[i], t) if 0 <= i < len(trains) else 0
            )
        self._trains = len(trains)
        self._far = max(instance.last_station, len(trains), *map(_finish, schedule or ()))
        self._known: dict[tuple[Any, ...], int] = {}
        self._depth = 0

    def __call__(self, formula: Formula, *values: int) -> int:
        """The value of a compiled term."""
        waiting: list[tuple[Any, ...]] = []
        while True:
            self._depth = 0
            try:
                if not waiting:
                    return formula(self._read, *values)
                self._read(*waiting[-1])
                waiting.pop()
            except _TooDeepError as error:
                waiting.append(error.args)

    def exception(self, claim: Sentence, tries: float, random: Random) -> tuple[int, ...] | None:
        """Values for which the claim is false. Each variable ranges over the trains, or over the
        stations and times and a little beyond. If that is more than `tries`, a sample is taken."""
        ranges = [
            range(self._trains or 1) if is_train else range(-1, self._far + 2)
            for is_train in claim.trains
        ]
        choices: Iterable[tuple[int, ...]] = product(*ranges)
        if prod(map(len, ranges)) > tries:
            choices = (
                tuple(_drawn(values, random) for values in ranges) for _ in range(int(tries))
            )
        return next((values for values in choices if not self(claim.formula, *values)), None)

    def _read(self, name: str, *values: int) -> int:
        if name not in DEFINITIONS:
            meaning = self._meanings[name]
            return meaning if isinstance(meaning, int) else meaning(*values)
        call = (name, *values)
        if call not in self._known:
            if self._depth >= _DEPTH:
                raise _TooDeepError(*call)
            self._depth += 1
            self._known[call] = _body(name)(self._read, *values)
            self._depth -= 1
        return self._known[call]


def _drawn(values: range, random: Random) -> int:
    """One of the values. The first few are favoured, since they may be all that matter."""
    share = random.random()
    return values[int(len(values) * share if len(values) < 20 else len(values) ** share - 1)]


def by_train(values: Sequence[int]) -> Callable[[int], int]:
    """A function of a train's number. Of any other number, which no theorem asks for, it is 0."""
    return lambda i: values[i] if 0 <= i < len(values) else 0


def _finish(runs: Sequence[Run]) -> int:
    return max((last for _, last in runs), default=0)


def _place(train: Train, runs: Sequence[Run], time: int) -> int:
    place = train.origin - train.external
    for first, last in runs:
        if time <= last:
            return place + max(0, time - first + 1)
        place += last - first + 1
    return place + (time > 0)  # off the line
